"""Read the analyser's side of a block: its cohorts, and which of their readings the grammar keeps."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import chain, islice
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from cgstream.columnar.arrays import (
    NONE,
    Ints,
    Labels,
    Mask,
    Ragged,
    encode,
    expand_ranges,
    labels_of,
    renumber,
)
from cgstream.columnar.scanning import PADDING
from cgstream.columnar.units import find_units
from cgstream.folding import fold
from cgstream.formats.registry import APERTIUM, Format
from cgstream.tagsets.tagset import Tagset
from cgstream.tokens import Reading, Token
from pipelines.transfer.align.offsets import match_forms

_BLANK_AFTER_UNIT = r"(?s)^(\^(?:[^\\$]|\\.)*\$).+"
_UNKNOWN_LEMMA = "*?"


class Cohorts(NamedTuple):
    """`form` and `text` have a row for each cohort, and the other arrays one for each reading. For `the saw`:

    form     [the saw]
    text     [^the/…$ ^saw/…$]  as the analyser wrote it
    cohort   [0   1   1]
    lemma    [the saw see]
    shape    [0   1   2]    indexes of `shapes`
    is_kept  [1   1   0]    whether the grammar leaves it

    A shape is a reading without its lemma. A block has only a few hundred, so Python can work on each.
    """

    form: Labels
    text: Labels
    cohort: Ints
    lemma: Labels
    shape: Ints
    is_kept: Mask
    shapes: list[Reading]

    @property
    def total(self) -> int:
        return len(self.form.ids)

    def sizes(self) -> Ints:
        """Count the readings of each cohort."""
        return np.bincount(self.cohort, minlength=self.total)

    def has_tags(self, tagset: Tagset) -> Mask:
        """Find the readings that are not those of an unknown word."""
        return np.array([bool(tagset.analyse(shape).tags) for shape in self.shapes], bool)[self.shape]

    def word_classes(self, tagset: Tagset) -> Ints:
        """Return the word class of each reading."""
        return np.array([tagset.analyse(shape).word_class for shape in self.shapes], int)[self.shape]

    def has_any(self, readings: Mask) -> Mask:
        """Find the cohorts that have one of some readings."""
        return np.bincount(self.cohort[readings], minlength=self.total) > 0

    def with_readings(self, rows: Ints) -> "Cohorts":
        """Keep only these readings, which must be in the order of their cohorts."""
        columns = self.cohort[rows], self.lemma.at(rows), self.shape[rows], self.is_kept[rows]
        return Cohorts(self.form, self.text, *columns, self.shapes)

    def at(self, rows: Ints) -> "Cohorts":
        """Take these cohorts, each with all its readings."""
        owners, readings = Ragged.of_lengths(self.sizes()).expand(rows)
        return self.with_readings(readings)._replace(
            form=self.form.at(rows), text=self.text.at(rows), cohort=owners
        )


class Stream(NamedTuple):
    """A program's output: its distinct `tokens` with their `texts`, and the index of each cohort there."""

    tokens: list[Token]
    texts: pa.Array
    ids: Ints

    def forms(self) -> Labels:
        return labels_of([token.form for token in self.tokens]).at(self.ids)

    def first_tokens(self, count: int) -> list[Token]:
        return [self.tokens[index] for index in islice(self.ids, count)]


def parse_stream(text: str, its_format: Format) -> Stream:
    """Parse cohorts or Apertium units, each distinct one once."""
    data = np.frombuffer(bytearray(f"{text}\n".encode() + bytes(PADDING)), np.uint8)
    units = find_units(its_format.name, data).texts
    if its_format is APERTIUM:
        without_blanks = pc.replace_substring_regex(units.names.view(pa.string()), _BLANK_AFTER_UNIT, r"\1")
        units = encode(without_blanks).at(units.ids)
    texts = units.names.cast(pa.string())
    parsed = [_parse(unit, its_format) for unit in texts.to_pylist()]
    is_token = np.array([token is not None for token in parsed])
    ids = (np.cumsum(is_token) - 1)[units.ids[is_token[units.ids]]]
    return Stream(list(filter(None, parsed)), texts.filter(is_token), ids)


@lru_cache(maxsize=1 << 17)  # lasts from block to block, since most of a block's cohorts were in the last
def _parse(unit: str, its_format: Format) -> Token | None:
    return its_format.parse(unit).token


def read_cohorts(offered: Stream, left: Stream | None = None) -> Cohorts:
    """Make arrays of what an analyser has `offered`, and mark the readings that a grammar has `left`."""
    readings = [reading for token in offered.tokens for reading in token.readings]
    numbers: dict[Reading, int] = {}
    shapes = [numbers.setdefault(shape_of(reading), len(numbers)) for reading in readings]
    sizes = [len(token.readings) for token in offered.tokens]
    distinct = Cohorts(
        labels_of([token.form for token in offered.tokens]),
        Labels(np.arange(len(sizes)), offered.texts),
        np.repeat(np.arange(len(sizes)), sizes),
        labels_of([reading.lemma for reading in readings]),
        np.array(shapes, np.int32),
        np.ones(len(readings), bool),
        list(numbers),
    )
    cohorts = distinct.at(offered.ids)
    return cohorts if left is None else cohorts._replace(is_kept=_verdicts(offered, left, cohorts.sizes()))


def shape_of(reading: Reading) -> Reading:
    """Take the lemma out of a reading. All that a tagset reads in it is the star of an unknown word."""
    lemma, tags, subs = reading
    return Reading(_UNKNOWN_LEMMA if lemma.startswith("*") and lemma.strip("*") else "", tags, subs)


def _verdicts(offered: Stream, left: Stream, sizes: Ints) -> Mask:
    """Say of each offered reading whether it is left. A cohort that the grammar has removed keeps all."""
    partners = match_forms(offered.forms(), left.forms())
    rows = np.flatnonzero((sizes > 1) & (partners != NONE))
    width = len(left.tokens)
    pair, pairs = renumber(offered.ids[rows] * width + left.ids[partners[rows]], len(offered.tokens) * width)
    verdicts = [
        _kept(offered.tokens[code // width].readings, left.tokens[code % width].readings)
        for code in pairs.tolist()
    ]
    _, places = Ragged.of_lengths(list(map(len, verdicts))).expand(pair)
    _, readings = expand_ranges((np.cumsum(sizes) - sizes)[rows], sizes[rows])
    is_kept = np.ones(sizes.sum(), bool)
    is_kept[readings] = np.fromiter(chain.from_iterable(verdicts), bool)[places]
    return is_kept


def _kept(offered: Sequence[Reading], left: Sequence[Reading]) -> list[bool]:
    """Say which readings are among those `left`, to which the grammar may have added tags."""
    if all(reading in offered for reading in left):
        return [reading in left for reading in offered]
    contents = list(map(_content, left))
    own = list(map(_content, offered))
    return [
        content in contents or any(content < other and other not in own for other in contents)
        for content in own
    ]


def _content(reading: Reading) -> set[str]:
    parts = (reading, *reading.subs)
    return {f'"{fold(part.lemma)}"' for part in parts} | {tag for part in parts for tag in part.tags}
