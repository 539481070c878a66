"""What a grammar chooses between: readings or, where the gold standard has them, readings with a function."""

from collections.abc import Collection, Iterable
from typing import NamedTuple

from cgeval.readings import ReadingKey, reading_key
from cgstream.tagsets.tagset import Tagset
from cgstream.tokens import Reading


class Answer(NamedTuple):
    """A reading with one of its `@` tags, or with none if it has none or they are not judged."""

    reading: ReadingKey
    function: str = ""


def answers_of(readings: Iterable[Reading], tagset: Tagset, *, by_function: bool) -> list[Answer]:
    """List the distinct answers that some readings give, in their order."""
    answers = (
        Answer(reading_key(reading, tagset), function)
        for reading in readings
        for function in (by_function and tagset.analyse(reading).functions) or ("",)
    )
    return list(dict.fromkeys(answers))


def has_functions(answers: Iterable[Answer]) -> bool:
    return any(answer.function for answer in answers)


def could_be_right(answer: Answer, gold: Collection[Answer]) -> bool:
    """Tell whether an answer is right, or is the right reading before a rule has given it a function."""
    return answer in gold or (not answer.function and any(answer.reading == right.reading for right in gold))
