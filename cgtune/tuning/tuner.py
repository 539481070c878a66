"""Try the steps of a recipe, and keep those that held-out sentences agree with."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from cgeval.tally import MatchCounts
from cgtune.corpus import GoldSentence, split
from cgtune.engine import Trace, TraceRunner
from cgtune.grammar.syntax import Grammar
from cgtune.tuning import additions, revisions
from cgtune.tuning.changes import Change, apply_changes
from cgtune.tuning.recall import UNSEEN_ERRORS, recall_floor
from cgtune.tuning.recipe import Recipe
from cgtune.tuning.thresholds import thresholds
from cgtune.tuning.training import TrainingRun

STEPS: dict[str, Callable[[TrainingRun], list[Change]]] = {
    "kill": revisions.kill,
    "demote": revisions.demote,
    "promote": revisions.promote,
    "sort": revisions.sort,
    "sort-alone": revisions.sort_alone,
    "strict": revisions.strict,
    "relax": additions.relax,
    "wordforms": additions.wordforms,
    "templates": additions.templates,
    "thresholds": thresholds,
}

_PARTS = 5  # one of which is held out


class Attempt(NamedTuple):
    """A step's changes, with the held-out score before and after them."""

    round: int
    step: str
    changes: list[Change]
    before: MatchCounts
    after: MatchCounts
    is_kept: bool


class Tuning(NamedTuple):
    """A tuned grammar, and all that was tried on the way to it."""

    grammar: Grammar
    attempts: list[Attempt]


def tune(
    grammar: Grammar,
    sentences: Sequence[GoldSentence],
    recipe: Recipe,
    runner: TraceRunner,
    announce: Callable[[Attempt], None] = lambda _: None,
) -> Tuning:
    """Try each step on four fifths of the sentences. Keep its changes if F rises there and on the rest.

    With `keep_recall`, both must also keep their recall.
    A step that brings nothing is left out of later rounds.
    """
    parts = split(sentences, _PARTS, _PARTS - 1)
    seen, held_out = runner.run_all([(grammar, part) for part in parts])
    floors = [recall_floor(trace.score, recipe) for trace in (seen, held_out)]
    attempts, steps, added = [], list(recipe.steps), 0
    for number in range(1, recipe.rounds + 1):
        for step in list(steps):
            is_kept = False
            if changes := STEPS[step](TrainingRun(runner, recipe, seen, floors[0] + added * UNSEEN_ERRORS)):
                changes, (on_seen, on_held_out) = _tried(changes, (seen, held_out), floors, runner)
                is_better = seen.gain(on_seen) > 0 and held_out.gain(on_held_out) > 0
                is_kept = is_better and _keep_recall((on_seen, on_held_out), floors)
                attempts.append(Attempt(number, step, changes, held_out.score, on_held_out.score, is_kept))
                announce(attempts[-1])
            if is_kept:
                seen, held_out = on_seen, on_held_out
                added += sum(change.replaces is None for change in changes)
            else:
                steps.remove(step)
    return Tuning(seen.grammar, attempts)


def _tried(
    changes: list[Change], before: Sequence[Trace], floors: Sequence[float], runner: TraceRunner
) -> tuple[list[Change], list[Trace]]:
    """Run the changed grammar, and return the changes with the traces. Halve new rules that lose too much."""
    while True:
        candidate = apply_changes(before[0].grammar, changes)
        after = runner.run_all([(candidate, list(trace.outcomes)) for trace in before])
        if _keep_recall(after, floors) or len(changes) == 1 or any(change.replaces for change in changes):
            return changes, after
        changes = changes[: len(changes) // 2]


def _keep_recall(traces: Sequence[Trace], floors: Sequence[float]) -> bool:
    return all(trace.score.found >= floor for trace, floor in zip(traces, floors, strict=True))


def cross_validate(
    grammar: Grammar, sentences: Sequence[GoldSentence], recipe: Recipe, runner: TraceRunner, folds: int
) -> Iterator[tuple[MatchCounts, MatchCounts]]:
    """Yield each fold's score before and after a tuning that has not seen it."""
    for fold in range(folds):
        training, test = split(sentences, folds, fold)
        tuned = tune(grammar, training, recipe, runner).grammar
        before, after = runner.run_all([(grammar, test), (tuned, test)])
        yield before.score, after.score
