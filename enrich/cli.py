"""The `enrich-cohorts` command line.

It uses argparse, unlike the other commands: a filter is started for every text, and building a typer
command takes longer than all the rest of its start-up.
"""

import gc
import os
import sys
from argparse import SUPPRESS, ArgumentParser, Namespace, RawDescriptionHelpFormatter
from functools import partial
from pathlib import Path

from cgstream.commandline.console import ENCODING_HELP, run, warn
from cgstream.commandline.imports import without_pandas
from cgstream.errors import InputError
from cgstream.formats.registry import APERTIUM
from cgstream.piping import read_stdin, widen
from enrich.rewrite.assembly import guessing_rewriters, new_stripper
from enrich.rewrite.encoded import CHOOSING_SIZE, READ_SIZE, filter_bytes
from enrich.rewrite.stream import Filter, NewRewriter
from enrich.tags.kinds import CONTEXT_KINDS, DEFAULT_KINDS, KINDS, choose_kinds
from enrich.tags.syntax.by_format import FILTERED_FORMATS
from enrich.tags.syntax.lexical_units import TaggerFlags, TaggerSyntax
from enrich.text import enricher_for

_DESCRIPTION = """\
Write corpus frequencies into cohorts, Apertium units or VISL lines, or choose
their readings. The text comes on stdin and goes to stdout.

Examples:
  enrich-cohorts MODEL < sentence.cg | vislcg3 -g grammar.cg3
  vislcg3 --trace -g grammar.cg3 < sentence.cg | enrich-cohorts MODEL --select
  cg-proc -t grammar.bin < analysed.txt | enrich-cohorts MODEL -g
"""
_NOT_APERTIUM = "-g takes an Apertium stream. For cohorts, use --select."


def _parse_arguments() -> Namespace:
    parser = ArgumentParser(
        "enrich-cohorts",
        usage="enrich-cohorts MODEL [OPTIONS] < INPUT",
        description=_DESCRIPTION,
        epilog="Tags for --tags:\n" + "".join(f"  {name:<11} {what}\n" for name, what in KINDS.items()),
        formatter_class=RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    add = parser.add_argument
    add("model", nargs="?", type=Path, metavar="MODEL", help="The folder of a model.")
    add(
        "--tags",
        metavar="NAMES",
        help=f"The tags to write, as listed below. Default: {','.join(DEFAULT_KINDS)}.",
    )
    add("--select", action="store_true", help="Write no tags, and only the likeliest reading of each cohort.")
    add("--best", action="store_true", dest="select", help=SUPPRESS)
    add("--strip", action="store_true", help="Remove the tags. Needs no model.")
    add("--version", action="store_true", help="Print the version.")

    add = partial(parser.add_argument_group("In place of apertium-tagger").add_argument, action="store_true")
    add("-g", "--tagger", help="Choose as --select does, and write what apertium-tagger -g writes.")
    add("-p", "--show-superficial", help="With -g, keep each wordform.")
    add("-f", "--first", help="With -g, keep the wordform and all readings, the chosen one first.")
    add("-m", "--mark", help="With -g, put = before each word that was ambiguous.")
    add("-z", "--null-flush", help="Answer each NUL at once, which the filter always does.")

    add = parser.add_argument_group("Rarely needed").add_argument
    add("--zeros", action="store_true", help="Write 0 in place of an absent fr, f, b or S.")
    add("--affixes", type=Path, metavar="FILE", help="Guess at unknown words with a table. Needs no model.")
    add("--format", metavar="NAME", help=f"Input format: {', '.join(FILTERED_FORMATS)}. Default: detected.")
    add("--encoding", metavar="NAME", help=ENCODING_HELP)

    given, extra = parser.parse_known_args()
    if extra:
        raise InputError(f"unexpected argument {extra[0]!r}. {_remedy(extra[0])}")
    return given


def _remedy(argument: str) -> str:
    if argument.startswith("--tagset"):
        return "The filter always uses the tagset that the model was harvested with."
    return "See --help." if argument.startswith("-") else f"The text comes on stdin: < {argument}"


def _tagger_syntax(given: Namespace) -> TaggerSyntax | None:
    """Read the flags that come from apertium-tagger."""
    flags = TaggerFlags(given.show_superficial, given.first, given.mark)
    if any(flags) and not given.tagger:
        raise InputError("-p, -f and -m shape the output of -g. Add -g, or leave them out.")
    if given.tagger and given.format not in (None, APERTIUM.name):
        raise InputError(_NOT_APERTIUM)
    return TaggerSyntax(flags) if given.tagger else None


def _choose_rewriter(given: Namespace) -> NewRewriter:
    syntax = _tagger_syntax(given)
    select, asks_for_tags = given.select or given.tagger, given.tags is not None or given.zeros
    if select and (asks_for_tags or given.strip):
        flag = "-g" if given.tagger else "--select"
        raise InputError(f"{flag} writes no tags. Leave out --tags, --zeros and --strip.")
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
            select=select,
            syntax=syntax,
        )
    if given.affixes and not (asks_for_tags or select):
        return guessing_rewriters(given.affixes, given.encoding)
    raise InputError("no model. Name one, as in: enrich-cohorts MODEL < cohorts")


def _filter(given: Namespace) -> None:
    gc.disable()  # the caches hold no cycles, and searching them for some is slow
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # NumPy's idle threads would take time from the pipe
    format_name, refusal = (APERTIUM.name, _NOT_APERTIUM) if given.tagger else (given.format, None)
    stream = Filter(_choose_rewriter(given), format_name, "stdin", warn, refusal)
    in_context = given.select or given.tagger or not choose_kinds(given.tags).isdisjoint(CONTEXT_KINDS)
    codec, chunks = read_stdin(
        given.encoding, CHOOSING_SIZE if in_context else READ_SIZE, in_batches=in_context
    )
    widen(sys.stdout.buffer)  # so that the next stage has work while this one weighs a batch
    for output in filter_bytes(chunks, codec, stream):
        sys.stdout.buffer.write(output)
        sys.stdout.buffer.flush()


def _main() -> None:
    given = _parse_arguments()
    if given.version:
        from importlib.metadata import version  # the filter starts sooner without it

        print("enrich-cohorts", version("cgharvest"))
    else:
        _filter(given)


def main() -> None:
    with without_pandas():
        run(_main)
