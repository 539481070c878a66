"""Read the files that a command names."""

import warnings
from pathlib import Path

from cgeval.offers import is_own_input, restore_removed
from cgeval.streaming.files import AnnotatedFile
from cgstream.commandline.console import warn
from cgstream.errors import InputError
from cgstream.formats.registry import COHORTS
from cgstream.tagsets.loading import choose_tagset
from cgtune.corpus import GoldSentence, pair_with_gold
from cgtune.grammar.files import check_compiles, is_compiled, read_grammar
from cgtune.grammar.syntax import Grammar
from cgtune.report import warn_of_unknown
from enrich.rewrite.tagset_check import TagsetCheck
from enrich.text import enrich
from harvest.model.index import Index


def read_checked_grammar(path: Path, encoding: str | None) -> Grammar:
    """Read a grammar that vislcg3 accepts. Warn of a compiled one, since it may not come back whole."""
    grammar = read_grammar(path, encoding)
    check_compiles(grammar)
    warn_of_unknown(grammar, "it runs as it is and is not judged")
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
) -> list[GoldSentence]:
    """Read an analyser's output with its gold standard, each in any format.

    With a `model`, the analyser's output gets its frequency tags. `functions` is as for `pair_with_gold`.
    """
    offered = AnnotatedFile.open(ambiguous, encoding=encoding)
    right = offered if gold == ambiguous else AnnotatedFile.open(gold, encoding=encoding)  # it may be a pipe
    if offered.format is COHORTS and is_own_input(offered.tokens(), right.tokens()):
        offered = offered.with_text(restore_removed(list(offered.pieces())))
    if model:
        offered = _enriched(offered, model)
    return pair_with_gold(offered, right, choose_tagset(tagset, right.sample, warn), functions=functions)


def _enriched(offered: AnnotatedFile, model: Path) -> AnnotatedFile:
    check = TagsetCheck(Index(model))
    check.add(offered.tokens())
    if check.mismatch():
        raise InputError(f"has other tags than {offered.name}. Name a model of the same analyser.", model)
    with warnings.catch_warnings(action="ignore"):  # malformed lines are reported when the result is read
        return offered.with_text(enrich("".join(piece.text for piece in offered.pieces()), model))
