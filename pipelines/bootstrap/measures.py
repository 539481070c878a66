"""What a round reports: the ambiguity that the grammar leaves, the tokens that changed, and the scores."""

from collections.abc import Iterator
from itertools import chain, repeat
from pathlib import Path
from typing import NamedTuple

from cgeval.alignment import counterparts
from cgeval.gold import GoldStandard
from cgeval.readings import ReadingKey, reading_keys
from cgeval.tally import MatchCounts
from cgstream.commandline.console import warn_of_problems
from cgstream.errors import InputError
from cgstream.formats.notation import numeric_tag
from cgstream.limits import HARD_LIMIT
from cgstream.reading import open_annotated, read_document
from cgstream.sentences import sentences
from cgstream.tagsets.loading import load_tagset
from cgstream.tagsets.tagset import Tagset
from cgstream.tokens import Reading, Token
from pipelines.bootstrap.annotator import Annotator
from pipelines.bootstrap.texts import Stream, join


class Progress(NamedTuple):
    """Counts of tokens. One has `changed` if its likeliest reading is not that of the round before."""

    tokens: int
    ambiguous: int
    changed: int | None


def measure_progress(annotated: Stream, before: Stream | None, tagset: Tagset) -> Progress:
    """Compare sentence by sentence, since a grammar may add or remove cohorts."""
    tokens = ambiguous = changed = 0
    earlier = chain(_sentences(before) if before else (), repeat([]))
    for sentence, old_sentence in zip(_sentences(annotated), earlier, strict=False):
        olds = counterparts(sentence, old_sentence) if old_sentence else [None] * len(sentence)
        for token, old in zip(sentence, olds, strict=True):
            keys = _keys(token, tagset)
            tokens += 1
            ambiguous += len(keys) > 1
            changed += old is None or _keys(old, tagset)[:1] != keys[:1]
    return Progress(tokens, ambiguous, changed if before else None)


class Scorer:
    """Scores models on held-out text, over the tokens whose right reading the analyser offers."""

    def __init__(
        self, test: Path, gold: Path, tagset: str | Path | None, encoding: str | None, scratch: Path
    ) -> None:
        self._test = join([open_annotated(test, encoding=encoding)], scratch / "test")
        self._output = self._test._replace(path=scratch / "test-output")
        right = read_document(gold, encoding=encoding)
        warn_of_problems(right.name, right.problems)
        offered = list(chain.from_iterable(_sentences(self._test)))
        self._standard = GoldStandard(right.tokens, offered, load_tagset(tagset) if tagset else None)
        if not any(self._standard.keys):
            raise InputError(
                f"none of its readings is in {test}. Give the same text, in the same tags.", gold
            )

    def score(self, annotator: Annotator, model: Path | None) -> MatchCounts:
        """`accuracy` is that of the likeliest reading; recall and precision count every one left."""
        annotator.annotate(self._test, model, self._output.path)
        return self._standard.score(list(chain.from_iterable(_sentences(self._output))))


def _sentences(stream: Stream) -> Iterator[list[Token]]:
    """Sentences with the likeliest reading of each token first."""
    for sentence in sentences((piece.unit for piece in stream.pieces()), HARD_LIMIT):
        yield [_ranked(token) if len(token.readings) > 1 else token for token in sentence]


def _ranked(token: Token) -> Token:
    return token._replace(readings=tuple(sorted(token.readings, key=_probability, reverse=True)))


def _probability(reading: Reading) -> float:
    return dict(filter(None, map(numeric_tag, reading.tags))).get("fc", 0)


def _keys(token: Token, tagset: Tagset) -> list[ReadingKey]:
    return reading_keys(token.readings, tagset)
