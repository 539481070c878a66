"""Enrich the cohorts that are pasted into a page, and explain the choices among their readings."""

from itertools import islice
from pathlib import Path
from typing import NamedTuple

from cgstream.limits import HARD_LIMIT
from cgstream.reading import parse_document
from cgstream.sentences import sentences
from enrich.choice.chooser import Chooser
from enrich.choice.explanations import Explanation, explain
from enrich.rewrite.stream import filter_stream
from enrich.tags.kinds import DEFAULT_KINDS
from enrich.text import enricher_for
from harvest.model.index import Index

_SOURCE = "the text"
_MAX_EXPLAINED = 200


class Annotated(NamedTuple):
    """A text with its tags, what the filter says of it on stderr, and its first ambiguous cohorts."""

    enriched: str
    warnings: list[str]
    explanations: list[Explanation]
    is_all_explained: bool


def annotate(text: str, model: Path) -> Annotated:
    """Write a model's usual tags and <fc:> into a text, and explain its choices.

    Args:
        text: Cohorts, a trace, an Apertium stream or VISL lines.
        model: The model's folder.
    """
    document = parse_document(text, source=_SOURCE)
    warnings: list[str] = []
    enricher = enricher_for(model, [*DEFAULT_KINDS, "fc"], False, warnings.append)
    enriched = "".join(filter_stream([text], enricher, None, _SOURCE, warnings.append))
    parsed = list(sentences((piece.unit for piece in document.pieces), HARD_LIMIT))
    found = explain(Chooser.of_model(Index(model)), parsed)
    return Annotated(enriched, warnings, list(islice(found, _MAX_EXPLAINED)), next(found, None) is None)
