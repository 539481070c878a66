"""Search and cut UTF-8 bytes with NumPy. All places are byte offsets."""

from collections.abc import Iterable, Iterator

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from cgstream.columnar.arrays import NONE, Ints, Labels, Mask
from cgstream.limits import MAX_SIZE

Bytes = NDArray[np.uint8]

PADDING = 32  # zeros after a text, so that looking ahead needs no bounds check
_MAX_DIGITS = 9
STRIDE = 1 << 18  # bytes searched at a time, to stay in the processor's cache
_SHORT_LINE = 8  # bytes; where lines average less, many may be blank


def gathered(chunks: Iterable[bytes], sign: bytes, after: int, size: int) -> Iterator[bytes]:
    """Join chunks into pieces of about `size`, each cut `after` bytes past the start of its last `sign`.

    A stretch without the sign comes uncut once it is past the size limit, to be refused by its reader.
    """
    held: list[bytes] = []
    length = 0
    for chunk in chunks:
        length += len(chunk)
        place = chunk.rfind(sign) if length >= size else -1
        if place < 0 and length <= size + 4 * MAX_SIZE:
            held.append(chunk)
            continue
        cut = len(chunk) if place < 0 else place + after
        if piece := b"".join((*held, chunk[:cut])):
            yield piece
        held, length = [chunk[cut:]], len(chunk) - cut
    if length:
        yield b"".join(held)


def unpack(texts: pa.Array) -> tuple[Bytes, Ints]:
    """Copy the bytes of a binary array, with padding, and return them with the bounds of its texts."""
    bounds = np.frombuffer(texts.buffers()[1], np.int32, len(texts) + 1, 4 * texts.offset)
    return np.append(
        np.frombuffer(texts.buffers()[2], np.uint8, bounds[-1]), np.zeros(PADDING, np.uint8)
    ), bounds


def pieces(data: Bytes, bounds: Ints) -> pa.Array:
    """View the bytes from each bound to the next as an array of texts, without a copy."""
    buffers = [None, pa.py_buffer(np.ascontiguousarray(bounds, np.int32)), pa.py_buffer(data)]
    return pa.Array.from_buffers(pa.binary(), len(bounds) - 1, buffers)


def every(texts: pa.Array, first: int, step: int) -> pa.Array:
    """Take `texts[first::step]`, faster than Arrow's own slice, which builds a Python range."""
    return texts.take(np.arange(first, len(texts), step, dtype=np.int32))


def encode_every(data: Bytes, bounds: Ints, first: int, step: int) -> Labels:
    """Dictionary-encode `pieces(data, bounds)[first::step]`. The others are masked, which saves a copy."""
    size = len(bounds) - 1
    is_wanted = np.zeros(size, bool)
    is_wanted[first::step] = True
    validity = pa.py_buffer(np.packbits(is_wanted, bitorder="little"))
    texts = pa.Array.from_buffers(pa.binary(), size, [validity, *pieces(data, bounds).buffers()[1:]])
    encoded = pc.dictionary_encode(texts)
    ids = np.frombuffer(encoded.indices.buffers()[1] or b"", np.int32, size)
    return Labels(ids[first::step].copy(), encoded.dictionary)


def find(data: Bytes, characters: str) -> Ints:
    """Find the offset of every byte that is one of some ASCII characters."""
    first, *others = characters.encode()
    found = []
    for start in range(0, len(data) or 1, STRIDE):
        stretch = data[start : start + STRIDE]
        is_match = stretch == first
        for byte in others:
            is_match |= stretch == byte
        found.append(_offsets(is_match) + start)
    return np.concatenate(found)


def _offsets(is_match: Mask) -> Ints:
    """List the matches. NumPy is slow at that if they are few, so empty groups of 8 are dropped first."""
    if 10 * np.count_nonzero(is_match) > len(is_match):
        return np.flatnonzero(is_match)
    groups = np.packbits(is_match)
    kept = np.flatnonzero(groups != 0)
    bits = np.flatnonzero(np.unpackbits(groups.take(kept)).view(bool))
    return np.asarray((8 * kept).take(bits >> 3) + (bits & 7))


