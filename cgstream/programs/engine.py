"""Run a CG-3 grammar: with vislcg3 on cohorts, and with cg-proc on an Apertium stream."""

import os
import re
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from cgstream.formats.registry import APERTIUM, COHORTS, Format
from cgstream.programs.process import DEFAULT_TIMEOUT, ProgramError, run_command
from cgstream.splitting import FLUSH

_INCLUDE = re.compile(rb"(?:^|[;\s])INCLUDE\s+(?:STATIC\s+)?([^\s;]+)", re.IGNORECASE)


class Engine(NamedTuple):
    """How CG-3 is run on one format. `flush` ends a window, and `end_mark` is text that it only echoes."""

    program: str
    trace_flag: str
    grammar_flag: str
    flush: str
    end_mark: str

    def join(self, texts: Iterable[str]) -> str:
        """Join texts so that no window spans two, less what CG-3 misreads: BOMs, and NULs among cohorts."""
        return "".join(text.replace("\ufeff", "").replace("\0", self.flush) + self.flush for text in texts)

    def run(self, grammar: Path, text: str, timeout: float = DEFAULT_TIMEOUT, *, trace: bool = False) -> str:
        """Return what a grammar leaves of a text.

        Args:
            grammar: A file that the program accepts.
            text: Cohorts or units, as the program reads them.
            timeout: The seconds for which the program may be idle.
            trace: Keep the removed readings, and name the rules.
        """
        command = [self.program, *[self.trace_flag] * trace, self.grammar_flag, str(grammar)]
        # A grammar may add and remove cohorts, so only a mark at the end can show that all came back.
        output = run_command(command, self.join([text]) + self.end_mark, timeout)
        output, found, _ = output.rpartition(self.end_mark)
        if not found:
            cause = "part of the input did not come back. Take <STREAMCMD:EXIT> out of it, if it has that."
            raise ProgramError(cause, self.program)
        return output.removesuffix(self.flush.lstrip("\n"))


ENGINES: dict[Format, Engine] = {
    COHORTS: Engine("vislcg3", "--trace", "-g", f"\n{FLUSH}\n", "<cgharvest:end>\n"),
    APERTIUM: Engine("cg-proc", "-t", "-z", "\0", "[cgharvest:end]"),
}


def grammar_files(grammar: Path) -> list[Path]:
    """List a grammar's file and all that it may INCLUDE, without parsing it."""
    files = [grammar]
    for file in files:  # grows as it is read
        names = _INCLUDE.findall(file.read_bytes()) if os.path.isfile(file) else []  # noqa: PTH113
        for name in map(os.fsdecode, names):
            path = file.parent / os.path.expanduser(os.path.expandvars(name))  # noqa: PTH111 - never raises
            if os.path.isfile(path) and path.resolve() not in files:  # noqa: PTH113 - takes any name
                files.append(path.resolve())
    return files
