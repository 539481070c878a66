"""Parse the parts of a statement: tag lists, set expressions and contexts."""

import re

from cgstream.errors import InputError
from cgtune.grammar.lexemes import Lexeme, Tag, parse_tag, split_lexemes
from cgtune.grammar.syntax import (
    Barrier,
    Context,
    ContextTest,
    Position,
    SetExpression,
    SetName,
    SetOperation,
    TagList,
)

_OPERATORS = (("OR", "|"), ("+", "-", "^"), ("\\", "∩", "∆"))  # from the loosest to the tightest
_MODIFIERS = ("NEGATE", "ALL", "NONE", "NOT")  # in the order in which CG-3 reads them
_MAX_DEPTH = 50


class Cursor:
    """A place in a grammar's lexemes. It notes the tags and set names of the statement being read."""

    def __init__(self, text: str, source: str) -> None:
        self.text, self.source = text, source
        self._move_to(0)
        self.begin_statement()

    def _move_to(self, offset: int) -> None:
        self._lexemes = split_lexemes(self.text, offset)
        self.next = Lexeme("", offset)
        self._advance()

    def begin_statement(self) -> None:
        self.start = self.next.start
        self.tags: list[Lexeme] = []
        self.set_names: list[str] = []

    def _advance(self) -> None:
        self.end = self.next.end
        self.next = next(self._lexemes, Lexeme("", len(self.text)))

    @property
    def word(self) -> str:
        """The next lexeme as a keyword; empty at the end of the text."""
        return self.next.text.upper()

    def take(self, expected: str) -> Lexeme:
        """The next lexeme, which must be a word."""
        if self.word in ("", "(", ")", ";"):
            raise self.error(expected)
        if self.word.startswith('"') and self.word.count('"') < 2:
            raise self.error("a closing quote on the same line")
        lexeme = Lexeme(self.next.text, self.next.start - self.start)
        self._advance()
        return lexeme

    def accept(self, *words: str) -> bool:
        """Pass the next lexeme if it is one of `words`."""
        if is_found := self.word in words:
            self._advance()
        return is_found

    def accept_prefix(self, prefix: str) -> bool:
        """Pass `prefix` even if no space follows it, as in `DELIMITERS="<.>"`."""
        if is_found := self.word.startswith(prefix):
            self._move_to(self.next.start + len(prefix))
        return is_found

    def expect(self, word: str) -> None:
        if not (self.accept(word) or self.accept_prefix(word)):
            raise self.error(f"'{word}'")

    def since(self, start: int) -> Lexeme:
        """All that was read from an offset in the text on."""
        return Lexeme(self.text[start : self.end], start - self.start)

    def error(self, expected: str) -> InputError:
        found = repr(self.next.text[:40]) if self.word else "the end of the file"
        line = self.text.count("\n", 0, self.next.start if self.word else self.start) + 1
        cause = (
            f"expected {expected} but found {found}. Check that this is a CG-3 grammar, and mend the line."
        )
        return InputError(cause, self.source, line)


def read_tag(cursor: Cursor) -> Tag:
    cursor.tags.append(cursor.take("a tag"))
    return parse_tag(cursor.tags[-1].text)


def read_list(cursor: Cursor) -> TagList:
    """Tags and parenthesised groups of tags, up to the semicolon."""
    entries: list[tuple[Tag, ...]] = []
    while not entries or cursor.word != ";":
        entries.append(_read_group(cursor) if cursor.word == "(" else (read_tag(cursor),))
    return TagList(tuple(entries))


def _read_group(cursor: Cursor) -> tuple[Tag, ...]:
    cursor.expect("(")
    tags = [read_tag(cursor)]
    while cursor.word not in ("", ")", ";"):
        tags.append(read_tag(cursor))
    cursor.expect(")")
    return tuple(tags)


def read_set(cursor: Cursor, level: int = 0) -> SetExpression:
    """A set expression, in which OR binds loosest."""
    if level == len(_OPERATORS):
        return TagList((_read_group(cursor),)) if cursor.word == "(" else _read_set_name(cursor)
    expression = read_set(cursor, level + 1)
    while cursor.word in _OPERATORS[level]:
        operator = cursor.word
        operands = [expression]
        while cursor.accept(operator):
            operands.append(read_set(cursor, level + 1))
        expression = SetOperation(operator.replace("|", "OR"), tuple(operands))
    return expression


def _read_set_name(cursor: Cursor) -> SetName:
    name = cursor.take("a set").text
    unification = name[:2] if name.startswith(("$$", "&&")) else ""
    cursor.set_names.append(name.removeprefix(unification))
    return SetName(cursor.set_names[-1], unification)


def read_context(cursor: Cursor, depth: int = 0) -> Context:
    """A context in parentheses."""
    if depth > _MAX_DEPTH:
        raise cursor.error(f"at most {_MAX_DEPTH} levels of parentheses")
    start = cursor.next.start
    cursor.expect("(")
    tests = read_tests(cursor, depth)
    cursor.expect(")")
    return Context(tests, cursor.since(start))


def read_tests(cursor: Cursor, depth: int = 0) -> tuple[ContextTest, ...]:
    """Tests joined by LINK."""
    tests = [_read_test(cursor, depth)]
    while cursor.accept("LINK"):
        tests.append(_read_test(cursor, depth))
    return tuple(tests)


def _read_test(cursor: Cursor, depth: int) -> ContextTest:
    modifiers = frozenset(word for word in _MODIFIERS if cursor.accept(word))
    position = target = template = None
    alternatives: list[Context] = []
    if not cursor.next.text.startswith(("(", "[", "T:")):
        position = _parse_position(cursor.take("a position such as -1"))
    if cursor.next.text.startswith("T:"):
        template = cursor.take("a template").text
    elif position:
        target = read_set(cursor)
    elif cursor.word == "(":
        while not alternatives or cursor.accept("OR"):
            alternatives.append(read_context(cursor, depth + 1))
    else:
        template = _read_bracketed(cursor)
    barriers = []
    while cursor.word in ("BARRIER", "CBARRIER"):
        keyword = cursor.take("a barrier")
        barriers.append(Barrier(read_set(cursor), keyword.text.upper() == "CBARRIER", keyword))
    return ContextTest(modifiers, position, target, tuple(alternatives), template, tuple(barriers))


def _read_bracketed(cursor: Cursor) -> str:
    """The text of a template such as `[DET, (adj), N]`."""
    start, word = cursor.next.start, ""
    while not word.endswith("]"):
        if cursor.word == "(":
            _read_group(cursor)
        else:
            word = cursor.take("']'").text
            cursor.set_names.append(word.strip("[],$&"))
    return cursor.since(start).text


def _parse_position(lexeme: Lexeme) -> Position:
    # What follows `/` picks sub-readings and what follows `r:` names a relation.
    main, rest = re.findall(r"(.*?)((?:/|r:).*|$)", lexeme.text)[0]
    distance = int("".join(re.findall("[0-9]", main))[:9] or 0)
    others = re.sub(r"[-0-9*C]", "", main) + rest
    return Position(-distance if "-" in main else distance, main.count("*"), "C" in main, others, lexeme)
