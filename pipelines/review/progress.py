"""A review under way: what has been answered, and what is asked now."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from pipelines.review.answer_file import NONE, SKIP, Answer, AnswerFile
from pipelines.review.placing import Placed, Placer, warn_of_lost
from pipelines.review.pool import Pool
from pipelines.review.questions import Question
from pipelines.review.readings import Option

_LATELY = 50  # answers


class Agreement(NamedTuple):
    """Of the `latest` answers that chose a reading, how many the model had guessed."""

    agreed: int
    latest: int


class Review:
    """The `answers` of a file that fit a pool, in order. Those that are `lost` stay in the file.

    Each word has one answer. Where the file has several for it, as after a merge, the last one holds.
    """

    def __init__(self, pool: Pool, file: AnswerFile) -> None:
        self.pool, self.file = pool, file
        self._placer = Placer(pool)
        self.reload()
        warn_of_lost(file.path, self.lost)

    def reload(self) -> None:
        """Take in any edits that were made to the file."""
        self.file.reload()
        self._placed, self.lost = self._placer.place_all(self.file.answers)
        latest = dict[int, Placed]()
        for each in reversed(self._placed):
            latest.setdefault(each.place, each)
        self.answers = list(reversed(latest.values()))

    @property
    def count(self) -> int:
        """The number of answers, `none` among them, but not the skips."""
        return sum(each.answer.choice != SKIP for each in self.answers)

    @property
    def agreement(self) -> Agreement:
        verdicts = [each.answer.has_agreed for each in self.answers if each.answer.has_agreed is not None]
        return Agreement(sum(verdicts[-_LATELY:]), len(verdicts[-_LATELY:]))

    def answer_at(self, place: int) -> Placed | None:
        """Return the answer for a word, if it has one."""
        return next((each for each in self.answers if each.place == place), None)

    def first_open(self, questions: Sequence[Question]) -> Question | None:
        """Return the first question whose word has not been answered in the same context."""
        asked, answered = (
            self.pool.contexts_at(np.array([each.place for each in side], np.int64))
            for side in (questions, self.answers)
        )
        still_open = np.flatnonzero(~np.isin(asked, answered))
        return questions[still_open[0]] if len(still_open) else None

    def record(self, choices: Mapping[Question, Option | str]) -> None:
        """Put answers on disk, in the place of any that their words had.

        Args:
            choices: For each question one of its word's options, `NONE` or `SKIP`.
        """
        places = {question.place for question in choices}
        for place in places:
            self._placer.remember(place)
        self._replace(places, [self._answer(question, choice) for question, choice in choices.items()])

    def remove(self, place: int) -> None:
        """Take a word's answer out of the file."""
        self._replace({place}, [])

    def _replace(self, places: set[int], answers: list[Answer]) -> None:
        self.reload()
        self.file.replace({each.answer for each in self._placed if each.place in places}, answers)
        self.reload()

    def _answer(self, question: Question, choice: Option | str) -> Answer:
        before, word, after = self.pool.in_context(question.place)
        rejected = tuple(each.text for each in self.pool.options(question.place) if each != choice)
        if isinstance(choice, Option):
            has_agreed = None if question.guess is None else question.guess == choice.key
            return Answer(word, choice.text, before, after, has_agreed, rejected)
        return Answer(word, choice, before, after, None, rejected if choice == NONE else ())
