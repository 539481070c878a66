"""Read the look-up index: a hash table of text rows on disk, mapped into memory and never loaded.

    header     one line of JSON
    buckets    rows of tab-separated fields, each after a newline; the first two fields are the key
    directory  for each bucket its offset (8 bytes) and CRC-32 (4 bytes), then the offset of their end
    footer     the number of buckets (8 bytes), and the CRC-32 of the header (4 bytes)

Numbers are little-endian. A row's bucket is the CRC-32 of its start, up to the tab after the key, modulo the
number of buckets. This module imports nothing heavy, so that the filter starts at once.
"""

import json
import mmap
import struct
from pathlib import Path
from zlib import crc32

from cgstream.tagset import Tagset
from harvest.manifest import INDEX, check_files, damaged, read_manifest
from harvest.settings import Scoring

# The kinds of key. `harvest.index_rows` and `harvest.context_rows` have their fields.
FORM, LEMMA, OUTLOOK = "f", "l", "o"
SINGLE, PAIR, NEIGHBOURS, SUFFIX, AMBIGUITY = "1", "2", "n", "s", "a"

ENTRY = struct.Struct("<QI")
_ENTRY_SIZE = ENTRY.size
_unpack_bucket = struct.Struct("<QIQ").unpack_from  # an entry, and the offset in the next one


class Index:
    """An open index. It holds all that tagging needs, so it outlives a replacement of its model."""

    def __init__(self, model: Path) -> None:
        self.model = model
        manifest = read_manifest(model)
        if not (model / INDEX).is_file():
            check_files(model, manifest, [INDEX])
        try:
            with (model / INDEX).open("rb") as file:
                self._data = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
            self._buckets, checksum = ENTRY.unpack(self._data[-ENTRY.size :])
        except (ValueError, struct.error) as error:
            raise damaged(model, INDEX, "is cut short") from error
        self._directory = len(self._data) - (self._buckets + 2) * ENTRY.size
        header = self._data.readline().removesuffix(b"\n")
        if crc32(header) != checksum or self._directory < len(header) or not self._buckets:
            raise damaged(model, INDEX, "has changed since it was written")
        stored = json.loads(header)
        self.tokens: int = stored["tokens"]
        self.tagset = Tagset(stored["tagset"])
        self.tags: frozenset[str] = frozenset(stored["tags"])  # the commonest in the model's tag strings
        self.scoring = Scoring(**stored["scoring"])

    def find(self, kind: str, key: str) -> str:
        """The other fields of the rows under a key, each row after a newline."""
        row_start = f"\n{kind}\t{key}\t".encode("utf-8", "replace")
        place = self._directory + crc32(row_start) % self._buckets * _ENTRY_SIZE
        start, checksum, end = _unpack_bucket(self._data, place)
        bucket = self._data[start:end]
        if crc32(bucket) != checksum:
            raise damaged(self.model, INDEX, "has changed since it was written")
        if (first := bucket.find(row_start)) < 0:
            return ""
        last = bucket.find(b"\n", bucket.rfind(row_start) + 1)
        return bucket[first : last if last > 0 else None].replace(row_start, b"\n").decode()

    def rows(self, kind: str, key: str) -> list[list[str]]:
        """The other fields of each row under a key."""
        return split_rows(self.find(kind, key))


def split_rows(found: str) -> list[list[str]]:
    return [row.split("\t") for row in found.split("\n")[1:]]
