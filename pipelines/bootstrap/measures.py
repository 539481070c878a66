"""What a round reports: the ambiguity that the grammar leaves, the tokens that changed, and the scores."""

import json
from collections.abc import Iterator
from itertools import repeat
from pathlib import Path
from typing import Any, NamedTuple

from cgeval.alignment import counterparts
from cgeval.gold import GoldStandard
from cgeval.offers import on_offer
from cgeval.tally import MatchCounts
from cgstream.commandline.console import warn_of_problems
from cgstream.errors import InputError
from cgstream.reading import parse_document, read_document
from cgstream.tagsets.loading import load_tagset
from cgstream.tokens import Token
from enrich.text import select
from pipelines.bootstrap.annotator import Annotator
from pipelines.bootstrap.texts import check_runnable


class Progress(NamedTuple):
    """Counts of tokens. One has `changed` if its likeliest reading is not that of the round before."""

    tokens: int
    ambiguous: int
    changed: int | None


def measure_progress(choices: Path, before: Path | None) -> Progress:
    """Compare the files in which two rounds have their choices, with a line for each block."""
    tokens = ambiguous = changed = 0
    for (count, *new), old in zip(
        _blocks(choices), _blocks(before) if before else repeat(None), strict=False
    ):
        tokens, ambiguous = tokens + len(new[0]), ambiguous + count
        if old and old[1] == new[0]:
            changed += sum(a != b for a, b in zip(old[2], new[1], strict=True))
        elif old:  # the grammar has added or removed cohorts; a token's `id` carries its choice
            ours, theirs = (
                [Token(form, (), id=n) for form, n in zip(*s, strict=True)] for s in (new, old[1:])
            )
            changed += sum(a != b for a, b in zip(ours, counterparts(ours, theirs), strict=True))
    return Progress(tokens, ambiguous, changed if before else None)


def _blocks(choices: Path) -> Iterator[Any]:
    with choices.open("rb") as file:
        yield from map(json.loads, file)


class Scorer:
    """Scores models on held-out text, over the tokens whose right reading the analyser offers."""

    def __init__(
        self, test: Path, gold: Path, annotator: Annotator, tagset: str | Path | None, encoding: str | None
    ) -> None:
        offered, right = (read_document(path, encoding=encoding) for path in (test, gold))
        for document in (offered, right):
            warn_of_problems(document.name, document.problems)
        offered = on_offer(offered, right)
        text = "".join(piece.text for piece in offered.pieces)
        check_runnable(offered.name, offered.format.name, 1, text)
        self._standard = GoldStandard(right.tokens, offered.tokens, load_tagset(tagset) if tagset else None)
        if not any(self._standard.keys):
            raise InputError(
                f"none of its readings is in {test}. Give the same text, in the same tags.", gold
            )
        self._annotator = annotator._replace(format_name=offered.format.name)
        self._text = self._annotator.engine.join([text])
        self._alone = self._annotator.disambiguate(self._text)

    def score_choices(self, model: Path) -> float:
        """Measure the accuracy of `--select` on the grammar's trace, as a model with weights is used."""
        chosen = select(self._annotator.disambiguate(self._text, trace=True), model)
        return self._standard.score(parse_document(chosen, self._annotator.format_name).tokens).accuracy

    def score(self, model: Path | None) -> MatchCounts:
        """Score the grammar's output: `accuracy` by the likeliest reading, recall and precision by all."""
        output = self._annotator.annotate(self._text, self._alone, model) if model else self._alone
        return self._standard.score([each.token for each in self._annotator.outlines(output) if each.token])
