"""`cgharvest relax`"""

import sys
from pathlib import Path
from typing import Annotated

import typer

from cgstream.commandline.console import printable, split_list, warn
from cgstream.commandline.options import EncodingOption, TagsetOption
from cgstream.decoding import STDIN, decode, display_name
from cgstream.errors import InputError, check_choice
from cgstream.piping import read_stdin
from cgtune.relaxation.defaults import ITERATIONS, ORDERS, RULE_WEIGHT, STORED_ORDERS


def relax(
    grammar_path: Annotated[
        Path | None, typer.Option("--grammar", "-g", metavar="FILE", help="A CG-3 grammar, text or compiled.")
    ] = None,
    corpus: Annotated[
        Path | None,
        typer.Option("--train-on", metavar="PATH", help="A model, or annotated text, to take n-grams from."),
    ] = None,
    report: Annotated[
        Path | None,
        typer.Option(metavar="TSV", help="Weigh each rule by its row in `cgharvest report --tsv`."),
    ] = None,
    best: Annotated[
        bool, typer.Option("--best", help="Keep the best readings and @ tags, and write no weights.")
    ] = False,
    ngrams: Annotated[
        str | None,
        typer.Option(
            metavar="ORDERS",
            help="1 is a tag's count for its word, 2 bigrams, 3 trigrams. Default: all that there are.",
        ),
    ] = None,
    rule_weight: Annotated[
        int, typer.Option(min=0, max=10**6, metavar="N", help="Weight of a SELECT; a REMOVE has 5/6 of it.")
    ] = RULE_WEIGHT,
    iterations: Annotated[int, typer.Option(min=1, metavar="N", help="Rounds of updates.")] = ITERATIONS,
    list_skipped: Annotated[
        bool, typer.Option("--list-skipped", help="Print the rules that cannot be used, and read no input.")
    ] = False,
    format_name: Annotated[
        str | None, typer.Option("--format", metavar="NAME", help="cohorts or apertium. Default: detected.")
    ] = None,
    tagset: TagsetOption = None,
    encoding: EncodingOption = None,
) -> None:
    """Weigh readings by rules and n-grams together, from stdin to stdout.

    \b
    Example:
      cgharvest relax --grammar eng.cg3 --train-on tagged.cg --best < ambiguous.cg
    """
    from cgtune.grammar.files import read_grammar
    from cgtune.relaxation.corpus import read_ngrams
    from cgtune.relaxation.labelling import Model
    from cgtune.relaxation.rules import SoftGrammar, soften
    from cgtune.relaxation.stream import relax_stream
    from cgtune.relaxation.weights import reweighted
    from cgtune.report import one_line, place, warn_of_grammar

    if not grammar_path and (report or list_skipped or not corpus):
        raise InputError(
            "no grammar. Name one with --grammar"
            + ("." if report or list_skipped else ", or give --train-on.")
        )
    if STDIN in (grammar_path, corpus, report):
        raise InputError("stdin carries the cohorts. Name a file in place of -.")
    orders = _orders(ngrams, corpus)
    grammar = read_grammar(grammar_path, encoding) if grammar_path else None
    if grammar:
        warn_of_grammar(grammar, "it is left out")
    soft = soften(grammar, rule_weight) if grammar else SoftGrammar([], {})
    if list_skipped:
        for rule, cause in soft.skipped.items():
            print(printable(f"{place(rule)}: {cause}: {one_line(rule)}"))
        return
    rules = reweighted(soft.rules, grammar, report, encoding) if grammar and report else soft.rules
    model = Model(rules, read_ngrams(corpus, tagset, encoding) if corpus else (), orders, iterations)
    if soft.skipped:
        warn(printable(soft.summary()))
    codec, chunks = read_stdin(encoding)
    texts = decode(chunks, codec, display_name(STDIN))
    for text in relax_stream(texts, model, grammar, best=best, format_name=format_name):
        sys.stdout.buffer.write(text.encode(codec, "replace"))
        sys.stdout.buffer.flush()


def _orders(option: str | None, corpus: Path | None) -> list[int]:
    available = STORED_ORDERS if corpus and corpus.is_dir() else ORDERS
    if option is None:
        return list(available)
    names = split_list(option) or [option]
    for name in names:
        check_choice("n-gram order", name, map(str, ORDERS))
        if int(name) not in available:
            cause = "a model holds no trigrams. Pass --ngrams 1,2, or give --train-on the corpus itself."
            raise InputError(cause, corpus)
    return sorted(set(map(int, names)))
