"""Cut a grammar's text into statements, each with its comments. Their texts add up to the grammar."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import TypeVar

from cgtune.grammar.expressions import Cursor, read_context, read_list, read_set, read_tag, read_tests
from cgtune.grammar.lexemes import Lexeme, respell
from cgtune.grammar.syntax import (
    DELIMITER_SETS,
    NUMBERED_HEADERS,
    UNNUMBERED_HEADERS,
    Include,
    Rule,
    SetDefinition,
    Statement,
)

AnyStatement = TypeVar("AnyStatement", bound=Statement)

# Rule types, by the number of sets that come before the target.
_ARGUMENTS = {
    keyword: count
    for count, keywords in enumerate(
        (
            "SELECT REMOVE IFF DELIMIT UNMAP PROTECT UNPROTECT REMCOHORT SETPARENT SETCHILD REMPARENT "
            "SWITCHPARENT MOVE SWITCH WITH",
            "MAP ADD REPLACE APPEND COPY RESTORE ADDCOHORT COPYCOHORT SPLITCOHORT MERGECOHORTS JUMP "
            "REMVARIABLE ADDRELATION SETRELATION REMRELATION",
            "SUBSTITUTE SETVARIABLE ADDRELATIONS SETRELATIONS REMRELATIONS EXECUTE EXTERNAL",
        )
    )
    for keyword in keywords.split()
}
_FLAG = re.compile(
    r"NEAREST|ALLOWLOOP|ALLOWCROSS|DELAYED|IMMEDIATE|IGNORED|LOOK(?:DELETED|DELAYED|IGNORED)|(?:UN)?SAFE"
    r"|REMEMBERX|RESETX|(?:KEEP|VARY)ORDER|ENCL_(?:INNER|OUTER|FINAL|ANY)|(?:NO)?ITERATE|UNMAPLAST|REVERSE"
    r"|SUB:\S+|OUTPUT|CAPTURE_UNIF|REPEAT|NOMAPPED|NOPARENT|DETACH"
)
_CONNECTIVES = ("TARGET", "IF", "TO", "FROM", "BEFORE", "AFTER", "WITH", "NOCHILD")
_TAG_SETTINGS = ("PREFERRED-TARGETS", "STRICT-TAGS", "LIST-TAGS", "REOPEN-MAPPINGS", "PARENTHESES")
_SETTINGS = (
    "MAPPING-PREFIX",
    "SUBREADINGS",
    "OPTIONS",
    "STATIC-SETS",
    "UNDEF-SETS",
    "ANCHOR",
    "CMDARGS",
    "CMDARGS-OVERRIDE",
)

_COMMENT_LINE = r"[^\S\n]*#[^\n]*\n"
# The rest of the line, and the comment lines below it if a blank line follows them.
_TRAIL = re.compile(rf"[^\S\n]*(?:#[^\n]*)?(?:\n(?:(?:{_COMMENT_LINE})++(?=[^\S\n]*\n))?|\Z)|")


def parse_statements(text: str, source: str) -> list[Statement]:
    """The statements of one file. INCLUDE is not followed."""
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
        own_line = line + (
            statement.code.count("\n", 0, statement.head.start) if isinstance(statement, Rule) else 0
        )
        statements.append(replace(statement, lead=lead, trail=trail, source=source, line=own_line))
        done = end + len(trail)
        line += text.count("\n", start, done)
    return [*statements, Statement(lead=text[done:])] if text[done:] else statements


def parse_rule(code: str) -> Rule:
    """A single rule on a line of its own."""
    (rule,) = parse_statements(code + "\n", "")
    assert isinstance(rule, Rule)
    return rule


def respelled(statement: AnyStatement, spellings: Mapping[Lexeme, str]) -> AnyStatement:
    """A statement with some lexemes replaced. It keeps its comments and its origin."""
    if not spellings:
        return statement
    (new,) = parse_statements(respell(statement.code, spellings).strip(), statement.source)
    assert isinstance(new, type(statement))
    return replace(new, lead=statement.lead, trail=statement.trail, line=statement.line)


def _lead(gap: str) -> str:
    """The comment lines at the end of a gap, with the indentation of the statement after them."""
    lines = gap.split("\n")
    first = len(lines) - 1
    while first and lines[first - 1].lstrip().startswith("#"):
        first -= 1
    return "\n".join(lines[first:])


def _read_all(cursor: Cursor) -> Iterator[tuple[int, Statement]]:
    while cursor.word:
        cursor.begin_statement()
        if cursor.word == "END":  # CG-3 reads no further
            yield cursor.start, Statement(keyword="END", code=cursor.text[cursor.start :])
            return
        statement = _read_statement(cursor)
        code = cursor.since(cursor.start).text
        yield (
            cursor.start,
            replace(statement, code=code, tags=tuple(cursor.tags), set_names=tuple(cursor.set_names)),
        )


def _read_statement(cursor: Cursor) -> Statement:
    keyword = cursor.word.partition("=")[0]
    if cursor.accept(";", "SETS"):
        return Statement(keyword=keyword)
    if cursor.accept(*NUMBERED_HEADERS, *UNNUMBERED_HEADERS):
        if cursor.word and "\n" not in cursor.text[cursor.end : cursor.next.start]:
            _skip_setting(cursor)  # the section's name and flags
        return Statement(keyword=keyword)
    if cursor.accept("LIST", "OLIST", "SET", "OSET"):
        return _read_definition(cursor, keyword, cursor.take("a set name").text)
    if keyword in DELIMITER_SETS:
        cursor.expect(keyword)
        return _read_definition(cursor, keyword, DELIMITER_SETS[keyword])
    if cursor.accept("INCLUDE"):
        is_static = cursor.accept("STATIC")
        include = Include(keyword=keyword, is_static=is_static, file_name=cursor.take("a file name"))
        cursor.expect(";")
        return include
    if cursor.accept("TEMPLATE"):
        cursor.take("a template name")
        cursor.expect("=")
        read_tests(cursor)
        cursor.expect(";")
    elif keyword in _TAG_SETTINGS:
        cursor.expect(keyword)
        _read_assignment(cursor)
        read_list(cursor)
        cursor.expect(";")
    elif keyword in _SETTINGS:
        _skip_setting(cursor)
    else:
        return _read_rule(cursor)
    return Statement(keyword=keyword)


def _skip_setting(cursor: Cursor) -> None:
    while not cursor.accept(";"):
        cursor.take("';'")


def _read_assignment(cursor: Cursor) -> bool:
    """Pass `=` or `+=`, and tell whether it was the latter."""
    is_appended = cursor.accept_prefix("+")
    cursor.expect("=")
    return is_appended


def _read_definition(cursor: Cursor, keyword: str, name: str) -> SetDefinition:
    is_appended = _read_assignment(cursor)
    members = read_set(cursor) if keyword.endswith("SET") else read_list(cursor)
    cursor.expect(";")
    return SetDefinition(keyword=keyword, name=name, members=members, is_appended=is_appended)


def _read_rule(cursor: Cursor, *, is_nested: bool = False) -> Rule:
    wordform = read_tag(cursor) if cursor.word.startswith('"') else None
    start, keyword = cursor.next.start, cursor.word.partition(":")[0]
    if keyword not in _ARGUMENTS:
        raise cursor.error("a keyword such as LIST, SECTION or SELECT")
    name = cursor.take("a rule").text.partition(":")[2]
    if not name and cursor.word.startswith(":"):
        name = cursor.take("a rule name").text[1:]
    head = cursor.since(start)
    flags = []
    while _FLAG.fullmatch(cursor.word):
        flags.append(cursor.take("a flag").text.upper())
    for _ in range(_ARGUMENTS[keyword] + 1):
        _skip_connectives(cursor)
        target = read_set(cursor)
    contexts = []
    while _skip_connectives(cursor) == "(":
        contexts.append(read_context(cursor))
    if keyword == "WITH" and not is_nested and cursor.accept("{"):
        _skip_block(cursor)
    cursor.accept(";")  # CG-3 only warns when it is missing
    return Rule(
        keyword=keyword,
        head=head,
        name=name,
        wordform=wordform,
        flags=tuple(flags),
        target=target,
        contexts=tuple(contexts),
    )


def _skip_connectives(cursor: Cursor) -> str:
    """Pass words such as TARGET and IF, and return the word after them."""
    while True:
        if cursor.accept("EXCEPT", "WITHCHILD"):
            read_set(cursor)
        elif not cursor.accept(*_CONNECTIVES):
            return cursor.word


def _skip_block(cursor: Cursor) -> None:
    """Pass the rules inside a WITH, which count as part of it."""
    depth = 1
    while depth:
        if cursor.accept("}"):
            depth -= 1
        elif cursor.accept("{"):
            depth += 1
        elif not cursor.accept(";"):
            _read_rule(cursor, is_nested=True)