def find_lines(data: Bytes, sign: str) -> tuple[Ints, Ints, Ints]:
    """Find the bounds of the lines of a padded text, the places of a sign, and how many precede each bound.

    A long run of blank lines comes as a few lines, since a line takes far more memory than a byte.
    """
    size = len(data) - PADDING
    bounds, signs, before, passed = [np.zeros(1, np.int32)], [], [np.zeros(1, np.int32)], 0
    for start in range(0, size - 1 or 1, STRIDE):
        stretch = data[start : min(start + STRIDE, size - 1)]
        found = _offsets((stretch == ord("\n")) | (stretch == ord(sign)))
        is_end = stretch.take(found) == ord("\n")
        ends, places = np.flatnonzero(is_end), found.astype(np.int32) + np.int32(start)
        signs_before = (ends - np.arange(-passed, len(ends) - passed)).astype(np.int32)
        if len(ends) * _SHORT_LINE > STRIDE:
            is_kept = ~_is_between_blanks(stretch, found.take(ends))
            ends, signs_before = ends[is_kept], signs_before[is_kept]
        bounds.append(places.take(ends) + 1)
        signs.append(places.compress(~is_end))
        before.append(signs_before)
        passed += len(signs[-1])
    last = np.array([size, passed], np.int32)
    return np.concatenate([*bounds, last[:1]]), np.concatenate(signs), np.concatenate([*before, last[1:]])


def _is_between_blanks(text: Bytes, line_ends: Ints) -> Mask:
    """Whether each line end has a blank line on either side."""
    filled = np.cumsum(~np.isin(text, list(b" \t\r\n"))).take(line_ends)
    is_between = np.zeros(len(line_ends), bool)
    is_between[1:-1] = filled[:-2] == filled[2:]
    return is_between


def without_nuls(data: Bytes) -> Bytes:
    """Turn the NULs of a padded text into line ends. It is copied only if it has any."""
    if data[:-PADDING].min():
        return data
    replaced = np.where(data == 0, np.uint8(ord("\n")), data)
    replaced[-PADDING:] = 0
    return replaced


def count(data: Bytes, character: str) -> int:
    stretches = (data[start : start + STRIDE] for start in range(0, len(data), STRIDE))
    return sum(int(np.count_nonzero(stretch == ord(character))) for stretch in stretches)


def find_next(data: Bytes, places: Ints, characters: str) -> Ints:
    """Find the next of the characters from each place on, or the end of the text if none follows."""
    found = np.append(find(data, characters), len(data) - PADDING)
    return found[np.searchsorted(found, places)]


def has(data: Bytes, places: Ints, text: str) -> Mask:
    """Whether `text` stands at each of the places."""
    first, *rest = text.encode()
    found: Mask = data[places] == first
    rows = np.flatnonzero(found)
    for offset, byte in enumerate(rest, 1):
        found[rows] &= data[places[rows] + offset] == byte
    return found


def has_any(data: Bytes, places: Ints, characters: str) -> Mask:
    """Whether one of some ASCII characters stands at each of the places."""
    table = np.zeros(256, bool)
    table[list(characters.encode())] = True
    return table.take(data.take(places))


def numbers(data: Bytes, places: Ints) -> tuple[Ints, Ints]:
    """Read the number at each place, or NONE if there is none, and give the place after it."""
    values, ends = np.zeros(len(places), np.int64), places.copy()
    rows = np.arange(len(places))
    for _ in range(_MAX_DIGITS):
        digits = data[ends[rows]] - np.uint8(ord("0"))
        rows, digits = rows[digits < 10], digits[digits < 10]
        values[rows] = values[rows] * 10 + digits
        ends[rows] += 1
    return np.where(ends > places, values, NONE), ends


def without(data: Bytes, bounds: Ints, cuts: Ints, owners: Ints) -> pa.Array:
    """Remove stretches from the texts between `bounds`.

    Each row of `cuts` is a start and an end, and `owners` has the number of the text that it lies in.
    """
    removed = np.bincount(owners, cuts[:, 1] - cuts[:, 0], len(bounds) - 1).astype(np.int64)
    kept_and_cut = pieces(data, np.concatenate((bounds[:1], cuts.ravel(), bounds[-1:])))
    kept = every(kept_and_cut, 0, 2).buffers()[2]
    return pieces(np.frombuffer(kept, np.uint8), bounds - bounds[0] - np.append(0, np.cumsum(removed)))
