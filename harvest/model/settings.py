"""The choices that shape a model: those fixed when counting, and those that can change afterwards."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from cgstream.errors import InputError, check_choice

AMBIGUOUS = ("skip", "first", "split", "weighted")
WEIGHTINGS = ("score", "count")
MAX_EXAMPLES = 1_000_000

# Shares of a token are whole multiples of 1/PARTS_PER_TOKEN, so that sums are exact in any order.
# Every number up to 16 divides it.
PARTS_PER_TOKEN = 720_720

_SIZE = re.compile(r"\s*([0-9]+(?:\.[0-9]+)?)\s*(?:([KMGT])I?)?B?\s*", re.IGNORECASE)


@dataclass(frozen=True)
class Counting:
    """What decides the counts. Models can be merged only if they agree on it, `examples` aside."""

    tagset: Mapping[str, Any]
    ambiguous: str = "skip"
    classes: str | None = None  # a digest of the table given with --classes
    examples: int = 1  # the most sentences kept for a dep-gram

    def __post_init__(self) -> None:
        check_choice("--ambiguous", self.ambiguous, AMBIGUOUS)
        if not 0 <= self.examples <= MAX_EXAMPLES:
            raise InputError(f"--examples is {self.examples}. Give a number from 0 to {MAX_EXAMPLES:,}.")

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
    """A size such as `2G` or `512MB` in bytes."""
    match = _SIZE.fullmatch(str(size))
    count = int(float(match[1]) * 1024 ** " KMGT".index((match[2] or " ").upper())) if match else 0
    if not count:
        raise InputError(f"{option} {size!r} is not a size. Write one such as 512M or 2G.")
    return count
