"""Example sentences, cut down to the words around a dep-gram."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from harvest.model.queries import Model
from harvest.views.lexicogram.entries import Collocate, Use

CONTEXT = 12  # forms on each side: most sentences stay whole
_GAP = "…"
_MAX_FORM = 60  # characters

_SENTENCES = "SELECT id, text FROM examples WHERE id IN (SELECT unnest($ids))"


class Excerpt(NamedTuple):
    """Part of a sentence, and where in `forms` the two words of the dep-gram are."""

    forms: list[str]
    lemma_at: int
    collocate_at: int


def read_sentences(model: Model, collocates: Iterable[Collocate]) -> dict[int, list[str]]:
    """The forms of the collocates' examples, by id."""
    ids = {use.example for each in collocates for use in each.uses if use}
    return {number: text.split(" ") for number, text in model.rows(_SENTENCES, {"ids": list(ids)})}


def window(sentence: Sequence[str], use: Use, context: int = CONTEXT) -> Excerpt:
    """The two words with `context` forms around each. An ellipsis stands for each stretch left out."""
    kept = {at + step for at in (use.lemma_at, use.collocate_at) for step in range(-context, context + 1)}
    forms: list[str] = []
    moved: dict[int, int] = {}
    for at in sorted(at for at in kept if 0 <= at < len(sentence)):
        if at and at - 1 not in kept:
            forms.append(_GAP)
        moved[at] = len(forms)
        forms.append(sentence[at] if len(sentence[at]) <= _MAX_FORM else sentence[at][:_MAX_FORM] + _GAP)
    if len(sentence) - 1 not in kept:
        forms.append(_GAP)
    return Excerpt(forms, moved[use.lemma_at], moved[use.collocate_at])
