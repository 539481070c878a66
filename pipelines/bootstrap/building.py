"""Build a folder's model from the best teacher at hand, and from the answers that the folder has."""

import shutil
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from cgstream.errors import InputError
from harvest.model.index import Index
from harvest.model.publishing import workspace
from harvest.run.resources import plan_resources
from pipelines.blocks.workers import open_workers
from pipelines.bootstrap.folder import Folder, open_folder
from pipelines.bootstrap.job import Job, Run
from pipelines.bootstrap.rounds import DEFAULT_ROUNDS, Report, run_rounds
from pipelines.bootstrap.teachers import learn_from_parser, learn_from_tagger, working_tagger
from pipelines.review.answer_file import read_answers
from pipelines.review.placing import Placed, place_answers, warn_of_lost
from pipelines.review.pool import read_pool
from pipelines.review.training import Trainer, right_readings


class Outcome(NamedTuple):
    """What a bootstrap learnt from.

    Attributes:
        teacher: `parser`, `tagger` or `grammar`.
        tokens: The number of tokens that the model counts.
        rounds: The report on the rounds, which run only if the grammar teaches.
        accuracy: That of another teacher's model on the test text, if there is one.
        answers: The number of answers from a review that the model has learnt from too.
    """

    teacher: str
    tokens: int
    rounds: Report | None = None
    accuracy: float | None = None
    answers: int = 0


def run_bootstrap(job: Job, out: Path, rounds: int | None = None) -> Outcome:
    """Build the model `out/model`, reusing what the folder `out` holds of an earlier run.

    Args:
        job: The inputs and settings.
        out: The folder.
        rounds: The most rounds to run, if the grammar alone teaches.
    """
    jobs = plan_resources(job.jobs, job.memory, None).jobs  # refuses a bad size before any work
    with open_folder(out, job.files()) as folder:
        answers = read_answers(folder.answers) if folder.answers.exists() else {}
        with open_workers(folder.blocks, jobs, job.cluster) as workers:
            run = Run(job, folder, workers)
            base, outcome = _learn(run, rounds)
            run.keep_trace()
        folder.choose(base)
        trainer, placed = None, list[Placed]()
        if answers:
            trainer = open_trainer(folder)
            placed, lost = place_answers(answers, trainer.pool)
            warn_of_lost(folder.answers, lost)
        outcome = outcome._replace(answers=publish_model(folder, trainer, placed))
        folder.write_json(folder.report, _as_json(outcome))
    return outcome


def open_trainer(folder: Folder) -> Trainer:
    """Read the trace and the model that a review of the folder builds on."""
    if not folder.base or not folder.trace.is_file():
        cause = "has no trace and model to review yet. Run its bootstrap command again."
        raise InputError(cause, folder.path)
    return Trainer(read_pool(folder.trace, Index(folder.base)), folder.base, keep_weights=True)


def publish_model(folder: Folder, trainer: Trainer | None, answers: Sequence[Placed]) -> int:
    """Write the folder's model, and return the number of answers that it has learnt from."""
    assert folder.base
    taught = len(right_readings(answers))
    with workspace(folder.model) as work:
        if trainer and taught:
            trainer.publish(answers, work)
        else:
            shutil.copytree(folder.base, work.draft, dirs_exist_ok=True)
            work.publish()
    return taught


def _learn(run: Run, rounds: int | None) -> tuple[Path, Outcome]:
    tagger = None if run.job.parser else working_tagger(run)
    if not tagger and not run.job.parser:
        report = run_rounds(run, rounds or DEFAULT_ROUNDS)
        model = run.folder.round(report.chosen) / "model"
        return model, Outcome("grammar", Index(model).tokens, report)
    teacher = "tagger" if tagger else "parser"
    if rounds:
        warnings.warn(
            f"--rounds is not used, since the {teacher} teaches better than rounds do.", stacklevel=2
        )
    model = learn_from_tagger(run, tagger) if tagger else learn_from_parser(run)
    accuracy = run.scorer.score_choices(model) if run.scorer else None
    return model, Outcome(teacher, Index(model).tokens, accuracy=accuracy)


def _as_json(outcome: Outcome) -> dict[str, object]:
    figures = {name: value for name, value in outcome._asdict().items() if value is not None}
    if report := outcome.rounds:
        figures |= report._asdict()
        figures["rounds"] = [row._asdict() for row in report.rounds]
        figures["doubtful"] = [row._asdict() for row in report.doubtful]
    return figures
