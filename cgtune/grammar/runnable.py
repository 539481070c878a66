"""A user's grammar, made ready to run many times."""

import re
from pathlib import Path

from cgstream.decoding import read_bytes
from cgstream.programs.process import check_installed
from cgtune.grammar.binary import decompile, is_binary
from cgtune.grammar.files import check_compiles, grammar_text, read_grammar

_OUR_TAG = re.compile(r"<(?:f[^<>=:!\s]*|b|S)[<>=:!][<>=]?[-.0-9M\[(\\$]")
_PATTERN = re.compile(r"(?<![^\s(!^])(?:(<\S*>)|/(\S*)/)[iv]*r[iv]*(?![^\s);])")
_SAMPLES = ("f:12", "fr:12", "fe:1.2", "fc:1.2", "b:12", "S:12", "fSUBJ/H:12")


def runnable_grammar(grammar: Path, encoding: str | None, scratch: Path) -> Path:
    """Copy a grammar into the folder `scratch` as CG-3 accepts it: in UTF-8, including no other file."""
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


def tests_our_tags(grammar: Path) -> bool:
    """Tell whether a runnable grammar names a tag of the filter, or has a pattern that may match one."""
    content = grammar.read_bytes()
    text = decompile(content, grammar) if is_binary(content) else content.decode()
    return bool(_OUR_TAG.search(text)) or any(_may_match("".join(found)) for found in _PATTERN.findall(text))


def _may_match(pattern: str) -> bool:
    try:
        compiled = re.compile(re.sub(r"\\(.)", r"\1", pattern), re.IGNORECASE)
    except re.error:
        return True
    return ":" in pattern or any(compiled.search(tag) for name in _SAMPLES for tag in (name, f"<{name}>"))
