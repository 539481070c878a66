"""Cut bytes into the same units as the readers in `cgstream.formats`, with NumPy.

Token numbers make nearly every unit different, so they are taken out of the text and kept as arrays:

    gato [gato] N M S @SUBJ> #2->3     text `gato [gato] N M S @SUBJ>`, id 2, head 3
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from cgstream.columnar.arrays import NONE, Ints, Labels, Mask, encode, renumber
from cgstream.columnar.scanning import (
    PADDING,
    Bytes,
    encode_every,
    find,
    find_lines,
    has,
    has_any,
    numbers,
    pieces,
    unpack,
    without,
    without_nuls,
)
from cgstream.formats import cohorts, conllu


class Units(NamedTuple):
    """`starts` are offsets into the bytes. `ids` are 0 and `heads` NONE where no numbers were taken out.

    Two of the texts' names may be the same.
    """

    texts: Labels
    starts: Ints
    ids: Ints
    heads: Ints


def find_units(format_name: str, data: Bytes) -> Units:
    """Cut a padded text into its units. A NUL counts as a line end."""
    return _FINDERS[format_name](without_nuls(data))


def _unnumbered(count: int) -> tuple[Ints, Ints]:
    return np.zeros(count, np.int32), np.full(count, NONE, np.int32)


def _visl(data: Bytes) -> Units:
    return _numbered_units(data, *find_lines(data, "#"))


def cohort_starts(data: Bytes, lines: Ints) -> Mask:
    """Whether each line of a padded text is a wordform's."""
    return has(data, lines, '"<') | has(data, lines, '\ufeff"<')


def _cohorts(data: Bytes) -> Units:
    lines, signs, before = find_lines(data, "#")
    is_bound = cohort_starts(data, lines)
    is_bound[[0, -1]] = True
    for line in np.flatnonzero(has(data, lines, "<STREAMCMD:")):
        if not cohorts.split(data[lines[line] : lines[line + 1]].tobytes().decode())[0]:
            is_bound[line : line + 2] = True
    return _numbered_units(data, lines[is_bound], signs, before[is_bound])


def _numbered_units(data: Bytes, bounds: Ints, signs: Ints, before: Ints) -> Units:
    """Take `#id->head` out of units.

    Each unit is split before its first `#`. Both halves recur, so only the distinct second halves are read.
    """
    starts = bounds[:-1]
    if not len(signs):
        return Units(encode(pieces(data, bounds)), starts, *_unnumbered(len(starts)))
    cuts = np.empty(2 * len(starts) + 1, np.int32)
    cuts[0::2] = bounds
    cuts[1::2] = np.clip(np.append(signs - 1, bounds[-1]).take(before[:-1]), starts, bounds[1:])
    fronts, backs = (encode_every(data, cuts, n, 2) for n in (0, 1))
    rests, ids, heads = _without_marks(backs.names)
    texts = _joined(fronts, encode(rests).at(backs.ids))
    return Units(texts, starts, ids.take(backs.ids), heads.take(backs.ids))


