"""Weigh how well two neighbouring readings go together. <fc:> is a sum over such links.

A pair's lift is how much more often it occurs than chance would have it. Each finer kind of evidence corrects
the lift so far by (observed + k) / (expected + k), so that sparse counts change little.
"""

from collections.abc import Sequence
from functools import lru_cache
from math import sqrt
from typing import NamedTuple

from enrich.tags.estimate import Candidate, Estimator
from harvest.model.index import NEIGHBOURS, PAIR, Index
from harvest.model.schema import SHORT_FORM

_K_TAGS = 1.0
_K_WORD_AND_POS = 8.0
_K_WORD_AND_TAGS = 2.0
# The factors overlap, so their product is too sure of itself. This power calibrates it.
_POWER = 0.75
_MAX_LINKS = 100_000  # that are remembered, at some 80 bytes each
_MAX_DIGITS = 32

Tag = tuple[str, str]  # a part of speech and its tag string


class Factors(NamedTuple):
    """What one candidate adds to a path. `before` and `after` give its half of each link."""

    tag: Tag
    weight: float
    before: "HalfLinks"
    after: "HalfLinks"


class Chain:
    """Turns words into factors."""

    def __init__(self, index: Index, estimator: Estimator) -> None:
        self._index = index
        self.estimator = estimator
        self.tag_lift = lru_cache(maxsize=1 << 15)(self._tag_lift)
        self._pair_counts = lru_cache(maxsize=1 << 13)(self._read_pair_counts)
        self._half_links = lru_cache(maxsize=6000)(self._read_half_links)
        self._link_owners: list[HalfLinks] = []

    def factors(
        self, form: str, candidates: Sequence[Candidate], estimates: Sequence[float]
    ) -> list[Factors]:
        """Make the factors of a word's candidates, given the probability of each out of context."""
        form = form if len(form) <= SHORT_FORM else ""
        found = []
        for (_, pos, tags), estimate in zip(candidates, estimates, strict=True):
            before, after = self._half_links(form, (pos, tags))
            found.append(Factors(before.tag, estimate**_POWER, before, after))
        return found

    def count_link(self, owner: "HalfLinks") -> None:
        """Note that `owner` remembers one more link. When there are too many, all are forgotten."""
        if len(self._link_owners) >= _MAX_LINKS:
            for each in self._link_owners:
                each.clear()
            self._link_owners.clear()
        self._link_owners.append(owner)

    def _read_half_links(self, form: str, tag: Tag) -> tuple["HalfLinks", "HalfLinks"]:
        """Read a word's links to both sides. Unseen words share those of the empty form and their tag."""
        counts = self.estimator.form_counts(form)
        uses = sum([count for (_, tags), (count, _) in counts.items() if tags == tag[1]])
        if form and not uses:
            return self._half_links("", tag)
        before, after = (
            HalfLinks(self, tag, uses, self._index.find(NEIGHBOURS, f"{side}\t{form}\t{tag[1]}"), side)
            for side in ("before", "after")
        )
        return before, after

    def _tag_lift(self, left: Tag, right: Tag) -> float:
        lift = 1.0
        for observed, expected in map(self._pair_counts, "pet", _levels(left), _levels(right)):
            lift *= (observed + _K_TAGS) / (expected * lift + _K_TAGS)
        return lift

    def _read_pair_counts(self, level: str, first: str, second: str) -> tuple[float, float]:
        """Count how often two values follow each other, and how often they would by chance."""
        rows, single = self._index.find(PAIR, f"{level}\t{first}\t{second}"), self.estimator.single
        expected = single(level, first).tokens * single(level, second).tokens / self.estimator.corpus.tokens
        return float(rows[0]) if rows else 0, expected


@lru_cache(maxsize=1 << 14)
def _levels(tag: Tag) -> tuple[str, str, str]:
    pos, tags = tag
    return pos, " ".join(tags.split(" ")[-2:]), tags


class HalfLinks(dict[Tag, float]):
    """For one side of a word's reading: its half of the link to each neighbour, worked out on first use."""

    __slots__ = ("_chain", "_is_after", "_rows", "_share", "tag")
    __hash__ = object.__hash__  # type: ignore[assignment]  # it is a cache, and the same one as it fills
    __eq__ = object.__eq__

    def __init__(self, chain: Chain, tag: Tag, uses: float, rows: list[str], side: str) -> None:
        self._chain = chain
        self.tag = tag
        self._share = uses / chain.estimator.corpus.tokens
        self._rows = "\n".join(["", *rows]) if rows else ""  # far smaller as text, and seldom searched
        self._is_after = side == "after"

    def __missing__(self, other: Tag) -> float:
        chain = self._chain
        tag_lift = chain.tag_lift(self.tag, other) if self._is_after else chain.tag_lift(other, self.tag)
        lift = 1.0
        if self._rows:
            for level, value, k in (("p", other[0], _K_WORD_AND_POS), ("t", other[1], _K_WORD_AND_TAGS)):
                expected = self._share * chain.estimator.single(level, value).tokens * tag_lift * lift
                lift *= (self._count(level, value) + k) / (expected + k)
        chain.count_link(self)
        self[other] = link = float((sqrt(tag_lift) * lift) ** _POWER)
        return link

    def _count(self, level: str, value: str) -> float:
        """Find how often the word had a neighbour with this part of speech (level p) or tag string (t)."""
        key = f"\n{level}\t{value}\t"
        start = self._rows.find(key) + len(key)
        return float(self._rows[start : start + _MAX_DIGITS].partition("\n")[0]) if start >= len(key) else 0
