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
    typer.Option(
        "--format",
        metavar="NAME",
        help="Input format: visl, cohorts, apertium, conllu, bnc or vrt. Default: detected.",
        rich_help_panel=RARE,
    ),
]
TagsetOption = Annotated[
    str | None,
    typer.Option(
        "--tagset",
        metavar="NAME",
        help=f"{', '.join(SHIPPED)}, or a TOML file. Default: detected.",
        rich_help_panel=RARE,
    ),
]
EncodingOption = Annotated[
    str | None,
    typer.Option("--encoding", metavar="NAME", help=ENCODING_HELP, rich_help_panel=RARE),
]
ColumnsOption = Annotated[
    str | None,
    typer.Option(
        "--columns",
        metavar="NAMES",
        help="Columns of a vertical file, such as word,lemma,pos,msd.",
        rich_help_panel=RARE,
    ),
]
JobsOption = Annotated[
    int | None,
    typer.Option("--jobs", min=1, metavar="N", help="Cores to use. Default: all.", rich_help_panel=RARE),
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
