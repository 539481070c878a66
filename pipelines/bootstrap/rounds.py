"""Run the rounds of a bootstrap, until nothing improves."""

import json
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import count
from pathlib import Path
from typing import NamedTuple, TypeVar

from tqdm import tqdm

from cgeval.tally import MatchCounts
from cgstream.commandline.console import warn
from cgstream.errors import InputError
from cgstream.programs.pipe import Pipe
from cgstream.programs.process import DEFAULT_TIMEOUT
from cgstream.tagsets.loading import load_tagset
from cgtune.grammar.runnable import runnable_grammar, tests_our_tags
from harvest.build import harvest
from harvest.model.manifest import FORMAT_VERSION, INDEX, check_files, read_manifest
from harvest.model.settings import Scoring
from harvest.read.sources import Corpus
from harvest.run.resources import plan_resources
from pipelines.blocks.inputs import files_read
from pipelines.blocks.workers import Done, Workers, open_workers
from pipelines.bootstrap import tasks
from pipelines.bootstrap.annotator import Annotator
from pipelines.bootstrap.evidence import Ambiguity, Evidence
from pipelines.bootstrap.folder import Folder, open_folder
from pipelines.bootstrap.measures import Progress, Scorer, measure_progress
from pipelines.bootstrap.raw import analyse
from pipelines.bootstrap.texts import cut_corpus

_Work = TypeVar("_Work")
_Result = TypeVar("_Result")

_DOUBTFUL = "doubtful.json"
_HARVEST_BLOCK_SIZE = 4 << 20  # small, since the workers keep their memory while a round is harvested
# Changes never reach 0. Below this percentage, further rounds gained nothing in cross-validation.
SETTLED = 0.5


@dataclass(frozen=True)
class Job:
    """A bootstrap's inputs and settings. `test` and `gold` come together."""

    corpora: Sequence[Corpus]
    grammar: Path
    analyser: Pipe | None = None
    test: Path | None = None
    gold: Path | None = None
    encoding: str | None = None
    tagset: str | Path | None = None
    classes: Path | None = None
    min_count: int = Scoring.min_count
    timeout: float = DEFAULT_TIMEOUT
    jobs: int | None = None
    memory: str | None = None
    cluster: str | None = None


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


def run_rounds(job: Job, rounds: int, out: Path) -> Report:
    """Run up to so many `rounds` of `job` into the folder `out`, reusing those that it already holds."""
    resources = plan_resources(
        job.jobs, job.memory, None
    )  # refuses a bad size now, not after the first round
    inputs = files_read(
        job.corpora, pipes=[job.analyser], grammar=job.grammar, tagsets=[job.tagset], classes=job.classes
    )
    inputs += filter(None, (job.test, job.gold))
    with (
        open_folder(out, inputs) as folder,
        open_workers(folder.blocks, resources.jobs, job.cluster) as workers,
    ):
        run = _Run(job, folder, workers)
        report = _until_settled(run.rounds(), rounds)._replace(doubtful=run.doubtful())
        folder.choose(report.chosen)
        rows = {name: [row._asdict() for row in getattr(report, name)] for name in ("rounds", "doubtful")}
        folder.write_json(folder.report, report._asdict() | rows)
    return report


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


