"""What every reader yields: readings, tokens, and the units of text that hold them."""

from enum import IntEnum
from typing import NamedTuple


class Reading(NamedTuple):
    """A lemma and all its tags as a cohort would spell them. `subs` are its sub-readings, nearest first."""

    lemma: str
    tags: tuple[str, ...]
    subs: tuple["Reading", ...] = ()


class Token(NamedTuple):
    """A wordform with its live readings, and those that a trace shows as removed.

    `id` and `head` are the numbers of `#id->head`: `id` is 0 without them, and `head` is 0 for the root
    and None for an empty head or a self-loop. `line` is where the token starts in its file.
    """

    form: str
    readings: tuple[Reading, ...]
    removed: tuple[Reading, ...] = ()
    id: int = 0
    head: int | None = None
    line: int = 0


class Boundary(IntEnum):
    """How strongly the text after a token says that the sentence ends."""

    NONE = 0
    WEAK = 1  # a blank line or unfamiliar markup: running token numbers overrule it
    STRONG = 2  # </s> and its kin


class Problem(NamedTuple):
    """A malformed line. Within a unit `line` counts from 0, within a file from 1."""

    line: int
    cause: str


class Unit(NamedTuple):
    """The parse of a stretch of text that holds at most one token.

    `spans` has the start and end offset of the tags of each live reading, and `other_spans` those of
    sub-readings and removed readings, so that a filter can edit tags and leave every other byte alone.
    """

    token: Token | None
    boundary: Boundary = Boundary.NONE
    spans: tuple[tuple[int, int], ...] = ()
    other_spans: tuple[tuple[int, int], ...] = ()
    problems: tuple[Problem, ...] = ()


def malformed(line: int, text: str, cause: str) -> Problem:
    """Describe a problem, quoting the start of the offending text."""
    return Problem(line, f"{text.strip()[:60]!r} {cause}")


def as_written(form: str) -> str:
    """Spell a form as the text had it, without the `$` that VISL puts before punctuation."""
    return form[1:] if len(form) > 1 and form[0] == "$" and is_punctuation(form) else form


def is_punctuation(form: str) -> bool:
    """Whether a form has neither letter nor digit."""
    return not any(character.isalnum() for character in form)
