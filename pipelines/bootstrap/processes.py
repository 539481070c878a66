"""Run a user's command from one file into another, and leave none of its processes behind.

A corpus may take days, so what counts as hanging is time without progress, not time in all.
"""

import os
import shutil
import signal
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryFile
from typing import IO

from cgstream.commandline.programs import it_said, unstartable
from cgstream.errors import InputError

_ENDING_SIGNALS = ("SIGINT", "SIGTERM", "SIGHUP")
_POLL_SECONDS = 0.2
_STDERR_READ = 1 << 16


def run_watched(
    command: Sequence[str], source: Path, target: Path, timeout: float, folder: Path | None = None
) -> None:
    """Run a command in `folder`, and stop it once it has neither read nor written for `timeout` seconds."""
    program = command[0]
    with (
        source.open("rb") as stdin,
        target.open("wb") as stdout,
        TemporaryFile() as stderr,
        _deferred_signals() as signals,
    ):
        try:
            process = subprocess.Popen(
                command, stdin=stdin, stdout=stdout, stderr=stderr, cwd=folder, start_new_session=True
            )
        except (OSError, ValueError) as error:
            raise unstartable(program, error) from error
        try:
            status = _wait(process, (stdin, stdout), timeout, signals)
        finally:
            _kill_with_children(process)
        if status == 0:
            return
        cause = f"failed with exit status {status}."
        if status is None:
            cause = f"stopped after {timeout:g} s without progress. Raise --timeout if it needs longer."
        stderr.seek(max(0, _position(stderr) - _STDERR_READ))
        raise InputError(cause + it_said(stderr.read()), program)


def check_installed(program: str) -> None:
    """Refuse to start on work that needs a missing program."""
    if not shutil.which(program):
        raise unstartable(program, FileNotFoundError())


@contextmanager
def _deferred_signals() -> Iterator[list[int]]:
    """Note the signals that would end us, and obey them afterwards. The command's session gets none."""
    caught: list[int] = []
    ending = [
        s for s in signal.Signals if s.name in _ENDING_SIGNALS and signal.getsignal(s) != signal.SIG_IGN
    ]
    handlers = {s: signal.signal(s, lambda number, _: caught.append(number)) for s in ending}
    try:
        yield caught
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
        if caught:
            signal.raise_signal(caught[0])


def _wait(
    process: subprocess.Popen[bytes], files: Sequence[IO[bytes]], timeout: float, signals: list[int]
) -> int | None:
    """The exit status, or None if the process has to be stopped. It shares its place in each file with us."""
    reached, since = 0, time.monotonic()
    while not signals and time.monotonic() - since < timeout:
        with suppress(subprocess.TimeoutExpired):
            return process.wait(_POLL_SECONDS)
        if (now := sum(map(_position, files))) != reached:
            reached, since = now, time.monotonic()
    return None


def _position(file: IO[bytes]) -> int:
    return os.lseek(file.fileno(), 0, os.SEEK_CUR)


def _kill_with_children(process: subprocess.Popen[bytes]) -> None:
    if sys.platform != "win32":
        with suppress(ProcessLookupError, PermissionError):  # macOS gives the second if only zombies are left
            os.killpg(process.pid, signal.SIGKILL)
    elif process.poll() is None:
        subprocess.run(["taskkill", "/F", "/T", "/PID", str(process.pid)], capture_output=True, check=False)
    process.wait()
