"""Move through a grammar's text as CG-3's parser does.

CG-3 has no tokenizer. A keyword is found by its letters alone, as in `LINK-1` or `IF(0 N)`, and where a word
ends depends on where it stands: `a)` is one tag in a LIST, and a tag and a parenthesis in an inline set.
"""

import re
from functools import cache

from cgstream.errors import InputError
from cgtune.grammar.lexemes import BLANKS, COMMENT, LINE_ENDS, QUOTED, Lexeme, split_lexemes

_GAP = re.compile(rf"(?:[{BLANKS}]++|{COMMENT})*+")
_QUOTED = re.compile(QUOTED)
_LINE_END = re.compile(f"[{LINE_ENDS}]")


class Cursor:
    """A place in a grammar, always after blanks and comments. `end` is where the last thing read ended.

    It notes the tags and set names of the statement being read.
    """

    def __init__(self, text: str, source: str) -> None:
        self.text, self.source = text, source
        self.move_to(0)
        self.begin_statement()

    def move_to(self, offset: int) -> None:
        gap = _GAP.match(self.text, offset)
        self.end, self.at = offset, gap.end() if gap else offset

    def begin_statement(self) -> None:
        self.start = self.at
        self.tags: list[Lexeme] = []
        self.set_names: list[str] = []
        self.run_on_names: list[Lexeme] = []

    @property
    def is_at_end(self) -> bool:
        return self.at == len(self.text)

    @property
    def is_on_same_line(self) -> bool:
        """Whether more follows on the line of the last thing read."""
        return not self.is_at_end and not _LINE_END.search(self.text, self.end, self.at)

    def sees(self, *starts: str) -> bool:
        """Tell whether one of some strings comes next, in this very letter case."""
        return self.text.startswith(starts, self.at)

    def peek(self, *keywords: str) -> str:
        """Return the longest of some keywords that comes next, in any letter case; empty if none does."""
        match = _any_keyword(keywords).match(self.text, self.at)
        return match[0].upper() if match else ""

    def accept(self, *keywords: str) -> str:
        """Pass the keyword that `peek` finds, and return it."""
        if keyword := self.peek(*keywords):
            self.move_to(self.at + len(keyword))
        return keyword

    def expect(self, *keywords: str) -> str:
        if keyword := self.accept(*keywords):
            return keyword
        raise self.error(" or ".join(map(repr, keywords)))

    def accept_match(self, pattern: re.Pattern[str]) -> str:
        """Pass what a pattern matches here, and return it in upper case."""
        if match := pattern.match(self.text, self.at):
            self.move_to(match.end())
        return match[0].upper() if match else ""

    def take(self, expected: str, stops: str = "", *, trim: str = "") -> Lexeme:
        """Read a word, up to a blank, a semicolon or one of `stops`. Leave `trim` off its end."""
        return self._take_from(self.at, expected, stops, trim)

    def take_quotable(self, expected: str, stops: str = "") -> Lexeme:
        """Read a word that may start with anything between quotes."""
        quoted = _QUOTED.match(self.text, self.at)
        if self.sees('"') and not quoted:
            raise self.error("a closing quote on the same line")
        return self._take_from(quoted.end() if quoted else self.at, expected, stops, "")

    def _take_from(self, offset: int, expected: str, stops: str, trim: str) -> Lexeme:
        rest = _word(stops).match(self.text, offset)
        text = self.text[self.at : rest.end() if rest else offset].rstrip(trim)
        if not text:
            raise self.error(expected)
        lexeme = Lexeme(text, self.at - self.start)
        self.move_to(self.at + len(text))
        return lexeme

    def since(self, start: int) -> Lexeme:
        """Return all that was read from an offset in the text on."""
        return Lexeme(self.text[start : self.end], start - self.start)

    def error(self, expected: str) -> InputError:
        word = next(split_lexemes(self.text, self.at), None)
        found = repr(word.text[:40]) if word else "the end of the file"
        line = self.text.count("\n", 0, self.at if word else self.start) + 1
        return InputError(f"expected {expected} but found {found}", self.source, line)


@cache
def _any_keyword(keywords: tuple[str, ...]) -> re.Pattern[str]:
    longest_first = sorted(keywords, key=len, reverse=True)
    return re.compile("|".join(map(re.escape, longest_first)), re.IGNORECASE | re.ASCII)


@cache
def _word(stops: str) -> re.Pattern[str]:
    return re.compile(rf"(?:\\.|[^{BLANKS};{re.escape(stops)}])++", re.DOTALL)
