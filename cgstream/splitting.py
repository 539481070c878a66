"""Cut a stream into whole units as it arrives, for readers and filters alike."""

from collections.abc import Iterator
from typing import NamedTuple

from cgstream.errors import InputError
from cgstream.formats.registry import Format
from cgstream.limits import MAX_SIZE, too_long

FLUSH, IGNORE, RESUME = "<STREAMCMD:FLUSH>", "<STREAMCMD:IGNORE>", "<STREAMCMD:RESUME>"


def as_command(unit: str) -> str:
    """Strip the blanks that may follow a command, so that a unit can be compared with one."""
    return unit.rstrip(" \t\r\n")


class Run(NamedTuple):
    """Consecutive units, and the line on which the first starts. Verbatim ones are not to be parsed."""

    units: list[str]
    line: int
    is_verbatim: bool = False


class Splitter:
    """Holds back the last unit until the next one, a NUL or the end of the input shows it to be whole."""

    def __init__(self, stream_format: Format, source: str, line: int = 1) -> None:
        self._format = stream_format
        self._source = source
        self.line = line
        self.held = ""
        self.is_ignoring = False

    def feed(self, text: str) -> Iterator[Run]:
        """Yield the units that `text` completes. A NUL comes as a verbatim run of its own."""
        *flushed, rest = text.split("\0")
        for part in flushed:
            yield from self._cut(part, is_final=True)
            yield Run(["\0"], self.line, is_verbatim=True)
        yield from self._cut(rest, is_final=False)

    def finish(self) -> Iterator[Run]:
        """Yield what was still held at the end of the input."""
        yield from self._cut("", is_final=True)

    def _cut(self, text: str, *, is_final: bool) -> Iterator[Run]:
        text = self.held + text
        units = self._format.split(text)
        if len(text) > MAX_SIZE:
            self._check_sizes(units)
        self.held = "" if is_final else units.pop()
        if self._format.obeys_commands and (self.is_ignoring or IGNORE in text):
            yield from self._obey_commands(units)
        elif units:
            yield Run(units, self.line)
            self.line += text.count("\n", 0, len(text) - len(self.held))

    def _obey_commands(self, units: list[str]) -> Iterator[Run]:
        for unit in units:
            if (command := as_command(unit)) in (IGNORE, RESUME):
                self.is_ignoring = command == IGNORE
            yield Run([unit], self.line, self.is_ignoring)
            self.line += unit.count("\n")

    def _check_sizes(self, units: list[str]) -> None:
        if max(map(len, units)) > MAX_SIZE:
            first = next(index for index, unit in enumerate(units) if len(unit) > MAX_SIZE)
            line = self.line + sum(unit.count("\n") for unit in units[:first])
            raise InputError(too_long("a line or cohort"), self._source, line)
