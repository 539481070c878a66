"""Learn from the grammar alone: annotate, harvest, and annotate again, until nothing improves."""

import json
import warnings
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, partial
from itertools import count
from pathlib import Path
from typing import NamedTuple

from cgeval.tally import MatchCounts
from cgstream.commandline.console import warn
from harvest.model.manifest import INDEX
from pipelines.bootstrap import tasks
from pipelines.bootstrap.evidence import Ambiguity, Evidence
from pipelines.bootstrap.folder import is_whole
from pipelines.bootstrap.job import Run
from pipelines.bootstrap.measures import Progress, measure_progress
from pipelines.bootstrap.texts import Block

DEFAULT_ROUNDS = 3
# Changes never reach 0. Below this percentage, further rounds gained nothing in cross-validation.
SETTLED = 0.5

_DOUBTFUL = "doubtful.json"


class Round(NamedTuple):
    """One row of the report. Round 0 is the grammar alone. All but the number are percentages."""

    round: int
    ambiguous: float | None = None
    changed: float | None = None
    accuracy: float | None = None
    recall: float | None = None
    precision: float | None = None


class Report(NamedTuple):
    """The rounds that were run, the number of the one whose model is the result, and why they ended.

    `doubtful` has the frequent ambiguities on which the grammar gives no evidence, or one-sided evidence.
    """

    rounds: list[Round]
    chosen: int
    stopped: str
    doubtful: Sequence[Ambiguity] = ()


def run_rounds(run: Run, limit: int) -> Report:
    """Run up to `limit` rounds, reusing those that the folder already holds."""
    if run.renew("rounds", run.folder.rounds()):
        warn("The corpus, the grammar or a setting has changed, so the rounds start again.")
    rounds = _Rounds(run)
    return _until_settled(rounds.each(), limit)._replace(doubtful=rounds.doubtful())


def _until_settled(rounds: Iterator[Round], limit: int) -> Report:
    done: list[Round] = []
    while True:
        last = next(rounds)
        before = done[-1] if last.round > 1 else None
        done.append(last)
        if before and last.accuracy is not None and before.accuracy is not None:
            if last.accuracy < before.accuracy:
                return Report(done, before.round, "the accuracy fell")
            if last.accuracy == before.accuracy:
                return Report(done, last.round, "the accuracy stayed the same")
        if last.changed is not None and last.changed < SETTLED:
            return Report(done, last.round, f"under {SETTLED}% of the tokens changed")
        if last.round == limit:
            return Report(done, last.round, "--rounds allows no more")


class _Rounds:
    def __init__(self, run: Run) -> None:
        self._run, self._folder, self._annotator, self._scorer = run, run.folder, run.annotator, run.scorer

    def each(self) -> Iterator[Round]:
        """Run each round only when it is asked for."""
        if self._scorer:
            yield Round(0, None, None, *_figures(self._scorer.score(None)))
        for number in count(1):
            tokens, ambiguous, changed = self._complete(number)
            figures = _figures(self._scorer.score(self._model(number))) if self._scorer else ()
            yield Round(
                number,
                100 * ambiguous / tokens,
                None if changed is None else 100 * changed / tokens,
                *figures,
            )

    def doubtful(self) -> list[Ambiguity]:
        """Read the ambiguities on which the first round found that the grammar gives no lead."""
        return [Ambiguity(*row) for row in json.loads((self._folder.round(1) / _DOUBTFUL).read_bytes())]

    def _complete(self, number: int) -> Progress:
        """Make what is missing of a round."""
        place, is_first = self._folder.round(number), number == 1
        targets = {name: place / name for name in (tasks.CHOICES, tasks.ANNOTATED)}
        if all(path.exists() for path in (*targets.values(), *[place / _DOUBTFUL] * is_first)):
            warn(f"Round {number}: resumed.")
        else:
            warn(f"Round {number}: annotating.")
            blocks = self._annotate_first() if is_first else self._annotate(self._model(number - 1))
            self._folder.join(blocks, targets, keep=blocks is self._alone[0])
        if not is_whole(self._model(number)):
            # Without probabilities, an equal split would teach the model the analyser's ambiguity.
            self._run.harvest(
                targets[tasks.ANNOTATED], self._model(number), "skip" if is_first else "weighted"
            )
        before = None if is_first else self._folder.round(number - 1) / tasks.CHOICES
        return measure_progress(targets[tasks.CHOICES], before)

    @cached_property
    def _alone(self) -> tuple[list[Path], Evidence]:
        """The folders with the output of the grammar alone, and what it settled."""
        task = partial(tasks.run_grammar, annotator=self._annotator)
        folders, evidence, accounts = [], Evidence(), []
        for done in self._run.on_blocks(task, self._run.blocks, "Grammar"):
            folders.append(done.folder)
            accounts += done.result[0]
            evidence.update(done.result[1])
        tasks.report_problems(accounts, self._annotator.format_name)
        return folders, evidence

    def _annotate_first(self) -> list[Path]:
        folders, evidence = self._alone
        if self._run.job.grammar and not evidence.wins:
            warnings.warn(
                f"{self._run.job.grammar}: resolves no ambiguity in this text, so the rounds learn from "
                "unambiguous words alone. Check that it is written for these tags.",
                stacklevel=2,
            )
        self._folder.write_json(self._folder.round(1) / _DOUBTFUL, evidence.doubtful())
        presumed, distrusted = evidence.presumed(), evidence.distrusted()
        if not presumed and not distrusted:
            return folders
        task = partial(
            tasks.correct_bias, annotator=self._annotator, presumed=presumed, distrusted=distrusted
        )
        return self._on_output(task, "Correcting", presumed, distrusted)

    def _annotate(self, model: Path) -> list[Path]:
        task = partial(tasks.annotate, annotator=self._annotator, model=model)
        return self._on_output(task, "Annotating", model / INDEX)

    def _on_output(
        self, task: Callable[[tuple[Block, Path], Path], None], name: str, *inputs: object
    ) -> list[Path]:
        """Run a task on each block together with the grammar's output for it, and list the tasks' folders."""
        outputs = [folder / tasks.ANNOTATED for folder in self._alone[0]]
        work = list(zip(self._run.blocks, outputs, strict=True))
        return [done.folder for done in self._run.on_blocks(task, work, name, *inputs)]

    def _model(self, number: int) -> Path:
        return self._folder.round(number) / "model"


def _figures(tally: MatchCounts) -> tuple[float, ...]:
    return tally.accuracy, tally.recall, tally.precision
