"""`cgstream.formats.vrt.to_conllu` as arrays, with the same output and the same errors.

Lines that are plainly words are converted column by column, once for each distinct value. The others, such
as `<s>`, go through the same converter one by one.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from cgstream.columnar.arrays import Groups, Labels, encode, repeated, to_mask
from cgstream.columnar.converting import PIECE_SIZE, Runs, gathered
from cgstream.columnar.scanning import PADDING, find, pieces
from cgstream.errors import InputError
from cgstream.formats import vrt
from cgstream.limits import MAX_SIZE, too_long

# What may be blank, markup or a header row although it has the right number of tabs.
_DOUBTFUL = (
    r"^[\s\x{feff}]*(?:<[^\t]*>[\s\x{feff}]*$|<!--|$)|\x{feff}"
    rf"|(?:^|\t)[\s\pZ\x1c-\x1f\x{{85}}]*(?i:{'|'.join(vrt.FORM_NAMES)})[\s\pZ\x1c-\x1f\x{{85}}]*(?:\t|$)"
)


def convert_vertical(
    chunks: Iterable[bytes], source: str, columns: Sequence[str] = (), size: int = PIECE_SIZE
) -> Iterator[memoryview]:
    """Convert a file in UTF-8, about `size` bytes at a time."""
    converter = vrt.Converter(source, columns)
    for piece in gathered(chunks, b"\n", 1, size):
        rest = piece
        while rest:
            output, done = _convert(rest, converter)
            yield output
            rest = rest[done:]


def _convert(piece: bytes, converter: vrt.Converter) -> tuple[memoryview, int]:
    """The output up to the line that names other columns, if any does, and how many bytes that is."""
    data = np.frombuffer(piece + (b"" if piece.endswith(b"\n") else b"\n") + bytes(PADDING), np.uint8)
    # Field i, with the tab or line end after it, runs from `bounds[i]`. Line j starts with field `firsts[j]`.
    bounds = np.append(0, find(data, "\t\n") + 1)
    firsts = np.append(0, np.flatnonzero(data.take(bounds[1:] - 1) == ord("\n")) + 1)
    lines = pieces(data, bounds.take(firsts)).view(pa.string())
    places, width = converter.places, len(converter.names)
    is_word = (np.diff(firsts) == width) & (np.diff(bounds.take(firsts)) <= MAX_SIZE)
    is_word &= ~to_mask(pc.match_substring_regex(lines, _DOUBTFUL))

    others = np.flatnonzero(~is_word)
    runs, row, last = Runs(), 0, -1
    texts: list[str] = []
    for line, text in zip([*others.tolist(), len(lines)], [*lines.take(others).to_pylist(), ""], strict=True):
        if count := line - last - 1:
            runs.add("".join(texts), row, count, *converter.number(count))
            texts, row = [], row + count
            converter.line += count
        last = line
        if len(text) > MAX_SIZE:
            raise InputError(too_long("a line or cohort"), converter.source, converter.line + 1)
        texts += [converter.convert(text)] if text else []
        if converter.places != places or len(converter.names) != width:
            break
    runs.add("".join(texts))

    fields, starts = pieces(data, bounds).view(pa.string()), firsts[:-1].compress(is_word)[:row]
    columns = {role: encode(fields.take(starts + place)) for role, place in places.items()}

    def cells(roles: Sequence[str], write: Callable[..., str]) -> Labels:
        return _written([columns.get(role) or repeated("", row) for role in roles], write)

    output = runs.conllu([cells(*each) for each in vrt.CELLS], cells(["id"], vrt.id_cell))
    return output, int(bounds[firsts[min(last + 1, len(lines))]])


def _written(columns: Sequence[Labels], write: Callable[..., str]) -> Labels:
    """What a function makes of each row of some columns of fields."""
    groups = Groups({str(number): column for number, column in enumerate(columns)})
    members = groups.members()
    fields = (map(str.strip, column.at(members).strings().to_pylist()) for column in columns)
    return encode(pa.array(map(write, *fields), pa.string())).at(groups.spread(np.arange(len(groups))))
