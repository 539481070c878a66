"""The words of a grammar, and how a tag is spelled among them."""

import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

# The members of two character classes. A no-break space is a blank to CG-3, but a narrow one is not.
LINE_ENDS = r"\n\f\v\u2028\u2029"
BLANKS = LINE_ENDS + r"\t\r \xa0\u1680\u2000-\u2006\u2008-\u200a\u205f\u3000"
COMMENT = rf"\#[^{LINE_ENDS}]*+"
QUOTED = rf'"(?:\\.|[^"\\{LINE_ENDS}])*+"'

# `#` starts a comment only where a word could start. A quoted word runs on after its closing quote.
_LEXEME = re.compile(
    rf"""{COMMENT}
      | ( [();] | \\(?=\s)
        | (?:{QUOTED}|[</])(?:\\.|[^\s;)])*+
        | (?:\\.|[^\s;()])++ )""",
    re.VERBOSE,
)
# A test of a numeric tag, such as `<fr<10>` or `<fr=MAX>`.
NUMERIC_TEST = re.compile(
    r"<(?P<name>[^<>=:!\s]+)(?P<sign>[<>!]=|<>|[<>=:])(?P<value>MAX|MIN|-?(?:[0-9]+\.?[0-9]*|\.[0-9]+))>"
)
_DELIMITED = re.compile(r'(".*"|<.*>|/.*/)([rivl]{0,4})')
_ESCAPE = re.compile(r"\\(.)")


class Lexeme(NamedTuple):
    """A word, parenthesis or semicolon, and its offset in the text that it came from."""

    text: str
    start: int

    @property
    def end(self) -> int:
        return self.start + len(self.text)


class Tag(NamedTuple):
    """A tag without its escapes: `n`, `"lemma"`, `"<wordform>"` or `<fr<10>`.

    `modifiers` are the letters after it: r for a regular expression, i to ignore case, v for a variable
    string. A tag written `^n` fails fast.
    """

    text: str
    modifiers: str = ""
    fails_fast: bool = False

    def __str__(self) -> str:
        is_quoted = len(self.text) > 1 and self.text[0] == self.text[-1] == '"'
        body = self.text[1:-1] if is_quoted else self.text
        escaped = re.sub(r'[\\;()#"]' if is_quoted else r'[\\;()#"\s]|^\^', r"\\\g<0>", body)
        return "^" * self.fails_fast + (f'"{escaped}"' if is_quoted else escaped) + self.modifiers


def split_lexemes(text: str, start: int = 0) -> Iterator[Lexeme]:
    """Yield a grammar's words from an offset on, without comments. Only `Cursor` cuts them exactly."""
    return (Lexeme(match[1], match.start()) for match in _LEXEME.finditer(text, start) if match[1])


def parse_tag(spelling: str) -> Tag:
    fails_fast = len(spelling) > 1 and spelling.startswith("^")
    text = _ESCAPE.sub(r"\1", spelling[fails_fast:])
    match = _DELIMITED.fullmatch(text)
    return Tag(match[1], match[2], fails_fast) if match else Tag(text, "", fails_fast)


def respell(text: str, spellings: Mapping[Lexeme, str]) -> str:
    """Replace some lexemes of a text, and leave all else as it is."""
    for lexeme in sorted(spellings, key=lambda lexeme: -lexeme.start):
        text = text[: lexeme.start] + spellings[lexeme] + text[lexeme.end :]
    return text
