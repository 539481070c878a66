"""A review under way: what has been answered, and what is asked now."""

from collections.abc import Iterable
from typing import NamedTuple

from pipelines.review.answer_file import NONE, SKIP, Answer, AnswerFile, read_answers
from pipelines.review.placing import Placed, place_answers, warn_of_lost
from pipelines.review.pool import Pool
from pipelines.review.questions import Question
from pipelines.review.readings import Option

_LATELY = 50  # answers


class Agreement(NamedTuple):
    """Of the `latest` answers that chose a reading, how many the model had guessed."""

    agreed: int
    latest: int


class Review:
    """The `answers` of a file that fit a pool, in order. Those that are `lost` stay in the file."""

    def __init__(self, pool: Pool, file: AnswerFile) -> None:
        self.pool, self.file = pool, file
        self.answers, self.lost = place_answers(read_answers(file.path), pool)
        warn_of_lost(file.path, self.lost)

    @property
    def count(self) -> int:
        """The answers, `none` among them, but not the skips."""
        return sum(each.answer.choice != SKIP for each in self.answers)

    @property
    def agreement(self) -> Agreement:
        verdicts = [each.answer.has_agreed for each in self.answers if each.answer.has_agreed is not None]
        return Agreement(sum(verdicts[-_LATELY:]), len(verdicts[-_LATELY:]))

    def first_open(self, questions: Iterable[Question]) -> Question | None:
        """The first of some questions that has no answer yet."""
        answered = {each.place for each in self.answers}
        return next((question for question in questions if question.place not in answered), None)

    def record(self, question: Question, choice: Option | str) -> None:
        """Put an answer on disk. `choice` is one of the word's options, `NONE` or `SKIP`."""
        before, word, after = self.pool.in_context(question.place)
        rejected = tuple(each.text for each in self.pool.options(question.place) if each != choice)
        if isinstance(choice, Option):
            has_agreed = None if question.guess is None else question.guess == choice.key
            answer, right = Answer(word, choice.text, before, after, has_agreed, rejected), choice.key
        else:
            answer, right = Answer(word, choice, before, after, None, rejected * (choice == NONE)), None
        self.file.add(answer)
        self.answers.append(Placed(answer, question.place, right))

    def undo(self) -> Placed:
        """Take the last answer out of the file, and give it."""
        self.file.remove(self.answers[-1].answer)
        return self.answers.pop()
