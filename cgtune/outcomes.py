"""What a traced run did to each cohort, in the terms of the gold standard."""

import re
from collections import Counter
from functools import lru_cache
from typing import NamedTuple

from cgeval.alignment import counterparts
from cgeval.tally import MatchCounts, tally
from cgstream.formats import cohorts
from cgstream.tagsets.tagset import Tagset
from cgstream.tokens import Reading, Token
from cgtune.answers import Answer, answers_of, has_functions
from cgtune.corpus import Sentence

# A rule type that marks the readings it matches and takes none away, whatever their functions.
PROBE = "UNPROTECT"

_MARK = re.compile(rf"(SELECT|REMOVE|IFF|{PROBE}):(\d+)")
_CACHE_SIZE = 1 << 15


class Outcome(NamedTuple):
    """A cohort after a run. `removals` and `matches` pair a rule's line with an answer.

    A removal counts only if no equal answer is left. Functions tell answers apart if `gold` has them.
    """

    gold: frozenset[Answer]
    kept: frozenset[Answer]
    removals: tuple[tuple[int, Answer], ...]
    matches: tuple[tuple[int, Answer], ...]
    tally: MatchCounts


def read_outcomes(sentence: Sentence, output: str) -> list[Outcome]:
    """An outcome for each token of a sentence. One that the grammar took out has lost its readings."""
    tokens = [token for text in cohorts.split(output) if (token := _parse(text))]
    return [
        _outcome(token or Token("", ()), gold, sentence.tagset)
        for token, gold in zip(counterparts(sentence.tokens, tokens), sentence.gold, strict=True)
    ]


@lru_cache(maxsize=_CACHE_SIZE)
def _parse(text: str) -> Token | None:
    return cohorts.parse(text).token


@lru_cache(maxsize=_CACHE_SIZE)
def _outcome(token: Token, gold: frozenset[Answer], tagset: Tagset) -> Outcome:
    by_function = has_functions(gold)
    kept = answers_of(map(_unmarked, token.readings), tagset, by_function=by_function)
    marks = {reading: _marks(reading) for reading in token.readings + token.removed}
    answers = {r: answers_of([_unmarked(r)], tagset, by_function=by_function) for r in marks}
    matches = [
        (line, answer)
        for reading, parts in marks.items()
        for part in parts
        for kind, line in part
        if kind == PROBE
        for answer in answers[reading]
    ]
    spread = Counter(mark for parts in marks.values() for part in parts for mark in part)
    removals = [
        (line, answer)
        for reading in token.removed
        for answer in answers[reading]
        if answer not in kept and (line := _remover(marks[reading], spread))
    ]
    score = tally(gold, kept) if gold else MatchCounts()
    return Outcome(gold, frozenset(kept), tuple(dict.fromkeys(removals)), tuple(matches), score)


def _marks(reading: Reading) -> list[list[tuple[str, int]]]:
    """The type and line of each trace mark, for a reading and for each of its sub-readings."""
    return [
        [(mark[1], int(mark[2])) for mark in map(_MARK.match, part.tags) if mark]
        for part in (reading, *reading.subs)
    ]


def _unmarked(reading: Reading) -> Reading:
    """A reading without its marks, so that it hits the caches of keys whichever rules touched it."""
    tags = tuple(tag for tag in reading.tags if not _MARK.match(tag))
    return Reading(reading.lemma, tags, tuple(map(_unmarked, reading.subs)))


def _remover(marks: list[list[tuple[str, int]]], spread: Counter[tuple[str, int]]) -> int | None:
    """The line of the last rule to mark a removed reading.

    Marks on different sub-readings have no order. But REMOVE marks only what it removes, and a later
    SELECT finds fewer readings to mark than an earlier one.
    """
    last = [part[-1] for part in marks if part and part[-1][0] != PROBE]
    return min(last, key=lambda mark: (mark[0] != "REMOVE", spread[mark]))[1] if last else None
