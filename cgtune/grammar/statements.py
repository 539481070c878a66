"""Cut a grammar's text into statements, each with its comments. Their texts add up to the grammar."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import TypeVar

from cgstream.errors import InputError
from cgtune.grammar.cursor import Cursor
from cgtune.grammar.expressions import read_list, read_set, read_tag, read_tests
from cgtune.grammar.lexemes import BLANKS, COMMENT, Lexeme, respell, split_lexemes
from cgtune.grammar.rules import RULE_TYPES, read_rule
from cgtune.grammar.syntax import (
    DELIMITER_SETS,
    NUMBERED_HEADERS,
    TAG_DECLARATIONS,
    UNNUMBERED_HEADERS,
    Include,
    Rule,
    SetDefinition,
    Statement,
    Unknown,
)

RUN_ON_NAME = "the rule's name has a #, so CG-3 reads the rest of the line into the name"

AnyStatement = TypeVar("AnyStatement", bound=Statement)

_TAG_SETTINGS = ("PREFERRED-TARGETS", "REOPEN-MAPPINGS", "PARENTHESES", *TAG_DECLARATIONS)
_SETTINGS = (
    "MAPPING-PREFIX",
    "SUBREADINGS",
    "OPTIONS",
    "STATIC-SETS",
    "ANCHOR",
    "CMDARGS",
    "CMDARGS-OVERRIDE",
)
_DEFINITIONS = ("LIST", "OLIST", "SET", "OSET")
_HEADERS = (*NUMBERED_HEADERS, *UNNUMBERED_HEADERS)
_DECLARATIONS = (*_TAG_SETTINGS, *_SETTINGS, *_DEFINITIONS, *DELIMITER_SETS, "UNDEF-SETS", "TEMPLATE")
_KEYWORDS = (*_DECLARATIONS, *_HEADERS, *RULE_TYPES, "INCLUDE", "SETS", ";")
_END = re.compile(rf"(?<![^{BLANKS}])END(?![^{BLANKS}]).*", re.IGNORECASE | re.DOTALL)
_STATIC = re.compile(rf"STATIC(?=[{BLANKS}])", re.IGNORECASE)

_COMMENT_LINE = rf"[^\S\n]*{COMMENT}\n"
# The rest of the line, and the comment lines below it if a blank line follows them.
_TRAIL = re.compile(rf"[^\S\n]*(?:{COMMENT})?(?:\n(?:(?:{_COMMENT_LINE})++(?=[^\S\n]*\n))?|\Z)|")


def parse_statements(text: str, source: str) -> list[Statement]:
    """Parse one file. INCLUDE is not followed, and what cannot be parsed becomes `Unknown`."""
    statements: list[Statement] = []
    done, line = 0, 1
    for start, statement in _read_all(Cursor(text, source)):
        gap = text[done:start]
        lead = _lead(gap)
        if gap != lead:
            statements.append(Statement(lead=gap[: len(gap) - len(lead)]))
        line += gap.count("\n")
        end = start + len(statement.code)
        trail = match[0] if (match := _TRAIL.match(text, end)) else ""
        statements.append(replace(statement, lead=lead, trail=trail, source=source, line=line))
        done = end + len(trail)
        line += text.count("\n", start, done)
    return [*statements, Statement(lead=text[done:])] if text[done:] else statements


def parse_rule(code: str) -> Rule:
    (rule,) = parse_statements(code + "\n", "")
    assert isinstance(rule, Rule)
    return rule


def respelled(statement: AnyStatement, spellings: Mapping[Lexeme, str]) -> AnyStatement:
    """Replace some lexemes of a statement, which keeps its comments and its origin."""
    if not spellings:
        return statement
    (new,) = parse_statements(respell(statement.code, spellings).strip(), statement.source)
    assert isinstance(new, type(statement))
    return replace(new, lead=statement.lead, trail=statement.trail, line=statement.line)


def _lead(gap: str) -> str:
    """Return the comment lines at the end of a gap, with the indentation of the statement after them."""
    lines = gap.split("\n")
    first = len(lines) - 1
    while first and lines[first - 1].lstrip().startswith("#"):
        first -= 1
    return "\n".join(lines[first:])


def _read_all(cursor: Cursor) -> Iterator[tuple[int, Statement]]:
    while not cursor.is_at_end:
        cursor.begin_statement()
        try:
            statement = _read_statement(cursor)
        except InputError as error:
            statement = _read_unknown(cursor, error)
        statement = replace(
            statement,
            code=cursor.since(cursor.start).text,
            tags=tuple(cursor.tags),
            set_names=tuple(cursor.set_names),
            run_on_names=tuple(cursor.run_on_names),
        )
        yield cursor.start, statement


def _read_unknown(cursor: Cursor, error: InputError) -> Unknown:
    """Go back, and pass the statement whole: up to its semicolon, or to that after its block."""
    if cursor.run_on_names:
        error = InputError(RUN_ON_NAME, error.source, cursor.text.count("\n", 0, cursor.start) + 1)
    cursor.move_to(cursor.start)
    cursor.begin_statement()
    is_declaration, depth = cursor.peek(*_KEYWORDS) in _DECLARATIONS, 0
    end = len(cursor.text)
    for lexeme in split_lexemes(cursor.text, cursor.start):
        depth += (lexeme.text == "{") - (lexeme.text == "}")
        if lexeme.text == ";" and depth <= 0:
            end = lexeme.end
            break
    cursor.move_to(end)
    return Unknown(keyword="?", error=error, is_declaration=is_declaration)


def _read_statement(cursor: Cursor) -> Statement:
    if cursor.accept_match(_END):  # CG-3 reads no further
        return Statement(keyword="END")
    if cursor.sees('"'):
        return _read_after_wordform(cursor)
    keyword = cursor.peek(*_KEYWORDS)
    if not keyword or keyword in RULE_TYPES:
        return read_rule(cursor, None)
    cursor.expect(keyword)
    if keyword in _DEFINITIONS:
        return _read_definition(cursor, keyword, cursor.take("a set name").text)
    if keyword in DELIMITER_SETS:
        return _read_definition(cursor, keyword, DELIMITER_SETS[keyword])
    if keyword == "INCLUDE":
        is_static = bool(cursor.accept_match(_STATIC))
        include = Include(keyword=keyword, is_static=is_static, file_name=cursor.take("a file name"))
        cursor.expect(";")
        return include
    _read_setting(cursor, keyword)
    return Statement(keyword=keyword)


def _read_after_wordform(cursor: Cursor) -> Statement:
    """Read a rule for one wordform. CG-3 passes over a wordform that has no rule on its own line."""
    wordform = read_tag(cursor)
    while cursor.is_on_same_line and cursor.sees('"'):
        read_tag(cursor)
    if cursor.is_on_same_line and cursor.peek(*_KEYWORDS) in RULE_TYPES:
        return read_rule(cursor, wordform)
    return Statement()


def _read_setting(cursor: Cursor, keyword: str) -> None:
    """Pass the rest of a statement of which only the tags and set names are kept."""
    if keyword == "TEMPLATE":
        cursor.take("a template name")
        cursor.expect("=")
        read_tests(cursor)
        cursor.expect(";")
    elif keyword == "PARENTHESES":
        cursor.expect("=")
        read_list(cursor)
        cursor.expect(";")
    elif keyword in _TAG_SETTINGS:
        cursor.expect("=", "+=")
        while not cursor.accept(";"):
            read_tag(cursor)
    elif keyword == "UNDEF-SETS":
        cursor.expect("=")
        while not cursor.accept(";"):
            cursor.set_names.append(cursor.take("';'").text)
    elif keyword == "MAPPING-PREFIX":
        cursor.expect("=")
        cursor.take("a character such as @")
        cursor.expect(";")
    elif keyword in _SETTINGS or (keyword in _HEADERS and cursor.is_on_same_line):  # a name, or flags
        while not cursor.accept(";"):
            cursor.take_quotable("';'")


def _read_definition(cursor: Cursor, keyword: str, name: str) -> SetDefinition:
    is_appended = cursor.expect("=", "+=") == "+="
    members = read_set(cursor) if keyword.endswith("SET") else read_list(cursor)
    cursor.expect(";")
    return SetDefinition(keyword=keyword, name=name, members=members, is_appended=is_appended)
