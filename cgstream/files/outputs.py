"""Check an output against the inputs before any work, and put it in place only when it is whole."""

import os
import shutil
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from cgstream.decoding import STDIN
from cgstream.errors import InputError
from cgstream.files.full_disk import naming_full_disk

_REDIRECTED = Path("/dev/stdin")


def check_output(out: Path, inputs: Iterable[Path | None] = (), flag: str = "--out") -> None:
    """Refuse an output that is an input, or a folder or archive that holds one, under whatever name.

    Args:
        out: The file or folder that a command will write.
        inputs: What the command reads. `-` stands for the file that is redirected to stdin, if one is.
        flag: The option that names `out`.
    """
    check_outputs([out], inputs, flag)


def check_outputs(outputs: Iterable[Path], inputs: Iterable[Path | None], flag: str = "--out") -> None:
    """Do as `check_output` for several outputs. The inputs, which may be many, are looked at once."""
    places = {Path(os.path.realpath(_REDIRECTED if p == STDIN else p)): p for p in filter(None, inputs)}
    folders = {place.parent: name for place, name in places.items()}
    holders = {_identity(above): name for at, name in folders.items() for above in (at, *at.parents)}
    identities = set(map(_identity, places))
    for out in outputs:
        if out == STDIN:
            raise InputError(f"{flag} takes the name of a file or folder, not -. Give one.")
        target = Path(os.path.realpath(out))
        identity = _identity(target)
        if target in places or (identity and identity in identities):
            raise InputError(f"is an input, and would be overwritten. Give {flag} another name.", out)
        if identity and identity in holders:
            cause = f"holds the input {holders[identity]}, which could be lost."
            raise InputError(f"{cause} Give {flag} another name.", out)


def check_output_file(out: Path, inputs: Iterable[Path | None] = (), flag: str = "--out") -> None:
    """Refuse what `check_output` does, and a place where no file can be written."""
    check_output(out, inputs, flag)
    target = Path(os.path.realpath(out))
    if target.is_dir():
        raise InputError(f"this is a folder. Give {flag} the name of a file.", out)
    nearest = next(folder for folder in target.parents if folder.exists())
    if not _is_device(out) and not (nearest.is_dir() and os.access(nearest, os.W_OK)):
        raise InputError(f"cannot be written in {nearest}. Give {flag} another place.", out)


@contextmanager
def replacing(path: Path, scratch: Path | None = None) -> Iterator[Path]:
    """Give a new file to write beside `path`, which takes its place if the block ends without an error.

    A link is followed, missing folders are made, and the permissions of an older file are kept. A job that
    clears a folder on the same disk at each start names it as `scratch`, so that a kill leaves no draft.
    """
    if _is_device(path):
        yield path
        return
    target = Path(os.path.realpath(path))
    with naming_full_disk(target):
        target.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".draft-", dir=scratch or target.parent) as folder:
            draft = Path(folder, "draft")
            yield draft
            _sync(draft)
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        _sync(target.parent)


def write_file(path: Path, text: str) -> None:
    """Replace `path` with a text, in UTF-8 and with its line ends as they are."""
    with replacing(path) as draft:
        draft.write_bytes(text.encode())


def _identity(path: Path) -> tuple[int, int] | None:
    """Tell a file or folder from all others, through hard links and on disks that ignore letter case."""
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_dev, status.st_ino


def _is_device(path: Path) -> bool:
    """Whether a path is written to and never replaced, as /dev/null and a named pipe are."""
    return path.is_char_device() or path.is_fifo()


def _sync(path: Path) -> None:
    """Wait until a file, or the names in a folder, are on disk. Windows cannot open a folder."""
    if os.name == "posix":
        descriptor = os.open(path, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
