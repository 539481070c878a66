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

from cgstream.errors import InputError
from cgstream.tagsets.tagset import Tagset
from harvest.model.manifest import INDEX, WEIGHTS, check_files, damaged, read_manifest
from harvest.model.settings import Rules, Scoring

# The kinds of key. `harvest.score.index_rows` and `harvest.score.context_rows` have their fields.
FORM, LEMMA, USAGE = "f", "l", "o"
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
                self.data = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
            self.buckets, checksum = ENTRY.unpack(self.data[-ENTRY.size :])
        except (ValueError, struct.error) as error:
            raise damaged(model, INDEX, "is cut short") from error
        self.directory = len(self.data) - (self.buckets + 2) * ENTRY.size
        header = self.data.readline().removesuffix(b"\n")
        if crc32(header) != checksum or self.directory < len(header) or not self.buckets:
            raise self.damage()
        stored = json.loads(header)
        self.has_weights = WEIGHTS in manifest.rows
        self.tokens: int = stored["tokens"]
        self.tagset = Tagset(stored["tagset"])
        self.rules = Rules(**stored.get("rules", {}))
        self.tags: frozenset[str] = frozenset(stored["tags"])  # the commonest in the model's tag strings
        self.scoring = Scoring(**stored["scoring"])

    def find(self, kind: str, key: str) -> list[str]:
        """Look up a key, and return each of its rows without the key, as one string."""
        row_start = f"\n{kind}\t{key}\t"
        place = self.directory + crc32(row_start.encode()) % self.buckets * _ENTRY_SIZE
        start, checksum, end = _unpack_bucket(self.data, place)
        bucket = self.data[start:end]
        if crc32(bucket) != checksum:
            raise self.damage()
        rows = bucket.decode().split(row_start)[1:]
        if rows:  # they stand together, so only the last can run on into another key's
            rows[-1] = rows[-1].partition("\n")[0]
        return rows

    def rows(self, kind: str, key: str) -> list[list[str]]:
        """Look up a key, and return each of its rows without the key, as a list of fields."""
        return [row.split("\t") for row in self.find(kind, key)]

    def damage(self) -> InputError:
        """Make the error for a part of the index that does not match its checksum."""
        return damaged(self.model, INDEX, "has changed since it was written")
