"""Learn weights from answers."""

import warnings
from collections.abc import Iterable
from os import PathLike
from pathlib import Path
from typing import NamedTuple

import numpy as np

from cgeval.readings import ReadingKey
from cgstream.errors import InputError
from cgstream.programs.process import DEFAULT_TIMEOUT
from cgstream.tokens import Problem
from enrich.choice.features import ANY, COUNTS, GRAMMAR, LEMMA, LOG_FC_KEPT, REMOVED
from enrich.choice.weights import Weights
from enrich.choice.words import WordReader
from harvest.model.index import Index
from harvest.model.publishing import Workspace, workspace
from harvest.model.weights import publish_with_weights, read_weights
from pipelines.review.answer_file import read_answers
from pipelines.review.placing import Placed, place_answers, warn_of_lost
from pipelines.review.pool import Pool, read_pool
from pipelines.training.examples import training_example
from pipelines.training.learner import Prior, learn

# With no answers it trusts the counts and the grammar. Cross-validation on the train parts chose the values.
ANSWERS = Prior(
    std=0.35,
    template_stds={COUNTS: 0.1, LEMMA: 0.7, "-2": 0.2, "+2": 0.2},
    beliefs={(COUNTS, ANY, LOG_FC_KEPT): (0.5, 0.1), (GRAMMAR, ANY, REMOVED): (-3, 1)},
    min_uses=1,
)


class AnswerTraining(NamedTuple):
    """Of the file's `answers`, those that `taught` a reading. `lost` has each that did not find its word.

    `weights` is the number that were learnt.
    """

    answers: int
    taught: int
    lost: list[Problem]
    weights: int


class Trainer:
    """Learns weights from answers about a `pool`, on top of the counts of a `model`.

    With `keep_weights`, the answers correct the model's own weights. Otherwise they replace them, as they
    must where those may have come from the same answers.
    """

    def __init__(self, pool: Pool, model: Path, *, keep_weights: bool = False) -> None:
        self.pool, self.model, self.keep_weights = pool, model, keep_weights
        self.index = Index(model)
        self.reader = WordReader(self.index)
        self._start = read_weights(model) if keep_weights and self.index.has_weights else None

    def learn(self, answers: Iterable[Placed]) -> Weights:
        """Fit weights to some answers. Of two for one word, the later holds."""
        pool, rights = self.pool, right_readings(answers)
        # The learner needs a sentence, even if it teaches nothing.
        numbers = np.unique(pool.sentences_at(np.array([*rights] or pool.ambiguous[:1])))
        keys = ([rights[place]] if place in rights else () for place in pool.places_in(numbers).tolist())
        example = training_example(self.reader, pool.sentences(numbers), keys)
        return learn([example], ANSWERS, with_grammar=pool.is_trace, start=self._start)

    def publish(self, answers: Iterable[Placed], work: Workspace) -> int:
        """Write the model with the weights that some answers give, and return the number of weights."""
        table = self.learn(answers).table
        publish_with_weights(work, self.model, table)
        return len(table)


def train_on_answers(
    cohorts: str | PathLike[str],
    answers: str | PathLike[str],
    out: str | PathLike[str],
    *,
    model: str | PathLike[str],
    grammar: str | PathLike[str] | None = None,
    encoding: str | None = None,
    timeout: float = DEFAULT_TIMEOUT,
) -> AnswerTraining:
    """Learn weights from the answers of a review, and write a model that has them.

    Args:
        cohorts: The analyser's output for the reviewed text. It may be a grammar's trace.
        answers: The file of answers.
        out: The folder of the new model. It may be `model`.
        model: The model whose counts the weights build on. Any weights that it has are replaced.
        grammar: A CG-3 grammar, as text or compiled, whose verdicts become evidence.
        encoding: That of the text and the grammar, if it is not Unicode.
        timeout: The seconds for which the grammar may be idle.
    """
    given = read_answers(Path(answers))
    with workspace(Path(out)) as work:
        index = open_counts(Path(model))
        pool = read_pool(Path(cohorts), index, Path(grammar) if grammar else None, encoding, timeout)
        placed, lost = place_answers(given, pool)
        warn_of_lost(Path(answers), lost)
        if lost and not placed:
            raise InputError(f"no answer fits {pool.name}. Give the text that was reviewed.", answers)
        taught = len(right_readings(placed))
        if not taught:
            cause = "has no answer that names a reading, so no model is written."
            raise InputError(f"{cause} Answer some questions with: cgharvest review", answers)
        weights = Trainer(pool, Path(model)).publish(placed, work)
    return AnswerTraining(len(given), taught, lost, weights)


def open_counts(model: Path) -> Index:
    """Open the model that answers build on, and warn if it has weights, since they play no part.

    Args:
        model: The model's folder.
    """
    index = Index(model)
    if index.has_weights:
        cause = "only its counts are used. Its weights are learnt anew, from the answers alone."
        warnings.warn(f"{model}: {cause}", stacklevel=2)
    return index


def right_readings(answers: Iterable[Placed]) -> dict[int, ReadingKey]:
    """Map each word's place to the reading that its last answer names, unless that is `none` or `skip`."""
    latest = {each.place: each.right for each in answers}
    return {place: right for place, right in latest.items() if right}
