"""Run one program on a text: from an argument list, never through a shell, and leaving no process behind.

Text goes in and out through pipes. A program that wrote a file itself could meet a full disk and still
exit with 0, as lt-proc and vislcg3 do.
"""

import os
import shutil
import signal
import subprocess
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from cgstream.errors import InputError

DEFAULT_TIMEOUT = 600.0  # seconds without progress; a corpus may take days, so there is no limit in all

_DEBIAN_PACKAGES = {
    "vislcg3": "cg3",
    "cg-proc": "cg3",
    "cg-comp": "cg3",
    "cg-conv": "cg3",
    "lt-proc": "lttoolbox",
}
_CHUNK_SIZE = 1 << 16
_STDERR_CHUNKS = 64
_STDERR_SHOWN = 600
_POLL_SECONDS = 0.2
# Reads a pipe that only we can write to. That ends when we do, however we end, and it then kills its group.
_GUARD = ("/bin/sh", "-c", "read _; kill -s KILL 0")

Command = Sequence[str | Path]

_running: set[subprocess.Popen[bytes]] = set()


class ProgramError(InputError):
    """A program started, but failed, hung, or gave back something else than it should."""


def run_command(
    command: Command, text: str = "", timeout: float = DEFAULT_TIMEOUT, folder: Path | None = None
) -> str:
    """Return what a command prints when it reads `text`. The other arguments are as for `run_on_bytes`."""
    return decode_output(run_on_bytes(command, text.encode(), timeout, folder), str(command[0]))


def run_on_bytes(
    command: Command, data: bytes = b"", timeout: float = DEFAULT_TIMEOUT, folder: Path | None = None
) -> bytes:
    """Return what a command prints when it reads `data`.

    Args:
        command: The program and its arguments.
        data: Its standard input.
        timeout: It is stopped, with its children, once it has neither read nor written for so many seconds.
        folder: Its working directory.
    """
    with _started(command, folder) as process:
        exchange = _Exchange(process, data)
        status = exchange.wait(timeout)
    output, said = exchange.finish()
    if status == 0:
        return output
    if status is None:
        cause = f"stopped after {timeout:g} s without progress. Raise --timeout if it needs longer."
    elif status < 0:
        cause = f"was killed by signal {-status}, through a crash or for lack of memory. Try it alone."
    else:
        cause = f"failed with exit status {status}."
    raise ProgramError(cause + _quote_stderr(said), str(command[0]))


def decode_output(output: bytes, program: str) -> str:
    """Decode a program's output, which must be UTF-8."""
    try:
        return output.decode()
    except UnicodeDecodeError as error:
        line = output.count(b"\n", 0, error.start) + 1
        cause = f"line {line} of its output is not valid UTF-8. Make it write UTF-8."
        raise ProgramError(cause, program) from error


def check_installed(program: str) -> None:
    """Refuse to start on work that needs a missing program."""
    if not shutil.which(program):
        raise _cannot_start(program, FileNotFoundError())


def stop_programs() -> None:
    """Kill the programs that other threads are waiting for. Ctrl-C reaches only the main thread."""
    for process in list(_running):
        process.kill()


def _cannot_start(program: str, error: Exception) -> InputError:
    if isinstance(error, FileNotFoundError):
        package = f" (Debian: apt install {_DEBIAN_PACKAGES[program]})" if program in _DEBIAN_PACKAGES else ""
        return InputError(f"not found. Install it{package}, or put it on the PATH.", program)
    reason = error.strerror if isinstance(error, OSError) else error
    return InputError(f"cannot be run ({reason}). Name an executable program.", program)


def _quote_stderr(stderr: bytes) -> str:
    """Put the end of a command's stderr on one line, from its first error on if it names one."""
    text = " ".join(stderr.decode(errors="replace").split())
    before, error, after = text.partition("Error")
    shown = (text[max(0, len(before) - 100) :][:_STDERR_SHOWN]) if error and after else text[-_STDERR_SHOWN:]
    return f" It said: {shown}" if shown else " It wrote nothing on stderr."


@contextmanager
def _started(command: Command, folder: Path | None) -> Iterator[subprocess.Popen[bytes]]:
    """Start a program that is killed with its children when the block ends, or when we are killed."""
    pipe = subprocess.PIPE
    with _guarded_group() as group:
        try:
            process = subprocess.Popen(
                command, bufsize=0, stdin=pipe, stdout=pipe, stderr=pipe, cwd=folder, process_group=group
            )
        except (OSError, ValueError) as error:
            raise _cannot_start(str(command[0]), error) from error
        _running.add(process)
        try:
            yield process
        finally:
            _running.discard(process)
            if sys.platform == "win32" and process.poll() is None:
                subprocess.run(["taskkill", "/F", "/T", "/PID", str(process.pid)], capture_output=True)
            process.kill()
            process.wait()


@contextmanager
def _guarded_group() -> Iterator[int | None]:
    """Make a process group that outlives neither the block nor us. Windows has no such groups."""
    if sys.platform == "win32":
        yield None
        return
    with subprocess.Popen(_GUARD, stdin=subprocess.PIPE, process_group=0) as guard:
        try:
            yield guard.pid
        finally:
            with suppress(ProcessLookupError, PermissionError):  # macOS gives the second for zombies
                os.killpg(guard.pid, signal.SIGKILL)


class _Exchange:
    """Feeds a process and collects what it writes, in a thread for each pipe, and notes its last progress."""

    def __init__(self, process: subprocess.Popen[bytes], data: bytes) -> None:
        self._process = process
        self._output: list[bytes] = []
        self._said: deque[bytes] = deque(maxlen=_STDERR_CHUNKS)
        self._last_progress = time.monotonic()
        _in_thread(self._feed, process.stdin, data)
        self._readers = [
            _in_thread(_drain, process.stdout, self._receive),
            _in_thread(_drain, process.stderr, self._said.append),
        ]

    def wait(self, timeout: float) -> int | None:
        """Return the exit status, or None once there has been no progress for `timeout` seconds."""
        waiter = _in_thread(self._process.wait)  # wakes at once, where `wait(timeout)` would sleep in steps
        while time.monotonic() - self._last_progress < timeout:
            waiter.join(_POLL_SECONDS)
            if not waiter.is_alive():
                return self._process.returncode
        return None

    def finish(self) -> tuple[bytes, bytes]:
        """Return the output and the end of stderr, once the process and its children are gone."""
        output, said = self._readers
        output.join()
        said.join(_POLL_SECONDS * 10)  # a server that the program started for itself may keep stderr open
        return b"".join(self._output), b"".join(self._said)

    def _feed(self, stdin: IO[bytes], data: bytes) -> None:
        rest = memoryview(data)
        with suppress(OSError), stdin:  # if it stops reading, its status or its output will tell
            while rest:
                rest = rest[stdin.write(rest[: _CHUNK_SIZE // 8]) :]
                self._last_progress = time.monotonic()

    def _receive(self, chunk: bytes) -> None:
        self._output.append(chunk)
        self._last_progress = time.monotonic()


def _drain(pipe: IO[bytes], receive: Callable[[bytes], None]) -> None:
    with pipe:
        while chunk := pipe.read(_CHUNK_SIZE):
            receive(chunk)


def _in_thread(function: Callable[..., object], *arguments: object) -> threading.Thread:
    thread = threading.Thread(target=function, args=arguments, daemon=True)
    thread.start()
    return thread
