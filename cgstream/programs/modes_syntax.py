"""The shell syntax of a mode file: a plain pipe, read and written without a shell."""

import os
import re
import shlex
from collections.abc import Iterable
from typing import NamedTuple

from cgstream.errors import InputError

# `apertium` fills in $1 with the generator's flag and $2 with the tagger's.
_PLACEHOLDER = r'\$[12]|\$\{[12]\}|"\$[12]"'
_WORD_PART = re.compile(
    r"""'(?P<single>[^']*)'
      | "(?P<double>(?:[^"\\$`]|\\.)*)"
      | \$'(?P<hex>(?:[^'\\]|\\x[0-9a-fA-F]{2})*)'
      | \\(?P<escaped>[^\n])
      | (?P<bare>[^\s|&;<>()$`'"\\*?])""",
    re.VERBOSE,
)
_WORD = re.compile(rf"(?P<placeholder>{_PLACEHOLDER})(?![^\s|])|(?!~)(?:{_WORD_PART.pattern})+", re.VERBOSE)
_SPACE = re.compile(r"(?:\s|\\\n|#[^\n]*)*")
_ASSIGNMENT = re.compile(r"[A-Za-z_]\w*=")
# `apertium` edits a mode as text before bash reads it, and looks for these even between quotes.
_EDITED_BY_APERTIUM = re.compile(r"[|\x00-\x1f\udc80-\udcff]| -[zb]|auto(?:morf|gen)\.|apertium-wblank-")


class Argument(NamedTuple):
    """One word of a command: its `spelling` in the file, and its `value`, which is None for $1 and $2."""

    spelling: str
    value: str | None


Stage = list[Argument]


def parse_pipe(text: str, source: object) -> list[Stage]:
    """Split the text of a mode into its stages, and refuse anything that only a shell could run."""
    stages: list[Stage] = [[]]
    position = 0

    def refuse(what: str) -> InputError:
        remedy = "Write the mode as a plain pipe, with full paths: program arguments | program arguments."
        return InputError(f"{what}. {remedy}", source, text.count("\n", 0, position) + 1)

    while True:
        space = _SPACE.match(text, position)
        assert space
        position = space.end()
        if position == len(text):
            break
        if text[position] == "|" and stages[-1]:
            stages.append([])
            position += 1
            continue
        if stages[-1] and space[0].endswith("\n") and not space[0].endswith("\\\n"):
            raise refuse("a second command starts here")
        word = _WORD.match(text, position)
        if not word or (not stages[-1] and (word["placeholder"] or _ASSIGNMENT.match(word[0]))):
            raise refuse(f"{text[position:].split()[0]!r} needs a shell")
        stages[-1].append(Argument(word[0], None if word["placeholder"] else _unquote(word[0])))
        position = word.end()
    if not stages[-1]:
        raise refuse("ends without a command")
    return stages


def format_pipe(stages: Iterable[Stage]) -> str:
    """Write stages on one line, since `apertium` joins the lines of a mode with nothing between."""
    return " | ".join(" ".join(argument.spelling for argument in stage) for stage in stages) + "\n"


def values(stage: Stage) -> list[str]:
    """Return the command that a stage runs when $1 and $2 are empty."""
    return [argument.value for argument in stage if argument.value is not None]


def quote(value: str, *, is_program: bool = False) -> Argument:
    """Spell a value so that it reaches its program unchanged, through `apertium` and bash."""
    # `apertium -z` puts its flag at the first space of each stage.
    if not _EDITED_BY_APERTIUM.search(value) and not (is_program and " " in value):
        return Argument(shlex.quote(value), value)
    spelt = re.sub(rb"[^\w/]", lambda match: rb"\x%02x" % match[0][0], os.fsencode(value))
    return Argument(f"$'{spelt.decode()}'", value)


def _unquote(word: str) -> str:
    return "".join(map(_unquote_part, _WORD_PART.finditer(word)))


def _unquote_part(part: re.Match[str]) -> str:
    text = part[part.lastgroup or 0]
    if part.lastgroup == "double":
        return re.sub(r'\\([$`"\\])', r"\1", text)
    if part.lastgroup == "hex":
        return os.fsdecode(re.sub(rb"\\x(..)", lambda code: bytes([int(code[1], 16)]), os.fsencode(text)))
    return text
