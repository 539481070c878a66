"""Count the commonest errors of a run, and the gold readings that its analyser lacks."""

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from cgeval.comparison import Comparison, Verdict
from cgeval.levels import TAG_LEVELS, Level


class Confusion(NamedTuple):
    """A gold answer and the run's first answer in its place, with the first gold token that shows it."""

    gold: str
    test: str
    tokens: int
    form: str
    line: int


class _Error(NamedTuple):
    level: Level
    is_unoffered: bool
    gold: str
    test: str


class Confusions:
    """The errors of the passages added so far, in the order in which each first occurred."""

    def __init__(self) -> None:
        self._counts = Counter[_Error]()
        self._examples: dict[_Error, tuple[str, int]] = {}

    def add(self, comparison: Comparison) -> None:
        gold, verdicts = comparison.gold, comparison.verdicts
        first_pair = {verdict: pair for pair, verdict in reversed(verdicts.items())}
        for verdict, tokens in Counter(verdicts.values()).items():
            i, j = first_pair[verdict]
            if i is None:
                continue
            is_unoffered = comparison.expectations[i].is_unoffered
            levels = [level for level in verdict.errors if j is not None and _is_confused(level, verdict)]
            for level in [*levels, Level.READING] if is_unoffered else levels:
                _, wanted, given = verdict.judgements[level]
                error = _Error(level, is_unoffered, "".join(wanted[:1]), "".join(given[:1]))
                self._counts[error] += tokens
                self._examples.setdefault(error, (gold.tokens[i].form, gold.lines[i]))

    def on_level(self, level: Level, *, only_offered: bool) -> list[Confusion]:
        """List the wrong choices on a level, commonest first: all, or where the right one was on offer."""
        return self._ranked(
            e for e in self._counts if e.level is level and not (only_offered and e.is_unoffered)
        )

    def unoffered(self) -> list[Confusion]:
        """List the gold readings that the analyser lacks, commonest first, with what the run gave instead."""
        return self._ranked(error for error in self._counts if error.level is Level.READING)

    def _ranked(self, errors: Iterable[_Error]) -> list[Confusion]:
        counts = Counter[tuple[str, str]]()
        examples: dict[tuple[str, str], tuple[str, int]] = {}
        for error in errors:
            counts[error.gold, error.test] += self._counts[error]
            examples.setdefault((error.gold, error.test), self._examples[error])
        return [Confusion(*answers, tokens, *examples[answers]) for answers, tokens in counts.most_common()]


def _is_confused(level: Level, verdict: Verdict) -> bool:
    return level in TAG_LEVELS and not verdict.judgements[level].tally.correct
