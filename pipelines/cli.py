"""The `cgharvest` command line."""

from importlib import import_module
from importlib.metadata import version
from pkgutil import iter_modules
from typing import Annotated

import typer

from cgstream.commandline.console import run
from cgstream.commandline.options import new_app
from pipelines.commands import grammars, models, views
from pipelines.commands.guard import guard_inputs

app = new_app("Corpus frequencies as numeric tags for Constraint Grammar.")
# Each module in a folder of `pipelines.commands` holds one command: a function of the same name.
_MODULES = {
    module.name: f"{folder.__name__}.{module.name}"
    for folder in (models, views, grammars)
    for module in iter_modules(folder.__path__)
}
for name in sorted(_MODULES):
    app.command()(guard_inputs(getattr(import_module(_MODULES[name]), name)))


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
