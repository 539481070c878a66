"""Tell a full disk from other failures, whichever library has met it."""

import errno
import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from cgstream.errors import InputError

# Python, Arrow and DuckDB all quote the system's words. DuckDB stops spilling just before the disk is full.
_SIGNS = (os.strerror(errno.ENOSPC), os.strerror(errno.EDQUOT), "max_temp_directory_size")


class FullDiskError(InputError):
    """There is no room in a folder, which the error names."""


@contextmanager
def naming_full_disk(place: Path, remedy: str = "put the output on a larger disk") -> Iterator[None]:
    """Turn a lack of disk space into an error that names the folder in which `place` is written.

    That also holds for a step that writes within `place`, since the user does not know those folders.
    """
    try:
        yield
    except (OSError, InputError) as error:
        if isinstance(error, FullDiskError):
            is_ours = Path(str(error.source)).is_relative_to(place)
        else:
            reason = error if isinstance(error, OSError) else error.__cause__
            is_ours = any(sign in str(reason) for sign in _SIGNS)
        if not is_ours:
            raise
        cause = f"the disk is full here. Free some space and run again, or {remedy}."
        raise FullDiskError(cause, place.parent) from error


@contextmanager
def temporary_folder() -> Iterator[Path]:
    """Make a folder in TMPDIR for the time of the block. A full disk is an error that names TMPDIR."""
    with (
        naming_full_disk(Path(tempfile.gettempdir(), "cgharvest"), "set TMPDIR to a folder on a larger disk"),
        tempfile.TemporaryDirectory() as folder,
    ):
        yield Path(folder)
