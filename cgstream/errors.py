"""The one exception that users are meant to read."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(Exception):
    """A file, option or model cannot be used. The message is one line: where, why, and what to do."""

    def __init__(self, cause: str, source: object = None, line: int | None = None) -> None:
        super().__init__(cause, source, line)
        self.cause, self.source, self.line = cause, source, line

    def __str__(self) -> str:
        place = ":".join(str(part) for part in (self.source, self.line) if part is not None)
        return f"{place}: {self.cause}" if place else self.cause


def check_choice(what: str, value: str, choices: Iterable[str], source: object = None) -> None:
    """Refuse a value that is not among `choices`, and name the nearest one."""
    known = list(choices)
    if value not in known:
        hint = "".join(f" Did you mean {near}?" for near in get_close_matches(value, known, n=1))
        raise InputError(f"unknown {what} {value!r}. Choose from {', '.join(known)}.{hint}", source)
