"""Run a grammar so that the readings that it removes stay in sight."""

import shlex
from pathlib import Path

from cgstream.errors import InputError
from cgstream.formats.registry import Format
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
    """Return the trace of `grammar` on `document`, as `vislcg3 --trace` or `cg-proc -t` writes it.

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


def trace_command(stream_format: Format, grammar: Path | None) -> str:
    """Spell the shell command with which a user gets the trace of a grammar on text in this format."""
    engine, path = ENGINES[stream_format], str(grammar or "GRAMMAR")
    return shlex.join([engine.program, engine.trace_flag, engine.grammar_flag, path])
