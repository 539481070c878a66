"""Cut bytes into the same units as the readers in `cgstream.formats`, with NumPy.

Token numbers make nearly every unit different, so they are taken out of the text and kept as arrays:

    gato [gato] N M S @SUBJ> #2->3     text `gato [gato] N M S @SUBJ>`, id 2, head 3
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from cgstream.formats import cohorts, conllu
from harvest.arrays import NONE, Ints, Mask

Bytes = NDArray[np.uint8]

_PADDING = 32  # zeros after the text, so that looking ahead needs no bounds check
_MAX_DIGITS = 9


class Units(NamedTuple):
    """`starts` are offsets into the bytes. `ids` are 0 and `heads` NONE where the text was left whole."""

    texts: pa.Array
    starts: Ints
    ids: Ints
    heads: Ints


def find_units(format_name: str, text: memoryview) -> Units:
    """The units of a text, in which a NUL counts as a line end."""
    data = np.concatenate((np.frombuffer(text, np.uint8), np.zeros(_PADDING, np.uint8)))
    controls = np.flatnonzero(data[: len(text)] <= ord("\n"))
    line_ends = controls[_is_any(data, controls, "\n\0")]
    data[line_ends] = ord("\n")
    lines = np.concatenate(([0], line_ends + 1))
    return _FINDERS[format_name](data, lines[lines < len(text)])


def _find(data: Bytes, character: str) -> Ints:
    return np.flatnonzero(data == ord(character))


def _has(data: Bytes, places: Ints, text: str) -> Mask:
    """Whether `text` stands at each of the places."""
    first, *rest = text.encode()
    found: Mask = data[places] == first
    rows = np.flatnonzero(found)
    for offset, byte in enumerate(rest, 1):
        found[rows] &= data[places[rows] + offset] == byte
    return found


def _is_any(data: Bytes, places: Ints, characters: str) -> Mask:
    table = np.zeros(256, bool)
    table[list(characters.encode())] = True
    return table[data[places]]


def _numbers(data: Bytes, places: Ints) -> tuple[Ints, Ints]:
    """The number written at each place, NONE if there is none, and the offset after it."""
    values, ends = np.zeros(len(places), np.int64), places.copy()
    rows = np.arange(len(places))
    for _ in range(_MAX_DIGITS):
        digits = data[ends[rows]] - np.uint8(ord("0"))
        rows, digits = rows[digits < 10], digits[digits < 10]
        values[rows] = values[rows] * 10 + digits
        ends[rows] += 1
    return np.where(ends > places, values, NONE), ends


def _texts(data: Bytes, starts: Ints, cuts: Ints, cut_units: Ints) -> pa.Array:
    """The units' texts without the cuts, which are rows of a start and an end, in order."""
    size = len(data) - _PADDING
    removed = np.bincount(cut_units, cuts[:, 1] - cuts[:, 0], len(starts)).astype(np.int64)
    offsets = np.append(starts, size) - np.concatenate(([0], np.cumsum(removed)))
    content = pa.py_buffer(data)
    if len(cuts):
        kept_and_cut = _binary(np.concatenate(([0], cuts.ravel(), [size])), content)
        content = kept_and_cut.take(np.arange(0, len(kept_and_cut), 2)).buffers()[2]
    return _binary(offsets, content)


def _binary(offsets: Ints, content: pa.Buffer) -> pa.Array:
    buffers = [None, pa.py_buffer(offsets.astype(np.int32)), content]
    return pa.Array.from_buffers(pa.binary(), len(offsets) - 1, buffers)


def _unnumbered(starts: Ints) -> tuple[Ints, Ints]:
    return np.zeros(len(starts), np.int64), np.full(len(starts), NONE)


def _without_marks(data: Bytes, starts: Ints) -> Units:
    """Units with each ` #id->head` taken out; the first in a unit gives its numbers."""
    signs = _find(data, "#")
    signs = signs[_is_any(data, signs - 1, " \t")]
    numbers, arrows = _numbers(data, signs + 1)
    arrow_sizes = 2 * _has(data, arrows, "->") + 3 * _has(data, arrows, "→")
    targets, ends = _numbers(data, arrows + arrow_sizes)
    marks = np.flatnonzero((numbers != NONE) & (arrow_sizes > 0) & _is_any(data, ends, " \t\r\n\0"))
    units = np.searchsorted(starts, signs[marks], "right") - 1
    is_first = np.diff(units, prepend=NONE) > 0
    ids, heads = _unnumbered(starts)
    ids[units[is_first]], heads[units[is_first]] = numbers[marks[is_first]], targets[marks[is_first]]
    cuts = np.column_stack((signs[marks] - 1, ends[marks]))
    return Units(_texts(data, starts, cuts, units), starts, ids, heads)


