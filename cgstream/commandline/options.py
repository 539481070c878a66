"""The flags that several commands have in common, and how their command lines are set up."""

from functools import partial
from typing import Annotated

import typer

from cgstream.commandline.console import ENCODING_HELP
from cgstream.commandline.help_pages import RARE, GroupedCommands
from cgstream.tagsets.loading import SHIPPED

rare_option = partial(typer.Option, rich_help_panel=RARE)  # a flag for the last panel of a help page

FormatOption = Annotated[
    str | None,
    rare_option(
        "--format",
        metavar="NAME",
        help="Input format: visl, cohorts, apertium, conllu, bnc or vrt. Default: detected.",
    ),
]
TagsetOption = Annotated[
    str | None,
    rare_option("--tagset", metavar="NAME", help=f"{', '.join(SHIPPED)}, or a TOML file. Default: detected."),
]
EncodingOption = Annotated[str | None, rare_option("--encoding", metavar="NAME", help=ENCODING_HELP)]
ColumnsOption = Annotated[
    str | None,
    rare_option("--columns", metavar="NAMES", help="Columns of a vertical file, such as word,lemma,pos,msd."),
]
JobsOption = Annotated[
    int | None, rare_option("--jobs", min=1, metavar="N", help="Cores to use. Default: all.")
]
JsonOption = Annotated[bool, typer.Option("--json", help="Print JSON.")]


def _print_version(context: typer.Context, is_asked: bool) -> None:
    if is_asked:
        from importlib.metadata import version  # every other run starts sooner without it

        print(context.info_name, version("cgharvest"))
        raise typer.Exit


VersionOption = Annotated[
    bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
]


def new_app(description: str | None = None, *, has_completion: bool = False) -> typer.Typer:
    """Make a command line with plain help text, in which tags and brackets stay as they are written."""
    return typer.Typer(
        help=description,
        cls=GroupedCommands,
        add_completion=has_completion,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
    )
