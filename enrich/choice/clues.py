"""What the learnt weights look at. A weight belongs to a place, a trait of a reading, and a clue found there.

No name here is that of a language or a tag. Stored weights are found by these names, so they may not change.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from cgstream.tagsets.tagset import SUB_READING
from enrich.choice.lattice import Floats, Ints, Lattice, numbered
from enrich.choice.paths import Paths
from enrich.choice.words import Word
from enrich.tags.context import Tag
from harvest.model.schema import EDGE, UNKNOWN

ANY = "any"
COUNTS, GRAMMAR, WORD, LEMMA = "counts", "grammar", "word", "lemma"
LOG_FC, LOG_FE, LOG_FC_KEPT, REMOVED = "log fc", "log fe", "log fc after the grammar", "removed"

_OFFSETS = (-2, -1, 1, 2)
_AGREEMENT_REACH = 8
_SUFFIXES = (1, 2, 3, 4)
_CASES = {None: "first word", True: "capital letter", False: "small letter"}
_FLOOR = 1e-4  # added to a probability before its logarithm, so that the counts rule nothing out
_REMOVED_FACTOR = 0.05  # of a removed reading's weight, when its neighbours are judged
_MIN_SHARE = 0.02  # a neighbour's less likely readings are no clue


@dataclass(eq=False)
class Bags:
    """Classes of things, each described by some names."""

    names: Sequence[Sequence[str]]


class Pairing(NamedTuple):
    """Rows that each pair the traits of a slot with some clues, as two classes, with a value.

    If `is_agreement`, a trait pairs only with the clue that ends in the same tag.
    """

    place: str
    slots: Ints
    traits: Bags
    trait_class: Ints
    clues: Bags
    clue_class: Ints
    values: Floats
    is_agreement: bool = False


class Clues:
    """The evidence on each slot of a lattice that has rivals. `fc` is what the counts alone make of it."""

    def __init__(self, lattice: Lattice) -> None:
        self.lattice = lattice
        self._slots = np.flatnonzero(lattice.sizes[lattice.position] > 1)
        self._positions, self._states = lattice.position[self._slots], lattice.state[self._slots]
        self._tags = lattice.tag[self._states]
        self._is_removed = lattice.is_removed_state[lattice.state]
        paths = Paths(lattice)
        self.fc = self._fc_kept = paths.shares()
        if self._is_removed.any():
            self._fc_kept = paths.shares(np.where(self._is_removed, _REMOVED_FACTOR, 1.0))
        is_edge = np.array([tags == EDGE for _, tags in lattice.tags])
        self._edges = np.flatnonzero(is_edge[lattice.tag[lattice.state[lattice.starts[:-1]]]])
        self._tag_traits = Bags(list(map(_traits, lattice.tags)))
        self._whole_tags = Bags([names[:2] for names in self._tag_traits.names])

    def pairings(self) -> Iterator[Pairing]:
        """All the evidence, place by place."""
        yield from self._counts()
        yield from self._own_word()
        yield from self._grammar()
        for offset in _OFFSETS:
            yield from self._neighbour(offset)
        for side in (-1, 1):
            yield self._agreement(side)

    def _counts(self) -> Iterator[Pairing]:
        estimates = np.array([value for word in self.lattice.words for value in word.estimates])
        zeros, anything = np.zeros_like(self._slots), Bags([(ANY,)])
        for name, values in (
            (LOG_FC, self.fc[self._slots]),
            (LOG_FE, estimates[self._states]),
            (LOG_FC_KEPT, self._fc_kept[self._slots]),
        ):
            yield Pairing(
                COUNTS, self._slots, anything, zeros, Bags([(name,)]), zeros, np.log(values + _FLOOR)
            )

    def _own_word(self) -> Iterator[Pairing]:
        lattice, ones = self.lattice, np.ones(len(self._slots))
        spellings = Bags([_spelling(word) if len(word.states) > 1 else () for word in lattice.words])
        words = lattice.word[self._positions]
        yield Pairing(WORD, self._slots, self._tag_traits, self._tags, spellings, words, ones)
        yield Pairing(LEMMA, self._slots, self._tag_traits, self._tags, self._lemmas, self._states, ones)

    def _grammar(self) -> Iterator[Pairing]:
        is_removed = self._is_removed[self._slots]
        if is_removed.any():
            verdicts = Bags(
                [_verdict(word) if word.kept < len(word.states) else () for word in self.lattice.words]
            )
            traits = Bags([(ANY, *names[:2]) for names in self._tag_traits.names])
            slots, words = self._slots[is_removed], self.lattice.word[self._positions[is_removed]]
            yield Pairing(
                GRAMMAR, slots, traits, self._tags[is_removed], verdicts, words, np.ones(len(slots))
            )

    def _neighbour(self, offset: int) -> Iterator[Pairing]:
        lattice, place = self.lattice, f"{offset:+}"
        first, last = self._sentence_bounds
        others = np.clip(self._positions + offset, first, last)
        ones = np.ones(len(others))
        yield Pairing(
            place, self._slots, self._tag_traits, self._tags, self._forms, lattice.word[others], ones
        )
        rows, slots = lattice.slots_at(others)
        is_likely = self._fc_kept[slots] >= _MIN_SHARE
        rows, slots = rows[is_likely], slots[is_likely]
        own, tags, shares = self._slots[rows], lattice.tag[lattice.state[slots]], self._fc_kept[slots]
        yield Pairing(place, own, self._tag_traits, self._tags[rows], self._tag_traits, tags, shares)
        if abs(offset) == 1:
            yield Pairing(
                place, self._slots, self._tag_traits, self._tags, self._looks, lattice.word[others], ones
            )
            yield Pairing(place, own, self._form_and_pos, self._states[rows], self._tag_traits, tags, shares)
            yield Pairing(
                f"{place} agrees", own, self._agreeing, self._tags[rows], self._agreeing, tags, shares, True
            )

    def _agreement(self, side: int) -> Pairing:
        """The nearest word of each part of speech on one side, by its likeliest reading."""
        lattice = self.lattice
        tags = lattice.tag[lattice.state[lattice.starts[:-1] + lattice.best(self._fc_kept)]]
        pos = numbered(pos for pos, _ in lattice.tags)[1][tags]
        positions = np.flatnonzero(lattice.sizes > 1)
        edge = np.searchsorted(self._edges, positions)
        bound = self._edges[edge - (side < 0)]
        reach = positions[:, None] + side * np.arange(1, _AGREEMENT_REACH + 1)
        is_nearest = side * reach < side * bound[:, None]
        reach = np.where(is_nearest, reach, 0)
        found = pos[reach]
        for distance in range(1, _AGREEMENT_REACH):
            is_nearest[:, distance:] &= found[:, distance:] != found[:, :-distance]
        rows, slots = lattice.slots_at(positions[np.nonzero(is_nearest)[0]])
        place = "nearest before agrees" if side < 0 else "nearest after agrees"
        own, others = lattice.tag[lattice.state[slots]], tags[reach[is_nearest]][rows]
        return Pairing(place, slots, self._agreeing, own, self._agreeing, others, np.ones(len(slots)), True)

    @cached_property
    def _sentence_bounds(self) -> tuple[Ints, Ints]:
        """For each slot, the positions of the edges around its sentence."""
        edge = np.searchsorted(self._edges, self._positions)
        return self._edges[edge - 1], self._edges[edge]

    @cached_property
    def _forms(self) -> Bags:
        return Bags([(f'"<{word.form}>"',) for word in self.lattice.words])

    @cached_property
    def _looks(self) -> Bags:
        """A neighbour's capital. If the analyser does not know it, its endings stand in for its tags."""
        return Bags(
            [
                (_CASES[word.is_capital], *(_endings(word.form) if word.states[0].tags == UNKNOWN else ()))
                for word in self.lattice.words
            ]
        )

    @cached_property
    def _lemmas(self) -> Bags:
        words = self.lattice.words
        return Bags([(f'"{s.lemma}"',) if len(w.states) > 1 else () for w in words for s in w.states])

    @cached_property
    def _form_and_pos(self) -> Bags:
        words = self.lattice.words
        return Bags(
            [(f'"<{w.form}>" {s.pos}',) if len(w.states) > 1 else () for w in words for s in w.states]
        )

    @cached_property
    def _agreeing(self) -> Bags:
        return Bags(list(map(_agreeing_tags, self.lattice.tags)))


