"""Compare two runs on one gold standard: which tokens changed, and whether chance could explain it."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cgeval.evaluation import Evaluation
from cgeval.levels import Level
from cgeval.tally import MatchCounts

SAMPLES = 1000
CONFIDENCE = 95


class ScoreChange(NamedTuple):
    """From a baseline to a run, on one level. A text of one sentence has no interval."""

    baseline_f_score: float
    difference: float
    better: int
    worse: int
    interval: tuple[float, float] | None


def compare_runs(run: Evaluation, baseline: Evaluation) -> dict[Level, ScoreChange]:
    """Measure the change in F-score on each level that both runs annotate. Both must be `comparable`."""
    return {level: _change(run, baseline, level) for level in run.scores if level in baseline.scores}


def _change(run: Evaluation, baseline: Evaluation, level: Level) -> ScoreChange:
    new, old = run.token_scores, baseline.token_scores
    assert new is not None
    assert old is not None
    steps = new.f_scores(level) - old.f_scores(level)
    before = baseline.scores[level].f_score
    return ScoreChange(
        baseline_f_score=before,
        difference=run.scores[level].f_score - before,
        better=int(np.sum(steps > 0)),
        worse=int(np.sum(steps < 0)),
        interval=paired_bootstrap(new.by_sentence(level), old.by_sentence(level)),
    )


def paired_bootstrap(run: NDArray[np.float64], baseline: NDArray[np.float64]) -> tuple[float, float] | None:
    """Find the interval of the difference in F-score, by drawing the same random sentences from both runs."""
    if len(run) < 2:
        return None
    random = np.random.default_rng(0)
    differences = []
    for _ in range(SAMPLES):
        draws = np.bincount(random.integers(len(run), size=len(run)), minlength=len(run))
        differences.append(MatchCounts(*draws @ run).f_score - MatchCounts(*draws @ baseline).f_score)
    low, high = np.percentile(differences, [50 - CONFIDENCE / 2, 50 + CONFIDENCE / 2])
    return float(low), float(high)
