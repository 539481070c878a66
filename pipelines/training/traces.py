"""Run a grammar so that the readings that it removes stay in sight."""

from pathlib import Path

from cgstream.commandline.programs import DEFAULT_TIMEOUT, run_command
from cgstream.errors import InputError
from cgstream.formats.registry import APERTIUM, COHORTS
from cgstream.reading import Document, parse_document
from pipelines.bootstrap.grammar import runnable_grammar


def traced(
    document: Document,
    grammar: Path,
    scratch: Path,
    encoding: str | None = None,
    timeout: float = DEFAULT_TIMEOUT,
) -> Document:
    """The trace of `grammar` on `document`, as `vislcg3 --trace` or `cg-proc -t` writes it.

    `scratch` is a folder for a copy of the grammar, `encoding` is that of its text, and `timeout` is the
    number of seconds for which the engine may be idle.
    """
    if document.format not in (COHORTS, APERTIUM):
        raise InputError(
            "a grammar needs cohorts or an Apertium stream. Convert it with cg-conv.", document.name
        )
    engine = ["vislcg3", "--trace", "-g"] if document.format is COHORTS else ["cg-proc", "-t"]
    text = "".join(piece.text for piece in document.pieces).replace("\ufeff", "")
    if document.format is COHORTS:
        text = text.replace("\0", "\n<STREAMCMD:FLUSH>\n")
    output = run_command([*engine, runnable_grammar(grammar, encoding, scratch)], text, timeout)
    return parse_document(output, document.format.name, document.name)
