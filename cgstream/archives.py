"""Zip and tar files as folders: `ud.tgz/en/train.conllu` is a path like any other. Nothing is unpacked."""

import io
import os
import re
import tarfile
import zipfile
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager, suppress
from functools import lru_cache
from itertools import count
from pathlib import Path, PurePosixPath
from typing import IO, Any, TypeVar

from cgstream.compression import READ_ERRORS, compression, decompressed
from cgstream.errors import InputError

Entry = TypeVar("Entry")

_ZIP = re.compile(rb"PK(?:\x03\x04|\x05\x06)")
_TAR = re.compile(rb".{257}ustar(?:\x00|  \x00)", re.DOTALL)
_DOCUMENT_PARTS = {"[Content_Types].xml", "mimetype"}  # office files and e-books are zips too
_DAMAGED = "the archive is truncated or damaged. Copy or download it again."
_ERRORS = (*READ_ERRORS, tarfile.TarError, zipfile.BadZipFile)
_STEP = 1 << 20
_IDLE_READERS = 3


def members(path: Path) -> list[Path] | None:
    """List the files in an archive, in their stored order. Return None if the path is no archive."""
    archive = _archive(path)
    return None if archive is None else [path / name for name in archive.entries]


def archive_of(path: Path) -> Path | None:
    """Find the archive into which a path leads, if it leads into one."""
    nearest = next((parent for parent in path.parents if os.path.exists(parent)), None)  # noqa: PTH110
    return nearest if nearest and _archive(nearest) else None


def member_size(path: Path) -> int | None:
    """Return the size of a file in an archive, or None if there is no such file."""
    found = _find(path)
    return found[0].size(found[1]) if found else None


@contextmanager
def open_member(path: Path) -> Iterator[IO[bytes]]:
    """Open a file that lies in an archive."""
    if not (found := _find(path)):
        raise FileNotFoundError(path)
    try:
        with found[0].open(found[1]) as file:
            yield file
    except (tarfile.TarError, zipfile.BadZipFile) as error:
        raise InputError(_DAMAGED, path) from error


def _find(path: Path) -> "tuple[_Zip | _Tar, str] | None":
    place = archive_of(path)
    archive = _archive(place) if place else None
    if not place or not archive:
        return None
    name = path.relative_to(place).as_posix()
    return (archive, name) if name in archive.entries else None


def _archive(path: Path) -> "_Zip | _Tar | None":
    if not path.is_file():
        return None
    status = path.stat()
    version = (status.st_size, status.st_mtime_ns, os.getpid())
    kind = _kind(path.absolute(), *version)
    return _listed(kind, path.absolute(), *version) if kind else None


@lru_cache(maxsize=1 << 10)
def _kind(path: Path, *_version: int) -> str | None:
    with suppress(*READ_ERRORS), closing(_Reader(path)) as reader:  # whoever reads the file will say so
        head = reader.read(tarfile.BLOCKSIZE)
        return "zip" if _ZIP.match(head) and not reader.is_compressed else "tar" if _TAR.match(head) else None
    return None


@lru_cache(maxsize=32)
def _listed(kind: str, path: Path, *_version: int) -> "_Zip | _Tar | None":
    try:
        if kind == "tar":
            return _Tar(path)
        archive = _Zip(path)
        return archive if _DOCUMENT_PARTS.isdisjoint(archive.entries) else None
    except (*_ERRORS, NotImplementedError, ValueError) as error:
        raise InputError(_DAMAGED, path) from error


def _by_name(files: Sequence[tuple[str, Entry]]) -> dict[str, Entry]:
    """Give each stored file a path of its own below the archive's.

    `../a` and `/a` are called `a`, or `a (2)` if that name is taken. A file that a later one replaces, as
    after `tar -u`, is called `a~` like any other backup, so that a harvest skips it and says so.
    """
    stored = [PurePosixPath(name) for name, _ in files]
    taken, copies_left = set(stored), Counter(stored)
    named = {}
    for path, (_, entry) in zip(stored, files, strict=True):
        copies_left[path] -= 1
        name = PurePosixPath(*(part for part in path.parts if part.strip("/") and part != ".."))
        if not name.parts:
            continue
        if name != path or copies_left[path]:
            name = _free_name(name, "~" if copies_left[path] else "", taken)
            taken.add(name)
        named[str(name)] = entry
    return named


