"""Compare two runs on one gold standard: which tokens changed, and whether chance could explain it."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cgeval.evaluation import Evaluation
from cgeval.levels import Level
from cgeval.tally import MatchCounts

SAMPLES = 1000
CONFIDENCE = 95


class Change(NamedTuple):
    """From a baseline to a run, on one level. A text of one sentence has no interval."""

    baseline_f_score: float
    difference: float
    better: int
    worse: int
    interval: tuple[float, float] | None


def compare_runs(run: Evaluation, baseline: Evaluation) -> dict[Level, Change]:
    """The change in F-score on each level that both runs annotate."""
    return {level: _change(run, baseline, level) for level in run.scores if level in baseline.scores}


def _change(run: Evaluation, baseline: Evaluation, level: Level) -> Change:
    new, old = ({v.gold: t.f_score for v, t in side.tallies(level)} for side in (run, baseline))
    steps = [new[token] - old[token] for token in new.keys() & old.keys() - {None}]
    before = baseline.scores[level].f_score
    return Change(
        baseline_f_score=before,
        difference=run.scores[level].f_score - before,
        better=sum(step > 0 for step in steps),
        worse=sum(step < 0 for step in steps),
        interval=paired_bootstrap(_by_sentence(run, level), _by_sentence(baseline, level)),
    )


def _by_sentence(evaluation: Evaluation, level: Level) -> NDArray[np.float64]:
    """A row of `MatchCounts` for each gold sentence. An extra token counts where the gold text resumes."""
    lengths = [len(sentence) for sentence in evaluation.gold.sentences]
    verdicts, tallies = zip(*evaluation.tallies(level), strict=True)
    tokens = [verdict.link.gold.start if verdict.gold is None else verdict.gold for verdict in verdicts]
    counts = np.zeros((len(lengths), len(MatchCounts._fields)))
    np.add.at(counts, np.searchsorted(np.cumsum(lengths[:-1]), tokens, side="right"), tallies)
    return counts


def paired_bootstrap(run: NDArray[np.float64], baseline: NDArray[np.float64]) -> tuple[float, float] | None:
    """The interval of the difference in F-score when sentences are drawn again, the same for both runs."""
    if len(run) < 2:
        return None
    random = np.random.default_rng(0)
    differences = []
    for _ in range(SAMPLES):
        draws = np.bincount(random.integers(len(run), size=len(run)), minlength=len(run))
        differences.append(MatchCounts(*draws @ run).f_score - MatchCounts(*draws @ baseline).f_score)
    low, high = np.percentile(differences, [50 - CONFIDENCE / 2, 50 + CONFIDENCE / 2])
    return float(low), float(high)
