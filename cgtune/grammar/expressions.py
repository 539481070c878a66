"""Parse the parts of a statement: tag lists, set expressions and contexts."""

import re

from cgtune.grammar.cursor import Cursor
from cgtune.grammar.lexemes import BLANKS, Lexeme, Tag, parse_tag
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

# From the loosest to the tightest. Unlike a keyword, an operator needs a blank after it.
_OPERATORS = [
    re.compile(rf"(?:{operators})(?=[{BLANKS}])", re.IGNORECASE)
    for operators in (r"OR|\|", r"[-+^]", r"[\\∩∆]")
]
_MODIFIERS = ("NEGATE", "ALL", "NONE", "NOT")  # in the order in which CG-3 reads them
MAX_DEPTH = 50


def read_tag(cursor: Cursor, stops: str = "") -> Tag:
    cursor.tags.append(cursor.take_quotable("a tag", stops))
    return parse_tag(cursor.tags[-1].text)


def read_list(cursor: Cursor) -> TagList:
    """Read tags and parenthesised groups of tags, up to the semicolon."""
    entries: list[tuple[Tag, ...]] = []
    while not entries or not cursor.sees(";"):
        if cursor.sees(")"):
            raise cursor.error("a tag")
        entries.append(_read_group(cursor) if cursor.sees("(") else (read_tag(cursor),))
    return TagList(tuple(filter(None, entries)))


def _read_group(cursor: Cursor) -> tuple[Tag, ...]:
    cursor.expect("(")
    tags = []
    while not (cursor.is_at_end or cursor.sees(")", ";")):
        tags.append(read_tag(cursor, ")"))
    cursor.expect(")")
    return tuple(tags)


def read_set(cursor: Cursor, level: int = 0) -> SetExpression:
    """Read a set expression. `level` is the place in `_OPERATORS` of the loosest operator to accept."""
    if level == len(_OPERATORS):
        return TagList((_read_group(cursor),)) if cursor.sees("(") else _read_set_name(cursor)
    expression, last = read_set(cursor, level + 1), ""
    while operator := cursor.accept_match(_OPERATORS[level]).replace("|", "OR"):
        is_run = operator == last
        operands = expression.operands if is_run and isinstance(expression, SetOperation) else (expression,)
        expression, last = SetOperation(operator, (*operands, read_set(cursor, level + 1))), operator
    return expression


def _read_set_name(cursor: Cursor) -> SetName:
    name = cursor.take("a set", ")", trim=",]").text
    unification = name[:2] if name.startswith(("$$", "&&")) and name[2:] else ""
    # `$$1:Case` is a second unification of the set Case.
    cursor.set_names.append(re.sub(r"^[0-9]+:", "", name[2:]) if unification else name)
    return SetName(cursor.set_names[-1], unification)


def read_context(cursor: Cursor, depth: int = 0) -> Context:
    if depth > MAX_DEPTH:
        raise cursor.error(f"at most {MAX_DEPTH} levels of parentheses")
    start = cursor.at
    cursor.expect("(")
    tests = read_tests(cursor, depth)
    cursor.expect(")")
    return Context(tests, cursor.since(start))


def read_tests(cursor: Cursor, depth: int = 0) -> tuple[ContextTest, ...]:
    """Read tests joined by LINK."""
    tests = [_read_test(cursor, depth)]
    while cursor.accept("LINK"):
        tests.append(_read_test(cursor, depth))
    return tuple(tests)


def _read_test(cursor: Cursor, depth: int) -> ContextTest:
    modifiers = frozenset(word for word in _MODIFIERS if cursor.accept(word))
    position = target = template = None
    alternatives: list[Context] = []
    if not cursor.sees("(", "[", "T:"):
        position = _parse_position(cursor.take("a position such as -1", "()"))
    if cursor.sees("T:"):
        template = cursor.take("a template", ")").text
    elif position:
        target = read_set(cursor)
    elif cursor.sees("("):
        while not alternatives or cursor.accept("OR"):
            alternatives.append(read_context(cursor, depth + 1))
    else:
        template = _read_bracketed(cursor)
    barriers = []
    while keyword := cursor.peek("BARRIER", "CBARRIER"):
        start = cursor.at
        cursor.expect(keyword)
        lexeme = cursor.since(start)
        barriers.append(Barrier(read_set(cursor), keyword == "CBARRIER", lexeme))
    return ContextTest(modifiers, position, target, tuple(alternatives), template, tuple(barriers))


def _read_bracketed(cursor: Cursor) -> str:
    """Read a template such as `[DET, (adj), N]`, and return its text."""
    start = cursor.at
    cursor.expect("[")
    read_set(cursor)
    while cursor.accept(","):
        read_set(cursor)
    cursor.expect("]")
    return cursor.since(start).text


def _parse_position(lexeme: Lexeme) -> Position:
    # What follows `/` picks sub-readings, `r:` names a relation, and `jC` a context of a WITH.
    main, rest = re.findall(r"(.*?)((?:/|r:|jC).*|$)", lexeme.text)[0]
    distance = int("".join(re.findall("[0-9]", main))[:9] or 0)
    others = re.sub(r"[-0-9*C]", "", main) + rest
    return Position(-distance if "-" in main else distance, main.count("*"), "C" in main, others, lexeme)