def _cohorts(data: Bytes, lines: Ints) -> Units:
    is_start = _has(data, lines, '"<') | _has(data, lines, '\ufeff"<')
    is_start[:1] = True
    bounds = np.append(lines, len(data))
    for line in np.flatnonzero(_has(data, lines, "<STREAMCMD:")):
        if not cohorts.split(data[bounds[line] : bounds[line + 1]].tobytes().decode())[0]:
            is_start[line : line + 2] = True
    return _without_marks(data, lines[is_start])


def _apertium(data: Bytes, _lines: Ints) -> Units:
    escaped = _escaped(data)
    carets, dollars, opens, closes = (
        places[~np.isin(places, escaped)] if len(escaped) else places
        for places in (_find(data, character) for character in "^$[]")
    )
    if len(opens):
        blank_starts, blank_ends = _superblanks(carets, dollars, opens, np.append(closes, len(data)))
        carets = carets[np.searchsorted(blank_starts, carets) == np.searchsorted(blank_ends, carets)]
    starts = np.concatenate(([0], carets[carets > 0]))
    no_cuts = np.empty((0, 2), np.int64)
    return Units(_texts(data, starts, no_cuts, no_cuts[:, 0]), starts, *_unnumbered(starts))


def _escaped(data: Bytes) -> Ints:
    """The offsets of the characters that a backslash escapes: every other one in a run of them does."""
    slashes = _find(data, "\\")
    run_starts = np.maximum.accumulate(np.where(np.diff(slashes, prepend=-2) > 1, slashes, 0))
    return np.asarray(slashes[(slashes - run_starts) % 2 == 0] + 1)


def _superblanks(carets: Ints, dollars: Ints, opens: Ints, closes: Ints) -> tuple[list[int], list[int]]:
    """Where each `[…]` starts and ends. A bracket inside a lexical unit or another blank opens none."""
    last_carets, last_dollars = (
        np.append(places, NONE)[np.searchsorted(places, opens) - 1].tolist() for places in (carets, dollars)
    )
    next_closes = closes[np.searchsorted(closes, opens)].tolist()
    starts, ends, end = [], [], NONE
    for start, caret, dollar, close in zip(
        opens.tolist(), last_carets, last_dollars, next_closes, strict=True
    ):
        if start > end and caret <= max(dollar, end):
            end = close
            starts.append(start)
            ends.append(end)
    return starts, ends


def _conllu(data: Bytes, lines: Ints) -> Units:
    """Words lose ID, HEAD, DEPS and MISC, and keep a 0 for an ID so that they still parse. Comments go."""
    size = len(data) - _PADDING
    line_ends = np.append(lines[1:], size)
    tabs = np.append(_find(data, "\t"), [size] * conllu.COLUMNS)
    first_tabs = np.searchsorted(tabs, lines)
    words = np.flatnonzero(np.diff(first_tabs, append=len(tabs) - conllu.COLUMNS) == conllu.COLUMNS - 1)
    id_end, head_start, head_end, relation_end, deps_end = (
        tabs[first_tabs[words] + n] for n in (0, 5, 6, 7, 8)
    )
    numbers, number_ends = _numbers(data, lines[words])
    targets, target_ends = _numbers(data, head_start + 1)
    has_head = (target_ends == head_end) | _has(data, head_start, "\t_\t")
    is_plain = (numbers != NONE) & (number_ends == id_end) & has_head
    ids, heads = _unnumbered(lines)
    ids[words[is_plain]], heads[words[is_plain]] = numbers[is_plain], targets[is_plain]

    # Each line has four cuts, most of them empty unless it is a word.
    cuts = np.repeat(lines, 8).reshape(-1, 8)
    edges = (lines[words] + 1, id_end, head_start + 1, head_end, relation_end + 1, deps_end, deps_end + 1)
    cuts[words[is_plain]] = np.column_stack((*edges, line_ends[words]))[is_plain]
    comments = np.flatnonzero(_has(data, lines, "#"))
    cuts[comments, 6], cuts[comments, 7] = lines[comments] + 1, line_ends[comments]
    data[lines[words[is_plain]]] = ord("0")
    cuts = cuts.reshape(-1, 2)
    real = np.flatnonzero(cuts[:, 1] > cuts[:, 0])
    return Units(_texts(data, lines, cuts[real], real // 4), lines, ids, heads)


_FINDERS: dict[str, Callable[[Bytes, Ints], Units]] = {
    "visl": _without_marks,
    "cohorts": _cohorts,
    "apertium": _apertium,
    "conllu": _conllu,
}
