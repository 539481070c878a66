"""A user's grammar, made ready to run many times."""

from pathlib import Path

from cgstream.commandline.programs import check_installed
from cgstream.decoding import read_bytes
from cgtune.engine import check_compiles
from cgtune.grammar.binary import decompile, is_binary
from cgtune.grammar.files import grammar_text, read_grammar


def runnable_grammar(grammar: Path, encoding: str | None, scratch: Path) -> Path:
    """A copy of `grammar` in the folder `scratch` that CG-3 accepts: in UTF-8, including no other file."""
    check_installed("vislcg3")
    content = b"".join(read_bytes(grammar))
    if is_binary(content):
        decompile(content, grammar)  # refuses a damaged one before any work is lost to it
    else:
        source = read_grammar(grammar, encoding)
        check_compiles(source)
        content = grammar_text(source).encode()
    (scratch / "grammar").write_bytes(content)
    return scratch / "grammar"
