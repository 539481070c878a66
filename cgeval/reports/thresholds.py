"""The conditions under which an evaluation fails a build."""

import re
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from cgeval.levels import Level
from cgeval.reports.significance import ScoreChange
from cgeval.tally import MEASURES, MatchCounts
from cgstream.errors import InputError, check_choice

_OPTION = "--fail-under"
_THRESHOLD = re.compile(r"(?:(\w+)(?:\.(\w+))?=)?(\d+(?:\.\d*)?)%?")


class Threshold(NamedTuple):
    """The least percentage that a measure must reach on a level."""

    level: Level
    measure: str
    least: float


def parse_threshold(text: str) -> Threshold:
    """Read `95`, `pos=97.5` or `reading.recall=99`. The defaults are the reading and its F-score."""
    match = _THRESHOLD.fullmatch(text.strip().lower())
    if not match or float(match[3]) > 100:
        raise InputError(f"{text!r} is not a percentage. Write 95, pos=97.5 or reading.recall=99.", _OPTION)
    level, measure = match[1] or Level.READING, match[2] or "f_score"
    check_choice("level", level, [known.value for known in Level], _OPTION)
    check_choice("measure", measure, MEASURES, _OPTION)
    return Threshold(Level(level), measure, float(match[3]))


def shortfalls(thresholds: Iterable[Threshold], scores: Mapping[Level, MatchCounts]) -> Iterator[str]:
    """Yield a message for each threshold that is missed. Scores are rounded as in the table."""
    for level, measure, least in thresholds:
        if level not in scores:
            yield f"{level} has no score, as the files do not both annotate it; {least:g} is required."
        elif (value := round(getattr(scores[level], measure), 2)) < least:
            yield f"{level} {measure} is {value:.2f}, under the required {least:g}."


def regressions(changes: Mapping[Level, ScoreChange], baseline: Iterable[Level]) -> Iterator[str]:
    """Yield a message for each of the baseline's levels on which the run has a lower F-score, or none."""
    for level in baseline:
        if level not in changes:
            yield f"{level} is annotated in the baseline, but no longer in the test file."
        elif (change := changes[level]).difference < 0:
            counts = f"{change.better} tokens better, {change.worse} worse"
            yield f"{level} f_score fell by {-change.difference:.2g} ({counts})."
