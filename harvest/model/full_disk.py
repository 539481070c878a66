"""Tell a full disk from other failures, whichever library has met it."""

import errno
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from cgstream.errors import InputError

# Python, Arrow and DuckDB all quote the system's words. DuckDB stops spilling just before the disk is full.
_SIGNS = (os.strerror(errno.ENOSPC), os.strerror(errno.EDQUOT), "max_temp_directory_size")


@contextmanager
def naming_full_disk(folder: Path) -> Iterator[None]:
    """Turn a lack of disk space into an error that names `folder`, where the work is written."""
    try:
        yield
    except (OSError, InputError) as error:
        if not any(sign in str(error.__cause__ or error) for sign in _SIGNS):
            raise
        cause = "the disk is full here. Free some space and run again, or put --out on a larger disk."
        raise InputError(cause, folder) from error