def _joined(first: Labels, second: Labels) -> Labels:
    """Join the texts of two columns, doing the work once for each distinct pair."""
    width = len(second.names)
    ids, pairs = renumber(first.ids.astype(np.int64) * width + second.ids, len(first.names) * width)
    firsts, seconds = first.names.take(pairs // width), second.names.take(pairs % width)
    return Labels(ids, pc.binary_join_element_wise(firsts, seconds, b""))


def _without_marks(texts: pa.Array) -> tuple[pa.Array, Ints, Ints]:
    """Remove each ` #id->head` from some texts, and return the numbers of each text's first one too."""
    data, bounds = unpack(texts)
    signs = find(data, "#")
    owners = np.searchsorted(bounds, signs, "right") - 1
    own, arrows = numbers(data, signs + 1)
    arrow_sizes = 2 * has(data, arrows, "->") + 3 * has(data, arrows, "→")
    targets, ends = numbers(data, arrows + arrow_sizes)
    is_alone = has_any(data, signs - 1, " \t") & has_any(data, ends, " \t\r\n\0") & (signs > bounds[owners])
    marks = np.flatnonzero((own != NONE) & (arrow_sizes > 0) & is_alone & (ends <= bounds[owners + 1]))
    firsts = marks[np.diff(owners[marks], prepend=NONE) > 0]
    ids, heads = _unnumbered(len(texts))
    ids[owners[firsts]], heads[owners[firsts]] = own[firsts], targets[firsts]
    return without(data, bounds, np.column_stack((signs - 1, ends))[marks], owners[marks]), ids, heads


def _apertium(data: Bytes) -> Units:
    carets = lexical_unit_starts(data)
    bounds = np.concatenate(([0], carets[carets > 0], [len(data) - PADDING]))
    return Units(encode(pieces(data, bounds)), bounds[:-1], *_unnumbered(len(bounds) - 1))


def lexical_unit_starts(data: Bytes) -> Ints:
    """Find the carets of an Apertium stream that are neither escaped nor in a superblank."""
    escaped = _escaped(data)

    def unescaped(character: str) -> Ints:
        places = find(data, character)
        return places[~np.isin(places, escaped)] if len(escaped) else places

    carets = unescaped("^")
    if len(opens := unescaped("[")):
        starts, ends = _superblanks(carets, unescaped("$"), opens, np.append(unescaped("]"), len(data)))
        carets = carets[np.searchsorted(starts, carets) == np.searchsorted(ends, carets)]
    return carets


def _escaped(data: Bytes) -> Ints:
    """Find the characters that a backslash escapes. In a run of backslashes, every other one escapes."""
    slashes = find(data, "\\")
    run_starts = np.maximum.accumulate(np.where(np.diff(slashes, prepend=-2) > 1, slashes, 0))
    return np.asarray(slashes[(slashes - run_starts) % 2 == 0] + 1)


def _superblanks(carets: Ints, dollars: Ints, opens: Ints, closes: Ints) -> tuple[list[int], list[int]]:
    """Find where each `[…]` starts and ends. A bracket inside a lexical unit or a blank opens none."""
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


def _conllu(data: Bytes) -> Units:
    """Take ID, HEAD, DEPS and MISC out of words, leaving 0 and _ so that they parse, and empty comments."""
    bounds, tabs, first_tabs = find_lines(data, "\t")
    lines, line_ends = bounds[:-1], bounds[1:]
    rows = np.flatnonzero(np.diff(first_tabs) == conllu.COLUMNS - 1)
    id_end, head_tab, head_end = (tabs[first_tabs[rows] + column] for column in (0, 5, 6))
    own, own_ends = numbers(data, lines[rows])
    targets, target_ends = numbers(data, head_tab + 1)
    is_word = (
        (own != NONE) & (own_ends == id_end) & ((target_ends == head_end) | has(data, head_tab, "\t_\t"))
    )
    words = rows[is_word]
    ids, heads = _unnumbered(len(lines))
    ids[words], heads[words] = own[is_word], targets[is_word]

    # A word keeps `0 FORM … FEATS` and `DEPREL`, a comment its `#`, and any other line all.
    cuts = np.empty((len(lines), 4), np.int32)
    cuts[:, 0] = lines
    is_comment = has(data, lines, "#") & ~has(data, lines, conllu.DECLARATION)
    cuts[:, 1:] = np.where(is_comment, lines + 1, line_ends)[:, None]
    relation_end = tabs[first_tabs[words] + 7]
    cuts[words] = np.column_stack(
        (id_end[is_word] - 1, head_tab[is_word] + 1, head_end[is_word], relation_end)
    )
    data[cuts[words, 0]] = ord("0")
    edges = np.append(cuts, bounds[-1])
    fronts, relations = (encode_every(data, edges, n, 4) for n in (0, 2))
    ends = pc.if_else(pc.equal(relations.names, b""), b"", b"\t_\t_")
    relations = Labels(relations.ids, pc.binary_join_element_wise(relations.names, ends, b""))
    return Units(_joined(fronts, relations), lines, ids, heads)


_FINDERS: dict[str, Callable[[Bytes], Units]] = {
    "visl": _visl,
    "cohorts": _cohorts,
    "apertium": _apertium,
    "conllu": _conllu,
}
