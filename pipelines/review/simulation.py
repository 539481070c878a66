"""Answer a review's questions from a gold standard, to measure what answers gain."""

from collections.abc import Collection, Iterable
from pathlib import Path

import numpy as np
from tqdm import tqdm

from cgeval.alignment import counterparts
from cgeval.gold import GoldStandard
from cgeval.readings import ReadingKey
from cgstream.commandline.console import warn_of_problems
from cgstream.errors import InputError
from cgstream.reading import read_document
from pipelines.review.answer_file import NONE
from pipelines.review.pool import Pool
from pipelines.review.progress import Review
from pipelines.review.questions import Question, Ranker
from pipelines.review.readings import Option
from pipelines.review.training import Trainer

_BATCH = 10  # answers between two trainings. On the page, the learner is seldom so far behind.

Rights = dict[int, Collection[ReadingKey]]


def read_rights(gold: Path, pool: Pool, encoding: str | None = None) -> Rights:
    """Read the right readings of those ambiguous words of a pool that a gold standard has.

    Args:
        gold: The text of the pool, or part of it, with its right readings.
        pool: The text under review.
        encoding: That of the gold, if it is not Unicode.
    """
    document = read_document(gold, encoding=encoding)
    warn_of_problems(document.name, document.problems)
    keys = GoldStandard(document.tokens, tagset=pool.tagset).keys
    numbered = [token._replace(line=number) for number, token in enumerate(document.tokens)]
    partners = counterparts(pool.tokens(0, len(pool)), numbered)
    if 2 * sum(map(bool, partners)) < min(len(pool), len(keys)):
        raise InputError(f"is another text than {pool.name}. Give the gold for that text.", document.name)
    pairs = ((place, partners[place]) for place in pool.ambiguous.tolist())
    rights: Rights = {place: keys[partner.line] for place, partner in pairs if partner and keys[partner.line]}
    if not any(option.key in right for place, right in rights.items() for option in pool.options(place)):
        cause = f"has the right reading of no ambiguous cohort of {pool.name}. Give gold in the same tags."
        raise InputError(cause, document.name)
    return rights


def simulate(review: Review, trainer: Trainer, rights: Rights, limit: int | None) -> None:
    """Ask and answer until the file has `limit` answers, or no question is left.

    Args:
        review: The review, which may have answers already.
        trainer: Learns from the answers, between the questions.
        rights: What `read_rights` gives.
        limit: The number of answers to reach, `none` among them.
    """
    ranker = Ranker(trainer, np.array(list(rights), np.int64))
    limit = len(rights) if limit is None else limit
    with tqdm(initial=review.count, total=limit, desc="Answering", unit="", disable=None, leave=False) as bar:
        while review.count < limit:
            questions, is_whole = ranker.rank(review.answers)
            if is_whole and not questions:
                break
            batch = questions[: min(_BATCH - review.count % _BATCH, limit - review.count)]
            answer_from(rights, review, batch)
            bar.update(len(batch))


def answer_from(rights: Rights, review: Review, questions: Iterable[Question]) -> None:
    """Answer questions as the gold does, with `none` where its reading is not on offer.

    Args:
        rights: What `read_rights` gives.
        review: The review to add the answers to.
        questions: Questions about places in `rights`.
    """

    def choose(question: Question) -> Option | str:
        right = [each for each in review.pool.options(question.place) if each.key in rights[question.place]]
        return max(right, key=lambda option: option.key == question.guess) if right else NONE

    review.record({question: choose(question) for question in questions})