@lru_cache(maxsize=1 << 14)
def _traits(tag: Tag) -> tuple[str, ...]:
    """The whole tag string in brackets, the part of speech, and each other tag: a sub-reading's as +tag."""
    pos, tags = tag
    main, *subs = tags.split(SUB_READING)
    singles = [*main.split(), *(f"+{name}" for sub in subs for name in sub.split())]
    return tuple(dict.fromkeys([f"({tags})", pos, *singles]))


@lru_cache(maxsize=1 << 14)
def _agreeing_tags(tag: Tag) -> tuple[str, ...]:
    """Each tag after the part of speech. All readings share `any`, so that a lack of agreement shows too."""
    return tuple(f"{tag[0]} {name}" for name in (ANY, *_traits(tag)[2:]))


def _spelling(word: Word) -> tuple[str, ...]:
    rivals = " ".join(sorted({state.pos for state in word.states}))
    return (ANY, f'"<{word.form}>"', _CASES[word.is_capital], f"among {rivals}", *_endings(word.form))


def _endings(form: str) -> list[str]:
    return [f"ends in {form[-size:]}" for size in _SUFFIXES if size < len(form)]


def _verdict(word: Word) -> tuple[str, ...]:
    kept = " ".join(sorted({state.pos for state in word.states[: word.kept]}))
    return REMOVED, f'{REMOVED} from "<{word.form}>"', f"{REMOVED} in favour of {kept}"
