"""Run a user's analyser or parser: one command, or several that each read the output of the one before."""

import os
import re
import shlex
import shutil
from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import NamedTuple

from cgstream.errors import InputError
from cgstream.formats import apertium
from cgstream.formats.registry import FORMATS, Format, sniff
from cgstream.programs.coverage import check_coverage
from cgstream.programs.engine import ENGINES, grammar_files
from cgstream.programs.process import DEFAULT_TIMEOUT, ProgramError, decode_output, run_on_bytes

# A command as a string or as a list of arguments, or a list of such commands.
Steps = str | Sequence[str | Sequence[str | PathLike[str]]]

# These stop at a bare / or [, unless a deformatter such as apertium-destxt comes first.
_READ_ESCAPED = ("lt-proc", "hfst-proc", "hfst-apertium-proc")
_WORD_IN_ARGUMENT = re.compile(r"[^\s=|;<>'\"]+")


class Pipe(NamedTuple):
    """Commands that run in `folder`, each on the output of the one before."""

    commands: Sequence[Sequence[str]]
    folder: Path = Path()

    @property
    def name(self) -> str:
        """What errors call the pipe: its programs."""
        return " | ".join(command[0] for command in self.commands)

    def programs(self) -> list[str]:
        """List each program's name, or its absolute path if it is given by a path."""
        names = (command[0] for command in self.commands)
        return [str((self.folder / name).absolute()) if os.sep in name else name for name in names]

    def data_files(self) -> list[Path]:
        """List the files that the arguments name, as in `x.bin`, `--fst=x.bin` or `sh -c 'lt-proc x.bin'`."""
        files: list[Path] = []
        for command in self.commands:
            parts = [part for word in command[1:] for part in _WORD_IN_ARGUMENT.findall(word)]
            values = [word.partition("=")[2] for word in command[1:]]
            paths = [self.folder / name for name in (*command[1:], *values, *parts)]
            named = list(filter(os.path.isfile, paths))  # unlike Path.is_file, it takes any word
            if any("cg3" in Path(word).name for word in (command[0], *parts)):
                named = [file for path in named for file in grammar_files(path)]
            files += named
        return list(dict.fromkeys(files))

    def files(self) -> list[Path]:
        """List the programs and the files that they are given."""
        return [Path(found) for found in map(shutil.which, self.programs()) if found] + self.data_files()

    def identity(self) -> list[object]:
        """List all that decides the output, for a digest."""
        return [self.commands, *self.files()]

    def run(self, text: str, timeout: float = DEFAULT_TIMEOUT) -> tuple[str | None, str]:
        """Annotate plain text, and make sure that all of it came back.

        Args:
            text: Plain text, which is escaped if the first program needs that.
            timeout: The seconds for which a program may be idle.

        Returns:
            The name of the output's format, or None if it is in none; and the output.
        """
        is_escaped = Path(self.commands[0][0]).stem in _READ_ESCAPED
        data = (apertium.escape(text) if is_escaped else text).encode()
        for command in self.commands:
            data = run_on_bytes(command, data, timeout, self.folder)
        output = decode_output(data, self.commands[-1][0])
        if format_name := sniff(output.replace("\0", "\n")):
            check_coverage(text, output, format_name, self.name)
        return format_name, output

    def analyse(self, text: str, timeout: float = DEFAULT_TIMEOUT) -> tuple[Format, str]:
        """Run the pipe as an analyser, whose output must be in a format that CG-3 reads."""
        format_name, output = self.run(text, timeout)
        if format_name is None or FORMATS[format_name] not in ENGINES:
            cause = f"wrote no cohorts or Apertium units, but {output.strip()[:60]!r}. Check the command."
            raise ProgramError(cause, self.commands[-1][0])
        return FORMATS[format_name], output


def parse_pipe(steps: Steps, flag: str, folder: Path = Path()) -> Pipe:
    """Make a pipe of what a user gave for `flag`. Quotes are read as by a shell, but nothing is expanded."""
    listed = [steps] if isinstance(steps, str) else steps
    commands = [_split(step, flag) if isinstance(step, str) else list(map(str, step)) for step in listed]
    if not commands or not all(commands):
        raise InputError("names no program. Give a command, such as 'lt-proc eng.automorf.bin'.", flag)
    return Pipe(commands, folder.resolve())


def _split(command: str, flag: str) -> list[str]:
    try:
        words = shlex.split(command)
    except ValueError as error:
        raise InputError(f"{command!r} has an open quote or escape. Close it.", flag) from error
    if not words or "|" in words:
        raise InputError(f"{command!r} is not one command. Give each step its own {flag}.", flag)
    return words
