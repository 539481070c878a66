"""Build a model beside its place and swap it in, so that whatever stops a build leaves the old one whole."""

import ctypes
import os
import shutil
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from cgstream.errors import InputError
from cgstream.files.full_disk import naming_full_disk
from cgstream.files.outputs import check_output, check_outputs
from harvest.model.database import check_path
from harvest.model.manifest import INDEX, MANIFEST, PACKED_WEIGHTS, WEIGHTS, is_model
from harvest.model.schema import TABLES, file_name

_OWN_FILES = {MANIFEST, INDEX, PACKED_WEIGHTS, *map(file_name, (*TABLES, WEIGHTS))}
_AT_FDCWD, _EXCHANGE = -100, 2  # for renameat2 on Linux; the flag is the same for renamex_np on macOS


class Workspace:
    """The hidden folder `.MODEL.work`. Only `blocks` is kept for the next run when a build stops."""

    def __init__(self, out: Path) -> None:
        self.out = out.resolve()
        self.folder = self.out.with_name(f".{self.out.name}.work")
        self.blocks, self.scratch = self.folder / "blocks", self.folder / "scratch"
        self.draft = self.scratch / "model"
        self.previous = self.folder / "previous"

    def publish(self) -> None:
        """Put the finished draft in the model's place. Files that the user keeps there stay."""
        for path in self.draft.iterdir():
            with path.open("rb+") as file:
                os.fsync(file.fileno())
        _check_replaceable(self.out)
        if not self.out.exists():
            self.draft.rename(self.out)
            return

        def own_files(folder: str, _names: list[str]) -> set[str]:
            return _OWN_FILES if Path(folder) == self.out else set()

        shutil.copytree(self.out, self.draft, symlinks=True, ignore=own_files, dirs_exist_ok=True)
        if not _exchange(self.draft, self.out):
            self.out.rename(self.previous)
            self.draft.rename(self.out)

    def restore(self) -> None:
        """Finish or undo a swap that was cut off between its two steps, and drop what cannot be reused."""
        if self.previous.exists() and not self.out.exists():
            self.previous.rename(self.out)
        for folder in (self.previous, self.scratch):
            shutil.rmtree(folder, ignore_errors=True)


def model_files(out: Path) -> list[Path]:
    """List the paths that writing the model `out` takes for itself."""
    return [out, Workspace(out).folder, *(out / name for name in sorted(_OWN_FILES))]


def check_model_output(out: Path, inputs: Sequence[Path] = ()) -> None:
    """Refuse to write the model `out` if an input would go with the old one. The user's files there stay."""
    check_output(out)
    check_path(out)
    _check_replaceable(out)
    check_outputs(model_files(out)[1:], inputs)


@contextmanager
def workspace(out: Path) -> Iterator[Workspace]:
    """Sole use of the place `out`, which must be free, an empty folder or a model."""
    check_model_output(out)
    work = Workspace(out)
    if Path.cwd().is_relative_to(work.out):
        raise InputError("the working directory is in it, and would be replaced. Run this from outside.", out)
    try:
        with naming_full_disk(work.folder):
            work.folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot be written ({error.strerror}). Choose another --out.", out) from error
    try:
        lock = FileLock(work.folder / "lock").acquire(blocking=False)
    except Timeout as error:
        raise InputError(
            "another run is writing this model. Wait for it, or choose another --out.", out
        ) from error
    with lock, naming_full_disk(work.folder):
        work.restore()
        work.draft.mkdir(parents=True)
        work.blocks.mkdir(exist_ok=True)
        try:
            yield work
        except BaseException:
            work.restore()
            if len(list(work.blocks.iterdir())) < 2:  # too little to be worth resuming
                shutil.rmtree(work.folder, ignore_errors=True)
            raise
        shutil.rmtree(work.folder, ignore_errors=True)


def _check_replaceable(out: Path) -> None:
    if out.exists() and not (out.is_dir() and (is_model(out) or not any(out.iterdir()))):
        raise InputError("exists and is not a model, so it is not replaced. Choose another --out.", out)


def _exchange(first: Path, second: Path) -> bool:
    """Swap two folders in one step, where the system can. Python has no call for it."""
    if sys.platform == "win32":
        return False
    system, paths = ctypes.CDLL(None), (os.fsencode(first), os.fsencode(second))
    if hasattr(system, "renameat2"):
        return not system.renameat2(_AT_FDCWD, paths[0], _AT_FDCWD, paths[1], _EXCHANGE)
    return hasattr(system, "renamex_np") and not system.renamex_np(*paths, _EXCHANGE)
