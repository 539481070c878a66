"""Run analysers and CG engines: as argument lists, never through a shell, and leaving no process behind.

A corpus may take days, so what counts as hanging is time without progress, not time in all.
"""

import os
import shutil
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryFile
from typing import IO

from cgstream.errors import InputError

DEFAULT_TIMEOUT = 600.0  # seconds without progress

_DEBIAN_PACKAGES = {
    "vislcg3": "cg3",
    "cg-proc": "cg3",
    "cg-comp": "cg3",
    "cg-conv": "cg3",
    "lt-proc": "lttoolbox",
}
_STDERR_SHOWN = 600
_STDERR_READ = 1 << 16
_ENDING_SIGNALS = ("SIGINT", "SIGTERM", "SIGHUP")
_POLL_SECONDS = 0.2

Command = Sequence[str | Path]


def run_command(command: Command, text: str = "", timeout: float = DEFAULT_TIMEOUT) -> str:
    """What a command prints when it reads `text`. `timeout` is as for `run_watched`."""
    with TemporaryFile() as stdin, TemporaryFile() as stdout:
        stdin.write(text.encode())
        stdin.seek(0)
        _run(command, stdin, stdout, timeout, None)
        stdout.seek(0)
        output = stdout.read()
    try:
        return output.decode()
    except UnicodeDecodeError as error:
        line = output.count(b"\n", 0, error.start) + 1
        cause = f"line {line} of its output is not valid UTF-8. Make it write UTF-8."
        raise InputError(cause, str(command[0])) from error


def run_watched(
    command: Command, source: Path, target: Path, timeout: float = DEFAULT_TIMEOUT, folder: Path | None = None
) -> None:
    """Run a command from the file `source` into the file `target`, with `folder` as its working directory.

    It is stopped, with its children, once it has neither read nor written for `timeout` seconds.
    """
    with source.open("rb") as stdin, target.open("wb") as stdout:
        _run(command, stdin, stdout, timeout, folder)


def check_installed(program: str) -> None:
    """Refuse to start on work that needs a missing program."""
    if not shutil.which(program):
        raise unstartable(program, FileNotFoundError())


def unstartable(program: str, error: Exception) -> InputError:
    """The error for a program that could not be started."""
    if isinstance(error, FileNotFoundError):
        package = f" (Debian: apt install {_DEBIAN_PACKAGES[program]})" if program in _DEBIAN_PACKAGES else ""
        return InputError(f"not found. Install it{package}, or put it on the PATH.", program)
    reason = error.strerror if isinstance(error, OSError) else error
    return InputError(f"cannot be run ({reason}). Name an executable program.", program)


def it_said(stderr: bytes | None) -> str:
    """The end of a command's stderr on one line, from its first error on if it names one."""
    text = " ".join((stderr or b"").decode(errors="replace").split())
    before, error, after = text.partition("Error")
    shown = (text[max(0, len(before) - 100) :][:_STDERR_SHOWN]) if error and after else text[-_STDERR_SHOWN:]
    return f" It said: {shown}" if shown else " It wrote nothing on stderr."


def _run(command: Command, stdin: IO[bytes], stdout: IO[bytes], timeout: float, folder: Path | None) -> None:
    program = str(command[0])
    with TemporaryFile() as stderr, stopping_programs():
        try:
            process = subprocess.Popen(
                command, stdin=stdin, stdout=stdout, stderr=stderr, cwd=folder, start_new_session=True
            )
        except (OSError, ValueError) as error:
            raise unstartable(program, error) from error
        try:
            status = _wait(process, (stdin, stdout), timeout)
        finally:
            _kill_with_children(process)
        if status == 0:
            return
        cause = f"failed with exit status {status}."
        if status is None:
            cause = f"stopped after {timeout:g} s without progress. Raise --timeout if it needs longer."
        stderr.seek(max(0, _position(stderr) - _STDERR_READ))
        raise InputError(cause + it_said(stderr.read()), program)


_caught: list[int] = []  # the signals that every running program is to be stopped for


@contextmanager
def stopping_programs() -> Iterator[None]:
    """Put off a signal that would end us until the programs, in whatever thread, have been stopped.

    Each runs in a session of its own, which Ctrl-C does not reach. Only the main thread can catch a signal,
    so it enters this block while other threads run programs.
    """
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    ending = [
        s for s in signal.Signals if s.name in _ENDING_SIGNALS and signal.getsignal(s) != signal.SIG_IGN
    ]
    handlers = {s: signal.signal(s, lambda number, _: _caught.append(number)) for s in ending}
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
        if _caught:
            number_caught = _caught[0]
            _caught.clear()
            signal.raise_signal(number_caught)


def _wait(process: subprocess.Popen[bytes], files: Sequence[IO[bytes]], timeout: float) -> int | None:
    """The exit status, or None if the process has to be stopped. It shares its place in each file with us."""
    # A waiting thread wakes as the process ends, where `Popen.wait(timeout)` would sleep in steps.
    waiter = threading.Thread(target=process.wait, daemon=True)
    waiter.start()
    reached, since = 0, time.monotonic()
    while not _caught and time.monotonic() - since < timeout:
        waiter.join(_POLL_SECONDS)
        if not waiter.is_alive():
            return process.returncode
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
