"""The `cgharvest` command line."""

from importlib import import_module
from importlib.metadata import version
from pkgutil import iter_modules
from typing import Annotated

import typer

from cgstream.console import run
from cgstream.options import new_app
from pipelines import commands

app = new_app("Corpus frequencies as numeric tags for Constraint Grammar.")
# Each module of `pipelines.commands` holds one command: a function of the same name.
for module in iter_modules(commands.__path__):
    app.command()(getattr(import_module(f"{commands.__name__}.{module.name}"), module.name))


def _print_version(is_asked: bool) -> None:
    if is_asked:
        print(f"cgharvest {version('cgharvest')}")
        raise typer.Exit


@app.callback()
def _group(
    _version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """Keeps the command's name on the command line."""


def main() -> None:
    run(app)
