"""A list in a temporary file, for what has to wait until a stream has ended."""

import os
import pickle
import weakref
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from tempfile import SpooledTemporaryFile, gettempdir
from typing import IO, Generic, TypeVar

from cgstream.files.full_disk import naming_full_disk

Item = TypeVar("Item")

_BYTES_IN_MEMORY = 1 << 20


class Spool(Generic[Item]):
    """A list of large items, which may grow while it is read."""

    def __init__(self) -> None:
        self._file = SpooledTemporaryFile(_BYTES_IN_MEMORY)  # noqa: SIM115 - closed with the spool
        self._offsets: list[int] = []
        weakref.finalize(self, _discard, self._file)

    def append(self, item: Item) -> None:
        with naming_full_disk(Path(gettempdir(), "spool"), "set TMPDIR to a folder on a larger disk"):
            self._offsets.append(self._file.seek(0, os.SEEK_END))
            pickle.dump(item, self._file)
            self._file.flush()

    def __len__(self) -> int:
        return len(self._offsets)

    def __getitem__(self, index: int) -> Item:
        self._file.seek(self._offsets[index])
        item: Item = pickle.load(self._file)
        return item

    def __iter__(self) -> Iterator[Item]:
        return map(self.__getitem__, range(len(self)))


def _discard(file: IO[bytes]) -> None:
    with suppress(OSError):  # on a full disk, closing tries the failed write again
        file.close()
