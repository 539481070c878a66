"""Run a grammar so that the readings that it removes stay in sight."""

from pathlib import Path

from cgstream.errors import InputError
from cgstream.programs.engine import ENGINES
from cgstream.programs.process import DEFAULT_TIMEOUT
from cgstream.reading import Document, parse_document
from cgtune.grammar.runnable import runnable_grammar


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
    if document.format not in ENGINES:
        raise InputError(
            "a grammar needs cohorts or an Apertium stream. Convert it with cg-conv.", document.name
        )
    text = "".join(piece.text for piece in document.pieces)
    runnable = runnable_grammar(grammar, encoding, scratch)
    output = ENGINES[document.format].run(runnable, text, timeout, trace=True)
    return parse_document(output, document.format.name, document.name)