class _Run:
    def __init__(self, job: Job, folder: Folder, workers: Workers) -> None:
        self._job, self._folder, self._workers = job, folder, workers
        grammar = runnable_grammar(job.grammar, job.encoding, folder.scratch)
        workers.check(["vislcg3"])
        corpora = job.corpora
        if job.analyser:
            workers.check(job.analyser.programs())
            corpora = [Corpus([analyse(corpora, job.analyser, folder, workers, job.timeout)])]
        self._blocks, format_name, detected = cut_corpus(corpora, folder.scratch)
        tagset = json.dumps(load_tagset(job.tagset or detected).definition)
        self._annotator = Annotator(format_name, tagset, grammar, tests_our_tags(grammar), job.timeout)
        workers.check([self._annotator.engine.program])
        self._scorer = None
        if job.test and job.gold:
            self._scorer = Scorer(job.test, job.gold, self._annotator, job.tagset, job.encoding)
        self._settings = [format_name, tagset, grammar]
        inputs = [
            FORMAT_VERSION,
            [block.path for block in self._blocks],
            self._settings,
            job.classes,
            job.min_count,
        ]
        if folder.renew("rounds", inputs, folder.rounds()):
            warn("The corpus, the grammar or a setting has changed, so the rounds start again.")

    def rounds(self) -> Iterator[Round]:
        """The next round is run when it is asked for."""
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
        """What the first round found of the grammar."""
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
        if not _is_whole(self._model(number)):
            # Without probabilities, an equal split would teach the model the analyser's ambiguity.
            self._harvest(targets[tasks.ANNOTATED], self._model(number), "skip" if is_first else "weighted")
        before = None if is_first else self._folder.round(number - 1) / tasks.CHOICES
        return measure_progress(targets[tasks.CHOICES], before)

    @cached_property
    def _alone(self) -> tuple[list[Path], Evidence]:
        """The folders with the output of the grammar alone, which runs once, and what it settled."""
        task = partial(tasks.run_grammar, annotator=self._annotator)
        folders, evidence, accounts = [], Evidence(), []
        for done in self._run(task, self._blocks, "grammar"):
            folders.append(done.folder)
            accounts += done.result[0]
            evidence.update(done.result[1])
        tasks.report_problems(accounts, self._annotator.format_name)
        return folders, evidence

    def _annotate_first(self) -> list[Path]:
        folders, evidence = self._alone
        if not evidence.wins:
            warn(
                f"{self._job.grammar}: resolves no ambiguity in this text, so the rounds learn from "
                "unambiguous words alone. Check that it is written for these tags."
            )
        self._folder.write_json(self._folder.round(1) / _DOUBTFUL, evidence.doubtful())
        if not (presumed := evidence.presumed()):
            return folders
        task = partial(tasks.presume, annotator=self._annotator, presumed=presumed)
        files = [folder / tasks.ANNOTATED for folder in folders]
        return [done.folder for done in self._run(task, files, "presumed", presumed)]

    def _annotate(self, model: Path) -> list[Path]:
        task = partial(tasks.annotate, annotator=self._annotator, model=model)
        work = [
            (block, folder / tasks.ANNOTATED)
            for block, folder in zip(self._blocks, self._alone[0], strict=True)
        ]
        return [done.folder for done in self._run(task, work, "annotated", model / INDEX)]

    def _run(
        self, task: Callable[[_Work, Path], _Result], blocks: Sequence[_Work], *inputs: object
    ) -> Iterable[Done[_Result]]:
        done = self._workers.run(task, blocks, [self._settings, *inputs])
        return tqdm(done, total=len(blocks), unit=" blocks", leave=False, disable=None)

    def _harvest(self, annotated: Path, model: Path, ambiguous: str) -> None:
        job = self._job
        harvest(
            [Corpus([annotated], self._annotator.format_name)],
            model,
            tagset=job.tagset,
            encoding=job.encoding,
            classes=job.classes,
            ambiguous=ambiguous,
            min_count=job.min_count,
            jobs=job.jobs,
            memory=job.memory,
            block_size=_HARVEST_BLOCK_SIZE,
            cluster=job.cluster,
            progress=True,
        )

    def _model(self, number: int) -> Path:
        return self._folder.round(number) / "model"


def _figures(tally: MatchCounts) -> tuple[float, ...]:
    return tally.accuracy, tally.recall, tally.precision


def _is_whole(model: Path) -> bool:
    try:
        manifest = read_manifest(model)
        check_files(model, manifest, manifest.files)
    except InputError:
        return False
    return True
