"""What the three commands share: how they warn, how they fail, and how they print tables."""

import io
import os
import sys
import warnings
from collections.abc import Callable, Iterable, Sequence

from cgstream.errors import InputError
from cgstream.tokens import Problem

MAX_REPORTED = 10
_INTERRUPTED = 130  # the status that a shell gives for Ctrl-C
ENCODING_HELP = "Encoding of input that is not Unicode, such as latin-1."


def run(app: Callable[[], object]) -> None:
    """Run a command line: UTF-8 in any locale, one line for an error, and silence on a closed pipe."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    warnings.formatwarning = lambda message, *_where, **_line: f"{message}\n"
    warnings.simplefilter("always", UserWarning)  # for a command they are output, whatever Python is told
    try:
        try:
            app()
        finally:
            _flush_stdout()
    except InputError as error:
        sys.exit(str(error))
    except SystemExit as stop:
        if not isinstance(stop.__context__, BrokenPipeError):  # typer turns a closed pipe into status 1
            raise
        abandon_stdout()
    except BrokenPipeError:
        abandon_stdout()
    except KeyboardInterrupt:
        sys.exit(_INTERRUPTED)
    except OSError as error:
        abandon_stdout()
        sys.exit(
            str(InputError(f"{error.strerror or error}. Check the path and the free space.", error.filename))
        )


def _flush_stdout() -> None:
    """Flush, without letting a closed pipe hide the command's own failure."""
    try:
        sys.stdout.flush()
    except BrokenPipeError:
        abandon_stdout()


def abandon_stdout() -> None:
    """Stop writing to stdout, so that Python does not fail again when it flushes at exit."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def warn(message: str) -> None:
    """Tell a command's user something, on stderr. The library uses `warnings.warn` instead."""
    print(message, file=sys.stderr, flush=True)


def warn_of_problems(source: str, problems: Sequence[Problem], total: int | None = None) -> None:
    """Report the first malformed lines of a file, and the number of the rest."""
    for problem in problems[:MAX_REPORTED]:
        warnings.warn(f"{source}:{problem.line}: skipped: {problem.cause}", stacklevel=2)
    if (rest := (total or len(problems)) - len(problems[:MAX_REPORTED])) > 0:
        warnings.warn(f"{source}: skipped {rest:,} more malformed lines.", stacklevel=2)


def split_list(option: str | None) -> list[str]:
    """Split an option at its commas."""
    return (option or "").replace(",", " ").split()


def available_cores() -> int:
    """Count the cores that this process may use. A batch scheduler often allows fewer than all."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def printable(text: str) -> str:
    """Escape the control characters that a terminal would obey."""
    return "".join(c if c >= " " and not "\x7f" <= c <= "\x9f" else repr(c)[1:-1] for c in text)


def display_width(text: str) -> int:
    """Count terminal cells: none for a combining mark, and two for a Chinese character."""
    from wcwidth import wcswidth  # the filter prints no table, and starts sooner without it

    return int(wcswidth(printable(text)))


def pad(text: str, width: int, *, to_right: bool = False) -> str:
    """Fill `text` with spaces to `width` terminal cells: after it, or before it if `to_right`."""
    spaces = " " * (width - display_width(text))
    return spaces + text if to_right else text + spaces


def format_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """Lay rows out as aligned columns. Numbers go to the right, and floats get two decimals."""
    body = list(rows)
    cells = [list(header), *([_cell(value) for value in row] for row in body)]
    columns = range(len(header))
    widths = [max(display_width(row[i]) for row in cells) for i in columns]
    are_numbers = [any(isinstance(row[i], int | float) for row in body) for i in columns]
    return "\n".join(
        "  ".join(pad(row[i], widths[i], to_right=are_numbers[i]) for i in columns).rstrip() for row in cells
    )


def _cell(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.2f}"
    return "" if value is None else printable(str(value))
