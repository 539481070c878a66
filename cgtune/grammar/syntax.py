"""What a grammar is made of. Every statement keeps its source text beside what was parsed from it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from cgstream.errors import InputError
from cgtune.grammar.lexemes import LINE_ENDS, Lexeme, Tag, parse_tag, respell

# Numbered sections count from 1.
BEFORE_SECTIONS = 0
AFTER_SECTIONS = -1
NULL_SECTION = -2
NUMBERED_HEADERS = ("SECTION", "CONSTRAINTS")
UNNUMBERED_HEADERS = {
    "BEFORE-SECTIONS": BEFORE_SECTIONS,
    "MAPPINGS": BEFORE_SECTIONS,
    "CORRECTIONS": BEFORE_SECTIONS,
    "AFTER-SECTIONS": AFTER_SECTIONS,
    "NULL-SECTION": NULL_SECTION,
}
# Each tag that these list is also a set of its own name.
TAG_DECLARATIONS = ("LIST-TAGS", "STRICT-TAGS")
DELIMITER_SETS = {
    "DELIMITERS": "_S_DELIMITERS_",
    "SOFT-DELIMITERS": "_S_SOFT_DELIMITERS_",
    "TEXT-DELIMITERS": "_S_TEXT_DELIMITERS_",
}


class TagList(NamedTuple):
    """A LIST or an inline set. A reading matches it if it has all the tags of any one entry."""

    entries: tuple[tuple[Tag, ...], ...]


class SetName(NamedTuple):
    """A reference to a set. `unification` is `$$`, `&&` or empty."""

    name: str
    unification: str = ""


class SetOperation(NamedTuple):
    """Two or more sets joined from left to right by one of `OR + - ^ \\ ∩ ∆`."""

    operator: str
    operands: tuple["SetExpression", ...]


SetExpression = TagList | SetName | SetOperation


class Position(NamedTuple):
    """Where a test looks, such as `*-1C`.

    `scan` counts the stars. `others` is what remains: dependencies, relations, sub-readings, `@`, `O`, `W`.
    """

    offset: int
    scan: int
    is_careful: bool
    others: str
    lexeme: Lexeme


class Barrier(NamedTuple):
    """A BARRIER, or a CBARRIER if it is careful."""

    stops_at: SetExpression
    is_careful: bool
    lexeme: Lexeme


class ContextTest(NamedTuple):
    """One test of a context. It has either a `target`, or `alternatives` joined by OR, or a `template`.

    `modifiers` are those of NOT, NEGATE, ALL and NONE that precede it. Only a target needs a position.
    """

    modifiers: frozenset[str]
    position: Position | None
    target: SetExpression | None
    alternatives: tuple["Context", ...]
    template: str | None
    barriers: tuple[Barrier, ...]


class Context(NamedTuple):
    """Tests joined by LINK. `lexeme` spans the context and its parentheses."""

    tests: tuple[ContextTest, ...]
    lexeme: Lexeme


@dataclass(frozen=True, kw_only=True, eq=False)
class Statement:
    """A piece of a grammar: its `code`, the comment above it, and the comment beside or below it.

    Text between statements is a statement with no keyword. All lexemes count from the start of `code`.
    Statements are equal only if they are the same object, since a grammar may say one thing twice.
    """

    keyword: str = ""
    lead: str = ""
    code: str = ""
    trail: str = ""
    source: str = ""
    line: int = 0
    tags: tuple[Lexeme, ...] = ()
    set_names: tuple[str, ...] = ()
    run_on_names: tuple[Lexeme, ...] = ()  # rule names with a `#`, which CG-3 reads on into the next line

    @property
    def text(self) -> str:
        return self.lead + self.code + self.trail

    @property
    def traceable_code(self) -> str:
        """The code without run-on names, whose line breaks would garble a trace."""
        return respell(self.code, dict.fromkeys(self.run_on_names, "run-on "))

    @property
    def is_header(self) -> bool:
        return self.keyword in NUMBERED_HEADERS or self.keyword in UNNUMBERED_HEADERS

    def commented_out(self) -> "Statement":
        code = re.sub(f"^|(?<=[{LINE_ENDS}])", "# ", self.code)
        return Statement(lead=self.lead + code + self.trail + "\n" * (not self.trail.endswith("\n")))


@dataclass(frozen=True, kw_only=True, eq=False)
class SetDefinition(Statement):
    """A LIST, a SET or one of the delimiter lists."""

    name: str
    members: SetExpression
    is_appended: bool


@dataclass(frozen=True, kw_only=True, eq=False)
class Rule(Statement):
    """A rule of any type. `head` spans its keyword and name."""

    head: Lexeme
    name: str
    wordform: Tag | None
    flags: tuple[str, ...]
    target: SetExpression
    contexts: tuple[Context, ...]

    @property
    def is_disambiguating(self) -> bool:
        return self.keyword in ("SELECT", "REMOVE", "IFF")


@dataclass(frozen=True, kw_only=True, eq=False)
class Include(Statement):
    """An INCLUDE. In a grammar it is followed by its `body`, the statements of the file at `path`."""

    file_name: Lexeme
    is_static: bool
    path: Path = Path()
    body: tuple[Statement, ...] = ()


@dataclass(frozen=True, kw_only=True, eq=False)
class Unknown(Statement):
    """A statement that could not be parsed. It runs and is written back as it is, but is never judged."""

    error: InputError
    is_declaration: bool  # and so no rule


@dataclass(frozen=True)
class Grammar:
    """The statements of a grammar in order, with those of included files in their places."""

    name: str
    statements: tuple[Statement, ...]

    @cached_property
    def sections(self) -> dict[Rule, int]:
        """Every rule, in file order, with its section."""
        return {statement: section for section, statement in self.placed() if isinstance(statement, Rule)}

    @property
    def rules(self) -> list[Rule]:
        return list(self.sections)

    @property
    def unknown(self) -> list[Unknown]:
        return [statement for statement in self.statements if isinstance(statement, Unknown)]

    @cached_property
    def strict_tags(self) -> set[str]:
        """The only tags that rules may name, if the grammar has such a list."""
        return {tag.text for s in self.statements if s.keyword == "STRICT-TAGS" for tag in s.tags}

    @property
    def allows_inline_sets(self) -> bool:
        return not any(s.keyword == "OPTIONS" and "no-inline-sets" in s.code.lower() for s in self.statements)

    @cached_property
    def sets(self) -> dict[str, SetExpression]:
        """The named sets, each with what `+=` adds to it. One that UNDEF-SETS gives up has no one meaning."""
        sets: dict[str, SetExpression] = {}
        undefined: set[str] = set()
        for statement in self.statements:
            if statement.keyword == "UNDEF-SETS":
                undefined.update(statement.set_names)
            elif statement.keyword in TAG_DECLARATIONS:
                sets = {tag.text: TagList(((parse_tag(tag.text),),)) for tag in statement.tags} | sets
            elif isinstance(statement, SetDefinition):
                members = statement.members
                if statement.is_appended and statement.name in sets:
                    members = SetOperation("OR", (sets[statement.name], members))
                sets[statement.name] = members
        return {name: members for name, members in sets.items() if name not in undefined}

    def placed(self) -> Iterator[tuple[int, Statement]]:
        """Yield every statement with the section that it stands in, or that it opens."""
        section, count = BEFORE_SECTIONS, 0
        for statement in self.statements:
            if statement.keyword in NUMBERED_HEADERS:
                section = count = count + 1
            section = UNNUMBERED_HEADERS.get(statement.keyword, section)
            yield section, statement
