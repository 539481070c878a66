"""Hand a grammar's source to vislcg3."""

import re
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from cgstream.commandline.programs import DEFAULT_TIMEOUT, run_command
from cgstream.errors import InputError

_SHORTEST_SOURCE = 4  # bytes; vislcg3 needs so many to tell text from a compiled grammar


class Refusal(NamedTuple):
    """Why vislcg3 cannot compile a source, and the first line that it names, or 0."""

    cause: str
    line: int


def run_traced(source: str, text: str, timeout: float = DEFAULT_TIMEOUT) -> str:
    """What a grammar that includes no file makes of some cohorts, under --trace."""
    return _vislcg3(source, "--trace", text, timeout)


def refusal_of(source: str) -> Refusal | None:
    """None if vislcg3 compiles a grammar that includes no file."""
    try:
        _vislcg3(source, "--grammar-only", "", DEFAULT_TIMEOUT)
    except InputError as error:
        if error.__cause__:  # vislcg3 did not start
            raise
        said = error.cause[max(0, error.cause.find("Error:")) :]
        line = re.search(r"[Ll]ine ([0-9]+)", said)
        return Refusal(f"vislcg3 cannot compile this grammar. {said}", int(line[1]) if line else 0)
    return None


def _vislcg3(source: str, option: str, text: str, timeout: float) -> str:
    with TemporaryDirectory() as folder:
        path = Path(folder, "grammar.cg3")
        path.write_bytes(source.encode().ljust(_SHORTEST_SOURCE))
        return run_command(["vislcg3", option, "-g", path], text, timeout)
