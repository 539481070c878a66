"""Hand a grammar's source to vislcg3."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from cgstream.files.full_disk import temporary_folder
from cgstream.formats.registry import COHORTS
from cgstream.programs.engine import ENGINES
from cgstream.programs.process import DEFAULT_TIMEOUT, ProgramError, run_command

_SHORTEST_SOURCE = 4  # bytes; vislcg3 needs so many to tell text from a compiled grammar


class Refusal(NamedTuple):
    """Why vislcg3 cannot compile a source, and the first line that it names, or 0."""

    cause: str
    line: int


def run_traced(source: str, text: str, timeout: float = DEFAULT_TIMEOUT) -> str:
    """Run a grammar that includes no file on some cohorts, under --trace."""
    with _saved(source) as path:
        return ENGINES[COHORTS].run(path, text, timeout, trace=True)


def refusal_of(source: str) -> Refusal | None:
    """Return why vislcg3 refuses a grammar that includes no file, or None if it compiles."""
    try:
        with _saved(source) as path:
            run_command(["vislcg3", "--grammar-only", "-g", path])
    except ProgramError as error:
        said = error.cause[max(0, error.cause.find("Error:")) :]
        line = re.search(r"[Ll]ine ([0-9]+)", said)
        return Refusal(f"vislcg3 cannot compile this grammar. {said}", int(line[1]) if line else 0)
    return None


@contextmanager
def _saved(source: str) -> Iterator[Path]:
    with temporary_folder() as folder:
        (folder / "grammar.cg3").write_bytes(source.encode().ljust(_SHORTEST_SOURCE))
        yield folder / "grammar.cg3"
