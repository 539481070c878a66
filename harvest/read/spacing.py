"""How a corpus wrote its tokens: where no space stood between two, and which were one word."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from cgstream.columnar.arrays import NONE, Ints, Mask, expand_ranges
from cgstream.columnar.scanning import Bytes, every, find, find_lines, has, numbers, pieces, without_nuls
from cgstream.formats import vrt
from cgstream.formats.conllu import NO_SPACE_AFTER
from harvest.read.blocks import LoadedSegment
from harvest.read.tokens import Tokens

_RARE_LETTER = NO_SPACE_AFTER.index("A")


class Spacing(NamedTuple):
    """For the tokens `Do n't go .`, written `Don't go.`:

    is_known   [1]            for each sentence, whether the corpus records its spacing
    is_glued   [1 0 1 0]      for each token, whether the next one follows without a space
    respelt    [0 1]          the tokens of contractions
    spellings  ["Don't" ""]   what those are written as: the first has the whole word
    """

    is_known: Mask
    is_glued: Mask
    respelt: Ints
    spellings: pa.Array


def read_spacing(windows: Sequence[LoadedSegment], format_name: str, tokens: Tokens) -> Spacing | None:
    """Find the spacing of a block, or None if its format has no way to record any.

    Args:
        windows: The block's segments.
        format_name: Their format.
        tokens: What `read_tokens` has made of them.
    """
    if format_name not in _READERS or not len(tokens.word):
        return None
    data = windows[0].padded if len(windows) == 1 else np.concatenate([each.padded for each in windows])
    return (_vertical if windows[0].columns else _READERS[format_name])(data, tokens)


def _conllu(data: Bytes, tokens: Tokens) -> Spacing:
    """Read `SpaceAfter=No`, and the contractions on lines such as `1-2`."""
    lines, letters, _ = find_lines(without_nuls(data), NO_SPACE_AFTER[_RARE_LETTER])
    marks = letters[has(data, letters - _RARE_LETTER, NO_SPACE_AFTER)]
    is_marked = np.zeros(len(lines), bool)
    is_marked[np.searchsorted(lines, marks, "right") - 1] = True
    line = np.searchsorted(lines, tokens.offset, "right") - 1
    is_glued = is_marked[line]

    firsts, sizes, words = _contractions(data, lines, line, tokens.sentence)
    owners, respelt = expand_ranges(firsts, sizes)
    is_glued[respelt] = True
    is_glued[firsts + sizes - 1] = is_marked[line[firsts] - 1]
    spellings = pc.if_else(respelt == firsts[owners], words.take(owners), "")
    return Spacing(np.ones(tokens.sentence[-1] + 1, bool), is_glued, respelt, spellings)


def _contractions(data: Bytes, lines: Ints, line: Ints, sentence: Ints) -> tuple[Ints, Ints, pa.Array]:
    """Find the first token, the number of tokens and the form of each range that fits in its sentence."""
    rows = np.flatnonzero(np.diff(line, prepend=NONE) > 1)
    first, dash = numbers(data, lines[line[rows] - 1])
    last, tab = numbers(data, dash + 1)
    room = np.searchsorted(sentence, sentence[rows], "right") - rows
    is_range = (first != NONE) & has(data, dash, "-") & has(data, tab, "\t") & (first < last)
    is_range &= last - first < room
    rows, sizes, tab = rows[is_range], (last - first + 1)[is_range], tab[is_range]
    cuts = np.append(np.column_stack((tab + 1, lines[line[rows]] - 1)), len(data))
    fields = pc.split_pattern(every(pieces(data, cuts), 0, 2).view(pa.string()), "\t", max_splits=1)
    return rows, sizes, pc.list_element(fields, 0)


def _vertical(data: Bytes, tokens: Tokens) -> Spacing:
    """Read `<g/>` on a line after a word, and Korp's `SpaceAfter=No` in one of its columns."""
    signs = find(data, "<" + NO_SPACE_AFTER[_RARE_LETTER])
    is_glue = np.any([has(data, signs - 1, f"\n{glue}") for glue in vrt.GLUE], axis=0)
    marks = signs[is_glue | has(data, signs - _RARE_LETTER, NO_SPACE_AFTER)]
    is_glued = np.zeros(len(tokens.word) + 1, bool)
    is_glued[np.searchsorted(tokens.offset, marks)] = True
    return Spacing(np.ones(tokens.sentence[-1] + 1, bool), is_glued[1:], *_no_contractions())


def _no_contractions() -> tuple[Ints, pa.Array]:
    return np.zeros(0, np.intp), pa.array([], pa.string())


def _cohorts(data: Bytes, tokens: Tokens) -> Spacing:
    """Read the blanks that HFST's tokeniser writes, each as a line that starts with a colon."""
    colons = find(data, ":")
    blanks = colons[has(data, colons - 1, "\n")]
    is_glued = np.ones(len(tokens.word) + 1, bool)
    is_glued[np.searchsorted(tokens.offset, blanks)] = False
    return _where_spaced(is_glued[1:], tokens)


def _apertium(data: Bytes, tokens: Tokens) -> Spacing:
    """Read the blanks between lexical units. With one unit on each line, they are not the text's own."""
    before_next = np.append(tokens.offset[1:] - 1, 0)
    is_glued = has(data, before_next, "$")
    return _where_spaced(is_glued, tokens, ~is_glued & ~has(data, before_next, "\n"))


def _where_spaced(is_glued: Mask, tokens: Tokens, is_space: Mask | None = None) -> Spacing:
    """Trust the sentences that have a space inside. The others have lost their blanks on the way."""
    is_space = ~is_glued if is_space is None else is_space
    is_known = np.zeros(tokens.sentence[-1] + 1, bool)
    is_known[tokens.sentence[:-1][is_space[:-1] & ~tokens.is_first[1:]]] = True
    return Spacing(is_known, is_glued, *_no_contractions())


_READERS: dict[str, Callable[[Bytes, Tokens], Spacing]] = {
    "conllu": _conllu,
    "cohorts": _cohorts,
    "apertium": _apertium,
}
