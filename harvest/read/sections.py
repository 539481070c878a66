"""Follow the headers of vertical text, which may name other columns in the middle of a file."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np
import pyarrow.compute as pc

from cgstream.columnar.arrays import to_mask
from cgstream.columnar.scanning import find, gathered, pieces
from cgstream.formats import vrt_columns
from cgstream.formats.vrt_columns import NAMES

_PIECE_SIZE = 1 << 20
_BEFORE_HEADER = ("word", "pos")  # any names serve for the markup before the first header
_FORM, _LEMMA = (f"(?i:{'|'.join(NAMES[role])})" for role in ("form", "lemma"))
_BETWEEN = r"[^\t\nA-Za-z]*\t(?:[^\n]*\t)?[^\t\nA-Za-z]*"
# Every header matches this, and few other lines do.
_HEADER = f"attributes:|{_FORM}{_BETWEEN}{_LEMMA}|{_LEMMA}{_BETWEEN}{_FORM}"


def with_columns(
    chunks: Iterable[bytes], source: str, columns: Sequence[str]
) -> Iterator[tuple[tuple[str, ...], bytes]]:
    """Cut vertical text into pieces, and give each with the columns that hold for it.

    Args:
        chunks: The text, in UTF-8.
        source: The file's name, for messages.
        columns: The names that the user has given, which overrule every header.
    """
    if columns:
        yield from ((tuple(columns), chunk) for chunk in chunks)
        return
    names: tuple[str, ...] = ()
    lines_before = 0
    for piece in gathered(chunks, b"\n", 1, _PIECE_SIZE):
        start = 0
        for offset, declared in _headers(piece):
            vrt_columns.places_of(declared, source, lines_before + piece.count(b"\n", 0, offset) + 1)
            if names and declared != names:
                yield names, piece[start:offset]
                start = offset
            names = declared
        yield names or _BEFORE_HEADER, piece[start:]
        lines_before += piece.count(b"\n")


def _headers(piece: bytes) -> Iterator[tuple[int, tuple[str, ...]]]:
    """Find the start of each header line, and its names."""
    data = np.frombuffer(piece, np.uint8)
    if not pc.match_substring_regex(pieces(data, np.array([0, len(data)])), _HEADER)[0].as_py():
        return
    starts = np.append(0, find(data, "\n") + 1)
    lines = pieces(data, np.append(starts, len(data)))
    for line in np.flatnonzero(to_mask(pc.match_substring_regex(lines, _HEADER))):
        if declared := vrt_columns.declared_in(lines[line].as_py().decode(errors="replace")):
            yield int(starts[line]), declared
