"""Run analysers and CG engines: as argument lists, never through a shell."""

import subprocess
from collections.abc import Sequence
from pathlib import Path
from typing import IO

from cgstream.errors import InputError

_DEBIAN_PACKAGES = {
    "vislcg3": "cg3",
    "cg-proc": "cg3",
    "cg-comp": "cg3",
    "cg-conv": "cg3",
    "lt-proc": "lttoolbox",
}
_STDERR_SHOWN = 600


def run_command(command: Sequence[str | Path], text: str = "", timeout: float | None = None) -> str:
    """What a command prints when it reads `text`."""
    output = _run(command, text.encode(), None, subprocess.PIPE, timeout)
    try:
        return output.decode()
    except UnicodeDecodeError as error:
        line = output.count(b"\n", 0, error.start) + 1
        cause = f"line {line} of its output is not valid UTF-8. Make it write UTF-8."
        raise InputError(cause, command[0]) from error


def run_on_files(
    command: Sequence[str | Path], source: Path, target: Path, timeout: float | None = None
) -> None:
    """Run a command from one file into another, for input too large to hold."""
    with source.open("rb") as stdin, target.open("wb") as stdout:
        _run(command, None, stdin, stdout, timeout)


def _run(
    command: Sequence[str | Path],
    data: bytes | None,
    stdin: IO[bytes] | None,
    stdout: IO[bytes] | int,
    timeout: float | None,
) -> bytes:
    program = str(command[0])
    try:
        done = subprocess.run(
            command,
            input=data,
            stdin=stdin,
            stdout=stdout,
            stderr=subprocess.PIPE,
            timeout=timeout,
            check=False,
        )
    except FileNotFoundError as error:
        package = f" (Debian: apt install {_DEBIAN_PACKAGES[program]})" if program in _DEBIAN_PACKAGES else ""
        raise InputError(f"not found. Install it{package}, or put it on the PATH.", program) from error
    except OSError as error:
        raise InputError(f"cannot be run ({error.strerror}). Name an executable program.", program) from error
    except subprocess.TimeoutExpired as error:
        cause = f"stopped after {timeout:g} s without finishing. Raise --timeout if it needs longer."
        raise InputError(cause + _said(error.stderr), program) from error
    if done.returncode:
        raise InputError(f"failed with exit status {done.returncode}.{_said(done.stderr)}", program)
    return done.stdout or b""


def _said(stderr: bytes | None) -> str:
    """The end of a command's stderr on one line, from its first error on if it names one."""
    text = " ".join((stderr or b"").decode(errors="replace").split())
    before, error, after = text.partition("Error")
    shown = (text[max(0, len(before) - 100) :][:_STDERR_SHOWN]) if error and after else text[-_STDERR_SHOWN:]
    return f" It said: {shown}" if shown else " It wrote nothing on stderr."
