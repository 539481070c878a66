"""Run the rounds of a bootstrap, until nothing improves."""

import json
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from typing import NamedTuple

from cgeval.tally import MatchCounts
from cgstream.commandline.console import warn
from cgstream.commandline.programs import DEFAULT_TIMEOUT
from cgstream.errors import InputError
from cgstream.tagsets.loading import load_tagset
from cgstream.tagsets.tagset import Tagset
from harvest.build import harvest
from harvest.model.manifest import FORMAT_VERSION, check_files, read_manifest
from harvest.model.settings import Scoring
from harvest.read.sources import Corpus, matches
from harvest.run.resources import plan_resources
from pipelines.bootstrap.annotator import Annotator
from pipelines.bootstrap.folder import Folder, open_folder
from pipelines.bootstrap.measures import Progress, Scorer, measure_progress
from pipelines.bootstrap.texts import Analyser, Stream, analyse, read_analysed

# Changes never reach 0. Below this percentage, further rounds gained nothing in cross-validation.
SETTLED = 0.5


@dataclass(frozen=True)
class Job:
    """A bootstrap's inputs and settings. `test` and `gold` come together."""

    corpora: Sequence[Corpus]
    grammar: Path
    analyser: Analyser | None = None
    test: Path | None = None
    gold: Path | None = None
    encoding: str | None = None
    tagset: str | Path | None = None
    classes: Path | None = None
    min_count: int = Scoring.min_count
    timeout: float = DEFAULT_TIMEOUT
    jobs: int | None = None
    memory: str | None = None


class Round(NamedTuple):
    """One row of the report. Round 0 is the grammar alone. All but the number are percentages."""

    round: int
    ambiguous: float | None = None
    changed: float | None = None
    accuracy: float | None = None
    recall: float | None = None
    precision: float | None = None


class Report(NamedTuple):
    """The rounds that were run, the number of the one whose model is the result, and why they ended."""

    rounds: list[Round]
    chosen: int
    stopped: str


def run_rounds(job: Job, rounds: int, out: Path) -> Report:
    """Run up to so many rounds into the folder `out`, reusing those that it already holds."""
    plan_resources(job.jobs, job.memory, None)  # refuses a bad size now, not after the first round
    inputs = [path for corpus in job.corpora for name in corpus.paths for path in matches(Path(name))]
    inputs += filter(None, (job.grammar, job.test, job.gold, job.classes))
    with open_folder(out, inputs) as folder:
        report = _until_settled(_Run(job, folder).rounds(), rounds)
        folder.choose(report.chosen)
        folder.write_json(folder.report, report._asdict() | {"rounds": [r._asdict() for r in report.rounds]})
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
    def __init__(self, job: Job, folder: Folder) -> None:
        self._job, self._folder = job, folder
        self._annotator = Annotator(job.grammar, job.encoding, folder.scratch, job.timeout)
        self._scorer = None
        if job.test and job.gold:
            self._scorer = Scorer(job.test, job.gold, job.tagset, job.encoding, folder.scratch)
        settings = [job.tagset and load_tagset(job.tagset).definition, job.classes, job.min_count]
        if job.analyser:
            self._corpus = analyse(job.corpora, job.analyser, folder, job.timeout)
        else:
            self._corpus = read_analysed(job.corpora, folder.scratch / "corpus")
        inputs = [FORMAT_VERSION, self._corpus.path, self._annotator.grammar, *settings]
        if folder.renew("rounds", inputs, folder.rounds()):
            warn("The corpus, the grammar or a setting has changed, so the rounds start again.")

    def rounds(self) -> Iterator[Round]:
        """The next round is run when it is asked for."""
        if self._scorer:
            yield Round(0, None, None, *_figures(self._scorer.score(self._annotator, None)))
        for number in count(1):
            tokens, ambiguous, changed = self._complete(number)
            figures = (
                _figures(self._scorer.score(self._annotator, self._model(number))) if self._scorer else ()
            )
            yield Round(
                number,
                100 * ambiguous / tokens,
                None if changed is None else 100 * changed / tokens,
                *figures,
            )

    def _complete(self, number: int) -> Progress:
        """Make what is missing of a round."""
        annotated, model, is_first = self._annotated(number), self._model(number), number == 1
        record = self._folder.round(number) / "progress.json"
        if annotated.path.exists():
            warn(f"Round {number}: resumed.")
        else:
            warn(f"Round {number}: annotating.")
            with self._folder.creating(annotated.path) as draft:
                self._annotator.annotate(self._corpus, None if is_first else self._model(number - 1), draft)
        if not _is_whole(model):
            # Without probabilities, an equal split would teach the model the analyser's ambiguity.
            self._harvest(annotated, model, "skip" if is_first else "weighted")
        with suppress(FileNotFoundError, ValueError, TypeError):
            return Progress(**json.loads(record.read_bytes()))
        tagset = Tagset(read_manifest(model).counting.tagset)
        progress = measure_progress(annotated, None if is_first else self._annotated(number - 1), tagset)
        self._folder.write_json(record, progress._asdict())
        return progress

    def _harvest(self, annotated: Stream, model: Path, ambiguous: str) -> None:
        job = self._job
        harvest(
            [Corpus([annotated.path], annotated.format.name)],
            model,
            tagset=job.tagset,
            encoding=job.encoding,
            classes=job.classes,
            ambiguous=ambiguous,
            min_count=job.min_count,
            jobs=job.jobs,
            memory=job.memory,
            progress=True,
        )

    def _annotated(self, number: int) -> Stream:
        return self._corpus._replace(path=self._folder.round(number) / "annotated")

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
