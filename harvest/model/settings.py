"""The choices that shape a model: those fixed when counting, and those that can change afterwards."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from cgstream.errors import InputError, check_choice
from cgstream.folding import Folding
from cgstream.tagsets.tagset import Tagset

AMBIGUOUS = ("skip", "first", "split", "weighted")
WEIGHTINGS = ("score", "count")
MAX_EXAMPLES = 1_000_000

# Shares of a token are whole multiples of 1/PARTS_PER_TOKEN, so that sums are exact in any order.
# Every number up to 16 divides it.
PARTS_PER_TOKEN = 720_720

_SIZE = re.compile(r"\s*([0-9]+(?:\.[0-9]+)?)\s*(?:([KMGT])I?)?B?\s*", re.IGNORECASE)


class Rules(NamedTuple):
    """The rules by which a model's keys were made. The defaults are those of format 1.

    Attributes:
        folding: How a form or lemma became a key: `legacy`, `standard` or `turkic`.
        particle_verbs: Whether a verb with a particle is a headword of its own in the dep-grams.
        pronouns: Whether a personal pronoun keeps its identity there, where its lemma is a placeholder.
        dedupe: Whether a repeated sentence was counted once.
    """

    folding: str = Folding.LEGACY
    particle_verbs: bool = False
    pronouns: bool = False
    dedupe: bool = False


@dataclass(frozen=True)
class Counting:
    """What decides the counts. Models can be merged only if they agree on the first three fields.

    The last three are `Rules`, and so is the folding, which the tagset holds.
    """

    tagset: Mapping[str, Any]
    ambiguous: str = "skip"
    classes: str | None = None  # a digest of the table given with --classes
    examples: int = 1  # the most sentences kept for a dep-gram
    dedupe: bool = False
    particle_verbs: bool = True
    pronouns: bool = True

    def __post_init__(self) -> None:
        check_choice("--ambiguous", self.ambiguous, AMBIGUOUS)
        if not 0 <= self.examples <= MAX_EXAMPLES:
            raise InputError(f"--examples is {self.examples}. Give a number from 0 to {MAX_EXAMPLES:,}.")

    @property
    def rules(self) -> Rules:
        return Rules(Tagset(self.tagset).folding, self.particle_verbs, self.pronouns, self.dedupe)

    @property
    def is_fractional(self) -> bool:
        return self.ambiguous in ("split", "weighted")


@dataclass(frozen=True)
class Scoring:
    """What turns counts into scores and tags."""

    min_count: int = 2
    weighting: str = "score"
    constant: float = 0.5

    def __post_init__(self) -> None:
        check_choice("--weighting", self.weighting, WEIGHTINGS)
        if self.min_count < 0:
            raise InputError(f"--min-count is {self.min_count}. Give 0 or more.")
        if not 0 < self.constant < math.inf:
            raise InputError(f"--constant is {self.constant}. Give a number above 0, such as 0.5.")


def parse_size(size: str | int, option: str) -> int:
    """Convert a size such as `2G` or `512MB` to bytes."""
    match = _SIZE.fullmatch(str(size))
    count = int(float(match[1]) * 1024 ** " KMGT".index((match[2] or " ").upper())) if match else 0
    if not count:
        raise InputError(f"{option} {size!r} is not a size. Write one such as 512M or 2G.")
    return count
