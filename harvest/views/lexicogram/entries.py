"""What a lexicogram holds.

It is about one lemma, or about two when it shows their difference. A tuple has one item for each of them.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal, NamedTuple

from cgstream.errors import InputError, check_choice
from harvest.model.schema import PREPOSITION_PREFIX
from harvest.views.dictionary import Headword
from harvest.views.headwords import Role
from harvest.views.lexicogram.examples import Example

Side = Literal["first", "both", "second"]  # which lemma a collocate goes with

SIDES: tuple[Side, ...] = ("first", "both", "second")
SORTS = {"score": "score", "log_dice": "logDice", "count": "count"}  # fields of `Use`, and their names
MAX_TOP = 1000

_MIN_CLASSED = 0.2  # of a relation's tokens. Among adverbials, only the odd noun has a class.


@dataclass(frozen=True)
class Use:
    """A dep-gram of the lemma and a collocate. Its examples are found by `pair_id`."""

    count: int
    score: float
    log_dice: float
    pair_id: int


@dataclass(frozen=True)
class Collocate:
    """A word in a column. Of its `uses`, `lead` is the one that ranks it and has to pass the thresholds."""

    lemma: str
    pos: str
    side: Side
    lead: Use
    uses: tuple[Use | None, ...]


class ClassShare(NamedTuple):
    """A semantic class in a relation: its percentage, as in the relational tags, and its tokens there."""

    code: str
    percent: int
    tokens: int


@dataclass(frozen=True)
class Slot:
    """A relation of one lemma: its tokens, how many of them have a semantic class, and those classes."""

    tokens: int
    classed: int
    classes: list[ClassShare]


@dataclass(frozen=True)
class Column:
    """A relation, in which the lemma is the head or the dependent.

    Attributes:
        size: How many collocates the model has here.
        passing: How many of those pass the thresholds.
        longest_list: The most that pass on one side of a difference. For one lemma it equals `passing`.
        highest_count: The count of the commonest collocate.
        candidates: The collocates that were read, by falling score. `Thresholds.select` gives those to show.
    """

    role: Role
    relation: str
    slots: tuple[Slot, ...]
    size: int
    passing: int
    longest_list: int
    highest_count: int
    candidates: list[Collocate]

    @property
    def tokens(self) -> int:
        return sum(slot.tokens for slot in self.slots)

    @property
    def is_phrase(self) -> bool:
        return self.relation.startswith(PREPOSITION_PREFIX)


class Neighbour(NamedTuple):
    """A similar lemma, and the collocates that do most to make it so."""

    lemma: str
    similarity: float
    shared: list[str]


@dataclass(frozen=True)
class Entry:
    """The lexicogram of one part of speech.

    Attributes:
        omitted: The columns of the rarer relations, which are only named.
        phrasal_verbs: The verbs that consist of this one and a particle, if they pass the count threshold.
        base_verbs: For a phrasal verb, the verb without its particle.
    """

    pos: str
    counts: tuple[float, ...]
    columns: list[Column]
    omitted: list[Column]
    similar: tuple[list[Neighbour], ...]
    phrasal_verbs: list[Headword]
    base_verbs: list[Headword]

    @property
    def omitted_relations(self) -> list[str]:
        return sorted({column.relation for column in self.omitted})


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

    def passes(self, collocate: Collocate) -> bool:
        return collocate.lead.score >= self.min_score and collocate.lead.count >= self.min_count

    def select(self, candidates: Iterable[Collocate]) -> list[Collocate]:
        """Return the first `top` of each side that pass. standalone.js does the same in the browser."""
        ranked = self.ranked(filter(self.passes, candidates))
        return [each for side in SIDES for each in [c for c in ranked if c.side == side][: self.top]]

    def ranked(self, candidates: Iterable[Collocate]) -> list[Collocate]:
        """Sort by the measure, highest first. Ties keep their order, which is by score."""
        return sorted(candidates, key=lambda each: -getattr(each.lead, self.sort))


@dataclass(frozen=True)
class Article:
    """All that the terminal, the page and the JSON show.

    Attributes:
        model: The name of the model's folder.
        tokens: The size of its corpus.
        weighting: What the class shares sum, `score` or `count`; None if no noun has a class.
        examples: A sentence for each `Use`, by its `pair_id`.
        capitalized: The lemmas, with their part of speech, that a page writes with a capital.
    """

    lemmas: tuple[str, ...]
    model: str
    tokens: int
    weighting: str | None
    thresholds: Thresholds
    entries: list[Entry]
    examples: dict[int, Example]
    capitalized: frozenset[tuple[str, str]]

    @property
    def is_difference(self) -> bool:
        return len(self.lemmas) > 1

    def spelt_lemmas(self, pos: str) -> list[str]:
        return [lemma.capitalize() if (lemma, pos) in self.capitalized else lemma for lemma in self.lemmas]

    def shows_classes(self, slot: Slot) -> bool:
        """Tell whether a relation's classes say enough about it to be shown to a reader."""
        return bool(self.weighting and slot.classes) and slot.classed >= _MIN_CLASSED * slot.tokens

    @property
    def columns(self) -> list[Column]:
        return [column for entry in self.entries for column in entry.columns]
