"""The flags that several commands have in common, and how their command lines are set up."""

from typing import Annotated

import typer

from cgstream.commandline.console import ENCODING_HELP

FormatOption = Annotated[
    str | None,
    typer.Option(
        "--format",
        metavar="NAME",
        help="Input format: visl, cohorts, apertium, conllu, bnc or vrt. Default: detected.",
    ),
]
TagsetOption = Annotated[
    str | None,
    typer.Option(
        "--tagset",
        metavar="NAME",
        help="visl, apertium, giella, ud, bnc, generic, or a TOML file. Default: detected.",
    ),
]
EncodingOption = Annotated[
    str | None,
    typer.Option("--encoding", metavar="NAME", help=ENCODING_HELP),
]
ColumnsOption = Annotated[
    str | None,
    typer.Option(
        "--columns", metavar="NAMES", help="Columns of a vertical file, such as word,lemma,pos,msd."
    ),
]
JobsOption = Annotated[
    int | None, typer.Option("--jobs", min=1, metavar="N", help="Cores to use. Default: all.")
]
JsonOption = Annotated[bool, typer.Option("--json", help="Print JSON.")]


def new_app(description: str | None = None) -> typer.Typer:
    """A command line with plain help text, in which tags and brackets stay as they are written."""
    return typer.Typer(
        help=description,
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
    )
