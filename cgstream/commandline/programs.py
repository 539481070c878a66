"""Run analysers and CG engines: as argument lists, never through a shell."""

import subprocess
from collections.abc import Sequence
from pathlib import Path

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
    program = str(command[0])
    try:
        done = subprocess.run(command, input=text.encode(), capture_output=True, timeout=timeout, check=False)
    except OSError as error:
        raise unstartable(program, error) from error
    except subprocess.TimeoutExpired as error:
        cause = f"stopped after {timeout:g} s without finishing. Raise --timeout if it needs longer."
        raise InputError(cause + it_said(error.stderr), program) from error
    if done.returncode:
        raise InputError(f"failed with exit status {done.returncode}.{it_said(done.stderr)}", program)
    try:
        return done.stdout.decode()
    except UnicodeDecodeError as error:
        line = done.stdout.count(b"\n", 0, error.start) + 1
        cause = f"line {line} of its output is not valid UTF-8. Make it write UTF-8."
        raise InputError(cause, program) from error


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
