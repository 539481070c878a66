"""Read the files that a command names."""

import warnings
from pathlib import Path

from cgeval.gold import TAGSET_SAMPLE
from cgeval.offers import on_offer
from cgstream.commandline.console import warn, warn_of_problems
from cgstream.errors import InputError
from cgstream.reading import parse_document, read_document
from cgstream.tagsets.loading import choose_tagset
from cgtune.corpus import Sentence, pair_with_gold
from cgtune.engine import check_compiles
from cgtune.grammar.files import is_compiled, read_grammar
from cgtune.grammar.syntax import Grammar
from cgtune.report import warn_of_grammar
from enrich.rewrite.fit import Fit
from enrich.text import enrich
from harvest.model.index import Index


def read_checked_grammar(path: Path, encoding: str | None) -> Grammar:
    """A grammar that vislcg3 accepts. A compiled one draws a warning, since it may not come back whole."""
    grammar = read_grammar(path, encoding)
    check_compiles(grammar)
    warn_of_grammar(grammar, "it runs as it is and is not judged")
    if is_compiled(grammar):
        warn(
            f"{path}: vislcg3 may lose sub-reading positions such as -1/1 when it turns a compiled grammar "
            "into text. Name the source if you have it."
        )
    return grammar


def read_corpus(
    ambiguous: Path,
    gold: Path,
    tagset: str | None,
    encoding: str | None,
    model: Path | None = None,
    *,
    functions: bool = True,
) -> list[Sentence]:
    """An analyser's output with its gold standard, each in any format. Malformed lines draw a warning.

    With a `model`, the analyser's output gets its frequency tags. `functions` is as for `pair_with_gold`.
    """
    offered, right = (read_document(path, encoding=encoding) for path in (ambiguous, gold))
    for document in (offered, right):
        warn_of_problems(document.name, document.problems)
    offered = on_offer(offered, right)
    if model:
        fit = Fit(Index(model))
        fit.add(offered.tokens)
        if fit.mismatch():
            raise InputError(f"has other tags than {offered.name}. Name a model of the same analyser.", model)
        with warnings.catch_warnings(action="ignore"):  # malformed lines were reported above
            text = enrich("".join(piece.text for piece in offered.pieces), model)
        offered = parse_document(text, offered.format.name, offered.name)
    chosen = choose_tagset(tagset, right.tokens[:TAGSET_SAMPLE], warn)
    return pair_with_gold(offered, right, chosen, functions=functions)
