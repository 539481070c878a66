"""What a lexicogram holds.

It is about one lemma, or about two when it shows their difference. A tuple has one item for each of them.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

from cgstream.errors import InputError, check_choice
from harvest.model.schema import PREPOSITION_PREFIX
from harvest.views.lexicogram.sentences import Sentence

Role = Literal["head", "dependent"]  # what the lemma is in the dep-grams of a column
Side = Literal["first", "both", "second"]  # which lemma a collocate goes with

SIDES: tuple[Side, ...] = ("first", "both", "second")
SORTS = {"score": "score", "log_dice": "logDice", "count": "count"}  # fields of `Use`, and their names
MAX_TOP = 1000


@dataclass(frozen=True)
class Use:
    """A dep-gram of the lemma and a collocate. `example` is an id in the model's `examples`."""

    count: int
    score: float
    log_dice: float
    example: int
    lemma_at: int
    collocate_at: int


@dataclass(frozen=True)
class Collocate:
    """A word in a column. Of its `uses`, `lead` is the one that ranks it and has to pass the thresholds."""

    lemma: str
    pos: str
    side: Side
    lead: Use
    uses: tuple[Use | None, ...]


@dataclass(frozen=True)
class Slot:
    """A relation of one lemma: its tokens, how many have a semantic class, and each class's percentage."""

    tokens: int
    classed: int
    shares: dict[str, int]


@dataclass(frozen=True)
class Column:
    """A relation. `candidates` are its first collocates in any order and at any count threshold, by score."""

    role: Role
    relation: str
    slots: tuple[Slot, ...]
    candidates: list[Collocate]

    @property
    def tokens(self) -> int:
        return sum(slot.tokens for slot in self.slots)

    @cached_property
    def highest_count(self) -> int:
        return max(use.count for each in self.candidates for use in each.uses if use)

    @property
    def is_phrase(self) -> bool:
        return self.relation.startswith(PREPOSITION_PREFIX)


class Neighbour(NamedTuple):
    """A similar lemma, and the collocates that do most to make it so."""

    lemma: str
    similarity: float
    shared: list[str]


@dataclass(frozen=True)
class PosProfile:
    """One part of speech. `omitted` names the relations that were too rare to get a column."""

    pos: str
    counts: tuple[float, ...]
    columns: list[Column]
    omitted: list[str]
    similar: tuple[list[Neighbour], ...]

    @property
    def candidates(self) -> list[Collocate]:
        return [each for column in self.columns for each in column.candidates]


@dataclass(frozen=True)
class Thresholds:
    """Which collocates are shown, and in what order."""

    min_score: float
    min_count: int
    top: int
    sort: str = "score"

    def __post_init__(self) -> None:
        check_choice("--sort", self.sort, SORTS)
        if not 0 <= self.min_score < math.inf:
            raise InputError(f"--min-score is {self.min_score}. Give a number from 0 to 10.")
        if not 0 <= self.min_count < 2**63:
            raise InputError(f"--min-count is {self.min_count}. Give a count, such as 2.")
        if not 1 <= self.top <= MAX_TOP:
            raise InputError(f"--top is {self.top}. Give a number from 1 to {MAX_TOP}.")

    def select(self, candidates: Iterable[Collocate]) -> list[Collocate]:
        """The first `top` of each side that pass. page.js does the same in the browser."""
        passed = [c for c in candidates if c.lead.score >= self.min_score and c.lead.count >= self.min_count]
        ranked = self.ranked(passed)
        return [each for side in SIDES for each in [c for c in ranked if c.side == side][: self.top]]

    def ranked(self, candidates: Iterable[Collocate]) -> list[Collocate]:
        """Highest first. Ties keep their order, which is by score."""
        return sorted(candidates, key=lambda each: -getattr(each.lead, self.sort))


@dataclass(frozen=True)
class Article:
    """All that the views show. `sentences` has the examples by id."""

    lemmas: tuple[str, ...]
    model: str
    tokens: int
    thresholds: Thresholds
    entries: list[PosProfile]
    sentences: dict[int, Sentence]
