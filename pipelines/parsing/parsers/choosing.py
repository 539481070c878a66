"""From the value of --parser to a parser."""

from collections.abc import Callable
from pathlib import Path

from cgstream.errors import InputError
from cgstream.programs.pipe import Steps, parse_pipe
from pipelines.parsing.parsers.command import CommandParser
from pipelines.parsing.parsers.interface import Parser
from pipelines.parsing.parsers.spacy import find_spacy_model
from pipelines.parsing.parsers.udpipe import find_udpipe_model

# Each key is also the name of the extra that installs the library.
_LIBRARIES: dict[str, Callable[[str, Path], Parser]] = {
    "spacy": find_spacy_model,
    "udpipe": find_udpipe_model,
}


def library_of(steps: Steps) -> tuple[str, str] | None:
    """Split `spacy:NAME` or `udpipe:FILE` into the library and its model. Commands give None."""
    listed = [steps] if isinstance(steps, str) else steps
    for step in listed:
        library, _, model = step.partition(":") if isinstance(step, str) else ("", "", "")
        if library.lower() in _LIBRARIES and model:
            if len(listed) > 1:
                raise InputError(f"{step} cannot be a step of a pipe. Give it alone.", "--parser")
            return library.lower(), model
    return None


def choose_parser(steps: Steps, folder: Path, timeout: float) -> Parser:
    """Find the parser that a user names.

    Args:
        steps: `spacy:NAME_OR_FOLDER`, `udpipe:FILE`, a command, or several as a pipe.
        folder: Where relative paths start, and where commands run.
        timeout: The seconds for which a command may be idle.
    """
    if found := library_of(steps):
        library, model = found
        return _LIBRARIES[library](model, folder)
    pipe = parse_pipe(steps, "--parser", folder)
    if len(words := pipe.commands[0]) == 1 and words[0].lower().rstrip(":") in _LIBRARIES:
        raise InputError("names no model. Write spacy:en_core_web_sm, or udpipe:FILE.", "--parser")
    return CommandParser(pipe, timeout)
