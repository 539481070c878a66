"""Changes to a grammar, and how they are written into its source."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from cgtune.grammar.syntax import NUMBERED_HEADERS, Grammar, SetDefinition, Statement

KILLED = "Killed"

TOP_HEADER = Statement(
    keyword="SECTION", lead="\n# Added by tuning: the safest rules.\n", code="SECTION", trail="\n"
)
BOTTOM_HEADER = replace(TOP_HEADER, lead="\n# Added by tuning: heuristic rules.\n")


class Place(NamedTuple):
    """The start or end of a numbered section. Section 0, or one past the last, is a new one."""

    section: int
    is_start: bool = False


class Change(NamedTuple):
    """`statement` enters the grammar and `replaces` leaves it. With no `place`, one takes the other's."""

    action: str
    reason: str
    statement: Statement
    replaces: Statement | None = None
    place: Place | None = None


def section_headers(grammar: Grammar) -> list[Statement]:
    return [statement for statement in grammar.statements if statement.keyword in NUMBERED_HEADERS]


def apply_changes(grammar: Grammar, changes: Iterable[Change]) -> Grammar:
    """Make some changes, each with its reason in a comment above it."""
    replacements: dict[Statement | None, list[Statement]] = {}
    arrivals = defaultdict(list)
    for change in changes:
        statement = _explained(change)
        replacements[change.replaces] = [] if change.place else [statement]
        if change.place:
            arrivals[change.place].append(statement)
    statements = [new for old in grammar.statements for new in replacements.get(old, [old])]
    for place in sorted(arrivals, reverse=True):  # so that a new first section renumbers nothing
        statements = _inserted(statements, arrivals[place], place)
    return Grammar(grammar.name, tuple(_on_own_lines(_sets_first(statements), set(grammar.statements))))


def inserted_last(grammar: Grammar, additions: Sequence[Statement]) -> Grammar:
    """Add statements at the end of a grammar."""
    statements = list(grammar.statements)
    end = _end(statements)
    statements[end:end] = additions
    return Grammar(grammar.name, tuple(_on_own_lines(statements, set(grammar.statements))))


def _explained(change: Change) -> Statement:
    statement = change.statement
    comments, _, indent = statement.lead.rpartition("\n")
    note = f"{comments}\n" * bool(comments) + f"{indent}# {change.action}: {change.reason}.\n"
    trail = statement.trail + "\n" * (not statement.trail.endswith("\n"))
    explained = replace(statement, lead=note + indent, trail=trail)
    return explained.commented_out() if change.action == KILLED else explained


def _end(statements: Sequence[Statement]) -> int:
    """Find the index at which CG-3 stops reading."""
    return next(
        (at for at, statement in enumerate(statements) if statement.keyword == "END"), len(statements)
    )


def _inserted(statements: list[Statement], rules: list[Statement], place: Place) -> list[Statement]:
    bounds = [at for at, statement in enumerate(statements) if statement.is_header] + [_end(statements)]
    spans = [span for span in pairwise(bounds) if statements[span[0]].keyword in NUMBERED_HEADERS]
    if place.section > len(spans):
        late = (at for at in bounds[:-1] if statements[at].keyword == "AFTER-SECTIONS")
        at, rules = spans[-1][1] if spans else next(late, bounds[-1]), [BOTTOM_HEADER, *rules]
    elif place.section == 0:
        at, rules = spans[0][0], [TOP_HEADER, *rules]
    else:
        header, stop = spans[place.section - 1]
        at = header + 1 if place.is_start else stop
    return statements[:at] + rules + statements[at:]


def _sets_first(statements: Sequence[Statement]) -> list[Statement]:
    """Move each set's definition above its first use, as CG-3 demands."""
    definitions = {s.name: s for s in reversed(statements) if isinstance(s, SetDefinition)}
    placed: dict[Statement, None] = {}

    def put(statement: Statement) -> None:
        if isinstance(statement, SetDefinition):
            definitions.pop(statement.name, None)
        for name in statement.set_names:
            if name in definitions:
                put(definitions[name])
        placed[statement] = None

    for statement in statements:
        put(statement)
    return list(placed)


def _on_own_lines(statements: Iterable[Statement], old: set[Statement]) -> Iterator[Statement]:
    """Start each new statement on a new line, or a comment that ends the file would swallow it."""
    last = "\n"
    for statement in statements:
        if statement not in old and not last.endswith("\n"):
            yield Statement(lead="\n")
        yield statement
        last = statement.trail or statement.text
