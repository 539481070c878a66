"""What a traced run did to each cohort, in the terms of the gold standard."""

import re
from collections import Counter
from functools import lru_cache
from itertools import chain
from typing import NamedTuple

from cgeval.alignment import counterpart_indexes
from cgeval.streaming.files import CACHE_SIZE, cached_parser
from cgeval.streaming.passages import Cohort
from cgeval.tally import MatchCounts, tally
from cgstream.formats.registry import COHORTS
from cgstream.tagsets.tagset import Tagset
from cgstream.tokens import Reading, Token
from cgtune.answers import Answer, answers_of, has_functions
from cgtune.corpus import GoldSentence

# A rule type that marks the readings it matches and takes none away, whatever their functions.
PROBE = "UNPROTECT"

_MARK = re.compile(rf"(SELECT|REMOVE|IFF|{PROBE}):(\d+)")

TraceMark = tuple[str, int]  # a rule's type and line


class Outcome(NamedTuple):
    """A cohort after a run. `removals` and `matches` pair a rule's line with an answer.

    A removal counts only if no equal answer is left. Functions tell answers apart if `gold` has them.
    """

    gold: frozenset[Answer]
    kept: frozenset[Answer]
    removals: tuple[tuple[int, Answer], ...]
    matches: tuple[tuple[int, Answer], ...]
    tally: MatchCounts


def read_outcomes(sentence: GoldSentence, output: str) -> list[Outcome]:
    """Read the outcome of each token from a trace. One that the grammar took out has lost its readings."""
    traced = [cohort for cohort in map(cached_parser(COHORTS), COHORTS.split(output)) if cohort.unit.token]
    places = counterpart_indexes(sentence.tokens, [cohort.token for cohort in traced])
    return [
        _outcome(None if place is None else traced[place], gold, sentence.tagset)
        for place, gold in zip(places, sentence.gold, strict=True)
    ]


@lru_cache(maxsize=CACHE_SIZE)
def _outcome(cohort: Cohort | None, gold: frozenset[Answer], tagset: Tagset) -> Outcome:
    token = cohort.token if cohort else Token("", ())
    by_function = has_functions(gold)
    marks, answers = {}, {}
    for reading in token.readings + token.removed:
        unmarked, marks[reading] = _split_marks(reading)
        answers[reading] = answers_of([unmarked], tagset, by_function=by_function)
    kept = list(dict.fromkeys(answer for reading in token.readings for answer in answers[reading]))
    mark_counts = Counter(mark for parts in marks.values() for part in parts for mark in part)
    matches = [
        (line, answer)
        for reading, parts in marks.items()
        for kind, line in chain.from_iterable(parts)
        if kind == PROBE
        for answer in answers[reading]
    ]
    removals = [
        (line, answer)
        for reading in token.removed
        for answer in answers[reading]
        if answer not in kept and (line := _remover(marks[reading], mark_counts))
    ]
    score = tally(gold, kept) if gold else MatchCounts()
    return Outcome(gold, frozenset(kept), tuple(dict.fromkeys(removals)), tuple(matches), score)


def _split_marks(reading: Reading) -> tuple[Reading, list[tuple[TraceMark, ...]]]:
    """Return a reading without its trace marks, and the marks of its main part and of each sub-reading."""
    parts, marks = [], []
    for part in (reading, *reading.subs):
        tags, own_marks = _split_tags(part.tags)
        parts.append(Reading(part.lemma, tags))
        marks.append(own_marks)
    return Reading(parts[0].lemma, parts[0].tags, tuple(parts[1:])), marks


@lru_cache(maxsize=CACHE_SIZE)
def _split_tags(tags: tuple[str, ...]) -> tuple[tuple[str, ...], tuple[TraceMark, ...]]:
    marks = tuple((mark[1], int(mark[2])) for mark in map(_MARK.match, tags) if mark)
    return tuple(tag for tag in tags if not _MARK.match(tag)), marks


def _remover(marks: list[tuple[TraceMark, ...]], mark_counts: Counter[TraceMark]) -> int | None:
    """Find the line of the last rule to mark a removed reading.

    Marks on different sub-readings have no order. But REMOVE marks only what it removes, and a later
    SELECT finds fewer readings to mark than an earlier one.
    """
    last = [part[-1] for part in marks if part and part[-1][0] != PROBE]
    return min(last, key=lambda mark: (mark[0] != "REMOVE", mark_counts[mark]))[1] if last else None
