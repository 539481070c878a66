"""Keep what a task has made of a block, so that a killed run goes on where it stopped.

A task gets an empty folder, writes its files there, and returns a small result. The folder is named after
all that went into it, so a later run that would do the same work finds it done.
"""

import pickle
import shutil
import tempfile
from collections.abc import Callable
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path
from typing import Any, Generic, NamedTuple, TypeVar

from xxhash import xxh3_128

Result = TypeVar("Result")

_VERSION = version("cgharvest")
_RECORD = "result.pickle"
_UNFINISHED = (OSError, EOFError, ValueError, pickle.UnpicklingError)


class Done(NamedTuple, Generic[Result]):
    """A finished block: the folder with its files, and what the task returned."""

    folder: Path
    result: Result
    is_reused: bool


def run_once(task: Callable[[Path], Result], work: Path, depends_on: object) -> Done[Result]:
    """Run a task in a folder below `work`, unless a run with the same `digest(depends_on)` has finished."""
    folder = work / digest([_VERSION, depends_on])
    with suppress(*_UNFINISHED):
        return Done(folder, _read_result(folder), is_reused=True)
    # The folder gets its name last, since a cluster may run a task twice at once.
    draft = Path(tempfile.mkdtemp(dir=work))
    try:
        result = task(draft)
        (draft / _RECORD).write_bytes(pickle.dumps((_contents(draft), result)))
        try:
            _read_result(folder)
        except _UNFINISHED:
            shutil.rmtree(folder, ignore_errors=True)
            draft.rename(folder)
    finally:
        shutil.rmtree(draft, ignore_errors=True)
    return Done(folder, result, is_reused=False)


def digest(value: object) -> str:
    """Hash bytes, text, numbers and paths, also in lists and tuples. A file's path stands for its content."""
    hasher = xxh3_128()
    if isinstance(value, Path) and value.is_file():
        with value.open("rb") as file:
            while chunk := file.read(1 << 20):
                hasher.update(chunk)
    elif isinstance(value, list | tuple):
        hasher.update(" ".join(map(digest, value)).encode())
    else:
        hasher.update(value if isinstance(value, bytes | memoryview) else repr(value).encode())
    return hasher.hexdigest()


def _read_result(folder: Path) -> Any:  # noqa: ANN401 - whatever the task returned
    """Load the result of a finished block, if its files are whole: after a power cut they may not be."""
    contents, result = pickle.loads((folder / _RECORD).read_bytes())
    if contents != _contents(folder):
        raise ValueError(folder)
    return result


def _contents(folder: Path) -> str:
    return digest([(path.name, path) for path in sorted(folder.iterdir()) if path.name != _RECORD])
