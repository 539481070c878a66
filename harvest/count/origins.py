"""Find where each sentence of a block comes from."""

from collections.abc import Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from cgstream.columnar.arrays import Ints, Labels, encode, labels_of
from cgstream.columnar.scanning import Bytes, every, find, find_next, has, has_any, pieces
from harvest.model.manifest import source_name
from harvest.read.blocks import LoadedSegment
from harvest.read.tokens import Tokens

_COMMENT = "# source = "
_FORMATS_WITH_COMMENTS = ("conllu", "cohorts")


def sentence_sources(windows: Sequence[LoadedSegment], format_name: str, tokens: Tokens) -> Labels:
    """Name the source of each sentence: its file, unless a line `# source = NAME` stands right before it."""
    firsts = np.flatnonzero(tokens.is_first)
    bounds = np.cumsum([0, *(len(window.padded) for window in windows)])
    files = labels_of(source_name(window.name) for window in windows)
    sources = files.at(np.searchsorted(bounds, tokens.offset[firsts], "right") - 1)
    if format_name not in _FORMATS_WITH_COMMENTS or not len(firsts):
        return sources
    places, names = zip(*(_comments(window.padded) for window in windows), strict=True)
    offsets = np.concatenate([own + start for own, start in zip(places, bounds, strict=False)])
    next_token = np.searchsorted(tokens.offset, offsets)
    is_used = np.append(tokens.is_first, False)[next_token]
    return sources.replace(tokens.sentence[next_token[is_used]], encode(pa.concat_arrays(names)).at(is_used))


def _comments(data: Bytes) -> tuple[Ints, pa.Array]:
    """Return the offset of each line that names a source, and the name."""
    signs = find(data, _COMMENT[0])
    starts = signs[has(data, signs, _COMMENT)]
    starts = starts[has_any(data, starts - 1, "\n\0")]
    if not len(starts):
        return starts, pa.array([], pa.string())
    cuts = np.column_stack((starts + len(_COMMENT), find_next(data, starts, "\n")))
    return starts, pc.utf8_trim_whitespace(every(pieces(data, cuts.ravel()), 0, 2).view(pa.string()))