def _free_name(name: PurePosixPath, ending: str, taken: set[PurePosixPath]) -> PurePosixPath:
    numbers = (f" ({number})" if number > 1 else "" for number in count(1))
    candidates = (name.with_name(f"{name.stem}{number}{name.suffix}{ending}") for number in numbers)
    return next(candidate for candidate in candidates if candidate not in taken)


class _Zip:
    def __init__(self, path: Path) -> None:
        self._path = path
        self._file = zipfile.ZipFile(path)
        listing = self._file.infolist()
        self.entries = _by_name([(entry.filename, entry) for entry in listing if not entry.is_dir()])

    def size(self, name: str) -> int:
        return self.entries[name].file_size

    def open(self, name: str) -> IO[bytes]:
        try:
            return self._file.open(self.entries[name])
        except (RuntimeError, NotImplementedError) as error:
            cause = "is encrypted, or packed by a rare method. Unpack the archive."
            raise InputError(cause, self._path / name) from error


class _Tar:
    """A compressed tar can be read forward only, so a reader is kept for the next file when it is done."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._idle: list[_Reader] = []
        with closing(_Reader(path)) as reader, tarfile.open(fileobj=reader, mode="r:") as listing:
            self.entries = _by_name([(entry.name, entry) for entry in listing if entry.isfile()])
            # tarfile takes a missing or broken header for the end, which is really two blocks of zeros.
            is_cut = reader.tell() < listing.offset + tarfile.BLOCKSIZE
            if is_cut or reader.read(tarfile.BLOCKSIZE).strip(b"\0"):
                raise EOFError
            while reader.read(_STEP):  # a compressed file has its checksum last
                pass

    def size(self, name: str) -> int:
        return self.entries[name].size

    @contextmanager
    def open(self, name: str) -> Iterator[IO[bytes]]:
        entry = self.entries[name]
        if entry.issparse():
            raise InputError("is stored as a sparse file. Unpack the archive.", self._path / name)
        behind = [reader for reader in self._idle if reader.tell() <= entry.offset_data]
        reader = max(behind, key=_Reader.tell) if behind else _Reader(self._path)
        self._idle = [other for other in self._idle if other is not reader]
        try:
            reader.seek(entry.offset_data)
            yield io.BufferedReader(_Stretch(reader, entry.size))
        finally:
            self._idle = [*self._idle, reader][-_IDLE_READERS:]


class _Reader(io.RawIOBase):
    """The decompressed bytes of a file. It can seek forward."""

    def __init__(self, path: Path) -> None:
        self._files = ExitStack()
        raw = self._files.enter_context(path.open("rb"))
        kind = compression(raw.peek(16))
        self.is_compressed = kind is not None
        self._stream = self._files.enter_context(decompressed(raw, kind)) if kind else raw
        self._position = 0

    def read(self, size: int = -1) -> bytes:
        data: bytes = self._stream.read(size)
        self._position += len(data)
        return data

    def tell(self) -> int:
        return self._position

    def seek(self, position: int, _whence: int = 0, /) -> int:
        if not self.is_compressed:
            self._position = self._stream.seek(position)
        while self._position < position and self.read(min(_STEP, position - self._position)):
            pass
        return self._position

    def close(self) -> None:
        self._files.close()


class _Stretch(io.RawIOBase):
    """The next bytes of a reader, as a file of their own."""

    def __init__(self, reader: _Reader, size: int) -> None:
        self._reader, self._left = reader, size

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:  # noqa: ANN401 - any writable buffer
        data = self._reader.read(min(len(buffer), self._left))
        buffer[: len(data)] = data
        self._left -= len(data)
        return len(data)
