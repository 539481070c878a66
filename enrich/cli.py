"""The `enrich-cohorts` command line.

It uses argparse, unlike the other commands: a filter is started for every text, and building a typer
command takes longer than all the rest of its start-up.
"""

import gc
import sys
from argparse import ArgumentParser, Namespace, RawDescriptionHelpFormatter
from collections.abc import Callable
from functools import partial
from pathlib import Path

from cgstream.commandline.console import ENCODING_HELP, run, warn
from cgstream.commandline.imports import without_pandas
from cgstream.errors import InputError
from cgstream.formats.registry import APERTIUM, Format
from cgstream.piping import read_stdin
from enrich.rewrite.encoded import READ_SIZE, filter_bytes
from enrich.rewrite.rewriting import Rewriter
from enrich.rewrite.stream import Filter
from enrich.tags.kinds import DEFAULT_KINDS, KINDS
from enrich.tags.syntax.by_format import FILTERED_FORMATS
from enrich.tags.syntax.lexical_units import TaggerFlags, TaggerSyntax
from enrich.text import enricher_for, guesser_for, new_stripper

_DESCRIPTION = """\
Write corpus frequencies into cohorts, Apertium units or VISL lines, from stdin to stdout.

Example:
  enrich-cohorts data/models/sample --tags fr,fc < sentence.cg | vislcg3 -g grammar.cg3
  vislcg3 --trace -g grammar.cg3 < sentence.cg | enrich-cohorts data/models/sample --select
  lt-proc -w eng.automorf.bin < text | cg-proc -t eng.rlx.bin | enrich-cohorts MODEL -g
"""


def _parse_arguments() -> Namespace:
    parser = ArgumentParser(
        "enrich-cohorts",
        description=_DESCRIPTION,
        formatter_class=RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    add = parser.add_argument
    add("model", nargs="?", type=Path, metavar="MODEL", help="A harvested model.")
    add("--tags", metavar="NAMES", help=f"Any of {', '.join(KINDS)}. Default: {','.join(DEFAULT_KINDS)}.")
    add("--zeros", action="store_true", help="Write 0 in place of an absent fr, f, b or S.")
    add(
        "--affixes", type=Path, metavar="FILE", help="Guess at unknown words with this table. Needs no model."
    )
    add("--select", action="store_true", help="Write no tags, and only the likeliest reading of each cohort.")
    add("--strip", action="store_true", help="Remove the tags. Needs no model.")
    add("--format", metavar="NAME", help=f"Input format: {', '.join(FILTERED_FORMATS)}. Default: detected.")
    add("--encoding", metavar="NAME", help=ENCODING_HELP)
    add = partial(parser.add_argument_group("In place of apertium-tagger").add_argument, action="store_true")
    add("-g", "--tagger", help="Choose as --select does, and write what apertium-tagger -g writes.")
    add("-p", "--show-superficial", help="With -g, keep each wordform.")
    add("-f", "--first", help="With -g, keep the wordform and all readings, the chosen one first.")
    add("-m", "--mark", help="With -g, put = before each word that was ambiguous.")
    add("-z", "--null-flush", help="Answer each NUL at once, which the filter always does.")
    given, extra = parser.parse_known_args()
    if extra:
        remedy = "See --help." if extra[0].startswith("-") else f"The text comes on stdin: < {extra[0]}"
        raise InputError(f"unexpected argument {extra[0]!r}. {remedy}")
    return given


def _tagger_syntax(given: Namespace) -> TaggerSyntax | None:
    """Read the flags that come from apertium-tagger. -g implies --select and the Apertium format."""
    flags = TaggerFlags(given.show_superficial, given.first, given.mark)
    if not given.tagger:
        if any(flags):
            raise InputError("-p, -f and -m shape the output of -g. Add -g, or leave them out.")
        return None
    if given.format not in (None, APERTIUM.name):
        raise InputError("-g takes an Apertium stream. For cohorts, use --select.")
    given.select, given.format = True, APERTIUM.name
    return TaggerSyntax(flags)


def _choose_rewriter(given: Namespace) -> Callable[[Format], Rewriter]:
    syntax = _tagger_syntax(given)
    asks_for_tags = given.tags is not None or given.zeros
    if given.select and (asks_for_tags or given.strip):
        raise InputError(
            f"{'-g' if syntax else '--select'} writes no tags. Leave out --tags, --zeros and --strip."
        )
    if given.strip:
        if asks_for_tags or given.affixes:
            raise InputError("--strip removes all tags. Leave out --tags, --zeros and --affixes.")
        return new_stripper
    if given.model:
        return enricher_for(
            given.model,
            given.tags,
            given.zeros,
            warn,
            given.affixes,
            given.encoding,
            select=given.select,
            syntax=syntax,
            may_fork=True,
        )
    if given.affixes and not (asks_for_tags or given.select):
        return guesser_for(given.affixes, given.encoding)
    raise InputError("no model. Name one, as in: enrich-cohorts MODEL < cohorts")


def _filter() -> None:
    gc.disable()  # the caches hold no cycles, and searching them for some is slow
    given = _parse_arguments()
    new_rewriter = _choose_rewriter(given)
    codec, chunks = read_stdin(given.encoding, READ_SIZE)
    for output in filter_bytes(chunks, codec, Filter(new_rewriter, given.format, "stdin", warn)):
        sys.stdout.buffer.write(output)
        sys.stdout.buffer.flush()
    gc.freeze()  # nor need they be taken apart at exit


def main() -> None:
    with without_pandas():
        run(_filter)
