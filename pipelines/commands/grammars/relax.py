"""`cgharvest relax`"""

import sys
from pathlib import Path
from typing import Annotated

import typer

from cgstream.commandline.console import printable, split_list, warn
from cgstream.commandline.options import EncodingOption, TagsetOption, rare_option
from cgstream.decoding import STDIN, decode, display_name
from cgstream.errors import InputError, check_choice
from cgstream.piping import read_stdin
from cgtune.options import warn_of_idle_flags
from cgtune.relaxation.defaults import ITERATIONS, ORDERS, RULE_WEIGHT, STORED_ORDERS


def relax(
    grammar_path: Annotated[
        Path | None, typer.Option("--grammar", "-g", metavar="FILE", help="A CG-3 grammar, text or compiled.")
    ] = None,
    model_path: Annotated[
        Path | None, typer.Option("--model", metavar="MODEL", help="A model to take n-grams from.")
    ] = None,
    corpus: Annotated[
        Path | None, typer.Option("--train-on", metavar="FILE", help="Annotated text to count n-grams in.")
    ] = None,
    report: Annotated[
        Path | None,
        typer.Option(metavar="TSV", help="Weigh each rule by its row in `cgharvest report --tsv`."),
    ] = None,
    select: Annotated[
        bool, typer.Option("--select", help="Keep the best readings and @ tags, and write no weights.")
    ] = False,
    best: Annotated[bool, typer.Option("--best", hidden=True)] = False,
    list_skipped: Annotated[
        bool, typer.Option("--list-skipped", help="Print the rules that cannot be used, and read no input.")
    ] = False,
    ngrams: Annotated[
        str | None,
        rare_option(
            metavar="ORDERS",
            help="1 is a tag's count for its word, 2 bigrams, 3 trigrams. Default: all that there are.",
        ),
    ] = None,
    rule_weight: Annotated[
        int, rare_option(min=0, max=10**6, metavar="N", help="Weight of a SELECT; a REMOVE has 5/6.")
    ] = RULE_WEIGHT,
    iterations: Annotated[int, rare_option(min=1, metavar="N", help="Rounds of updates.")] = ITERATIONS,
    format_name: Annotated[
        str | None, rare_option("--format", metavar="NAME", help="cohorts or apertium. Default: detected.")
    ] = None,
    tagset: TagsetOption = None,
    encoding: EncodingOption = None,
) -> None:
    """Weigh readings by rules and n-grams together.

    Reads cohorts or an Apertium stream from stdin, and gives each reading a weight, <fw:0> to <fw:100>.

    \b
    Example:
      cgharvest relax --grammar eng.cg3 --train-on tagged.cg --select < ambiguous.cg
    """
    from cgtune.grammar.files import read_grammar
    from cgtune.relaxation.corpus import read_ngrams
    from cgtune.relaxation.labelling import Constraints
    from cgtune.relaxation.rules import SoftGrammar, soften
    from cgtune.relaxation.stream import relax_stream
    from cgtune.relaxation.weights import reweighted
    from cgtune.report import one_line, place, warn_of_unknown

    corpus, select = _ngram_source(model_path, corpus), select or best
    if not grammar_path and (report or list_skipped):
        raise InputError("no grammar. Name one with --grammar.")
    if not grammar_path and not corpus:
        raise InputError("no grammar. Name one with --grammar, or give --train-on.")
    if STDIN in (grammar_path, corpus, report):
        raise InputError("stdin carries the cohorts. Name a file in place of -.")
    orders = _orders(ngrams, corpus)
    if not corpus:
        warn_of_idle_flags("without --train-on or --model", {"--ngrams": ngrams, "--tagset": tagset})
    warn_of_idle_flags(
        "without --grammar", {"--rule-weight": rule_weight != RULE_WEIGHT and not grammar_path}
    )

    grammar = read_grammar(grammar_path, encoding) if grammar_path else None
    if grammar:
        warn_of_unknown(grammar, "it is left out")
    soft = soften(grammar, rule_weight) if grammar else SoftGrammar([], {})
    if list_skipped:
        flags = {
            "--model or --train-on": corpus,
            "--report": report,
            "--select": select,
            "--format": format_name,
        }
        warn_of_idle_flags("with --list-skipped", flags | {"--iterations": iterations != ITERATIONS})
        for rule, cause in soft.skipped.items():
            print(printable(f"{place(rule)}: {cause}: {one_line(rule)}"))
        return
    rules = reweighted(soft.rules, grammar, report, encoding) if grammar and report else soft.rules
    constraints = Constraints(
        rules, read_ngrams(corpus, tagset, encoding) if corpus else (), orders, iterations
    )
    if soft.skipped:
        warn(printable(soft.summary()))
    codec, chunks = read_stdin(encoding)
    texts = decode(chunks, codec, display_name(STDIN))
    for text in relax_stream(texts, constraints, grammar, best=select, format_name=format_name):
        sys.stdout.buffer.write(text.encode(codec, "replace"))
        sys.stdout.buffer.flush()


def _ngram_source(model: Path | None, corpus: Path | None) -> Path | None:
    if model and corpus:
        raise InputError("n-grams come from one place. Give either --model or --train-on.")
    if model and model.is_file():
        raise InputError("not a model's folder. For annotated text, use --train-on.", model)
    return model or corpus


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
