"""The `enrich-cohorts` command line."""

import gc
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Annotated

import typer

from cgstream.console import EncodingOption, FormatOption, new_app, run, warn
from cgstream.decoding import read_stdin
from cgstream.errors import InputError
from cgstream.formats.registry import Format
from enrich.kinds import DEFAULT_KINDS, KINDS
from enrich.rewriting import Rewriter
from enrich.stream import filter_stream
from enrich.text import enricher_for, guesser_for, new_stripper

app = new_app()


@app.command(no_args_is_help=True)
def enrich_cohorts(
    model: Annotated[Path | None, typer.Argument(metavar="MODEL", help="A harvested model.")] = None,
    tags: Annotated[
        str | None,
        typer.Option(metavar="NAMES", help=f"Any of {', '.join(KINDS)}. Default: {','.join(DEFAULT_KINDS)}."),
    ] = None,
    zeros: Annotated[
        bool, typer.Option("--zeros", help="Write 0 in place of an absent fr, f, b or S.")
    ] = False,
    affixes: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Guess at unknown words with this affix table. Needs no model."),
    ] = None,
    strip: Annotated[bool, typer.Option("--strip", help="Remove the tags. Needs no model.")] = False,
    format_name: FormatOption = None,
    encoding: EncodingOption = None,
) -> None:
    """Write corpus frequencies into cohorts, Apertium units or VISL lines, from stdin to stdout.

    \b
    Example:
      enrich-cohorts data/models/sample < sentence.cg | vislcg3 -g grammar.cg3
    """
    if strip and (tags or zeros or affixes):
        raise InputError("--strip removes all tags. Leave out --tags, --zeros and --affixes.")
    new_rewriter: Callable[[Format], Rewriter]
    if strip:
        new_rewriter = new_stripper
    elif model is not None:
        new_rewriter = enricher_for(model, tags, zeros, warn, affixes, encoding)
    elif affixes and not (tags or zeros):
        new_rewriter = guesser_for(affixes, encoding)
    else:
        raise InputError("no model. Name one, as in: enrich-cohorts MODEL < cohorts")
    gc.disable()  # the caches hold no cycles, and searching them for some is slow
    codec, texts = read_stdin(encoding)
    for text in filter_stream(texts, new_rewriter, format_name, "stdin", warn):
        sys.stdout.buffer.write(text.encode(codec, "replace"))
        sys.stdout.buffer.flush()


def main() -> None:
    run(app)
