"""Rule weights from the TSV of `cgharvest report`."""

import math
import re
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path, PureWindowsPath

from cgstream.decoding import read_text
from cgstream.errors import InputError
from cgstream.tables import Layout, Row, parse_count, parse_table
from cgtune.grammar.syntax import Grammar, Rule
from cgtune.relaxation.rules import SoftRule

_LAYOUT = Layout(
    dict.fromkeys(("file", "line", "good", "bad"), ()), "eng.cg3<TAB>12<TAB>30<TAB>1", required=4
)
_HEADER = re.compile(r"^(?=.*\bgood\b).*\bbad\b", re.IGNORECASE | re.MULTILINE)
_REMEDY = "Write the report with: cgharvest report GRAMMAR --input COHORTS --gold GOLD --tsv"


def strength(good: int, bad: int) -> float:
    """Weigh a rule on the n-grams' scale: 2 with no record, and 0 when about a fifth of it is bad.

    Of the formulas cross-validated on English and Spanish, this did best, by under 0.1 points.
    """
    return 2 * max(0.0, math.log2((good + 2) / (4 * bad + 1)))


def reweighted(
    rules: Sequence[SoftRule], grammar: Grammar, report: Path, encoding: str | None = None
) -> list[SoftRule]:
    """Weigh each rule by its row in a report. One that the report leaves out keeps its weight."""
    places: dict[tuple[str, int], list[Rule]] = defaultdict(list)
    for rule in grammar.rules:
        if rule.is_disambiguating:
            places[_file_name(rule.source), rule.line].append(rule)
    strengths = {}
    for row in _read_rows(report, encoding):
        file = row.cells["file"]
        line, good, bad = (_count(row, column, report) for column in ("line", "good", "bad"))
        if not (on_line := places[_file_name(file), line]):
            cause = f"{grammar.name} has no rule left for {file}:{line}, so this reports on another grammar."
            raise InputError(f"{cause} {_REMEDY}", report, row.line)
        strengths[on_line.pop(0)] = strength(good, bad)
    return [
        soft._replace(weight=math.copysign(strengths.get(soft.rule, soft.weight), soft.weight))
        for soft in rules
    ]


def _file_name(path: str) -> str:
    """Drop a path's folders, since the report may come from another folder or system."""
    return PureWindowsPath(path).name


def _read_rows(report: Path, encoding: str | None) -> list[Row]:
    """Read the rows below the header. Lines above it, such as a title, are passed over."""
    text = read_text(report, encoding)
    if header := _HEADER.search(text):
        blank_lines = "\n" * text.count("\n", 0, header.start())
        if rows := parse_table(blank_lines + text[header.start() :], _LAYOUT, report).rows:
            return rows
    raise InputError(f"no rows under a header with {', '.join(_LAYOUT.columns)}. {_REMEDY}", report)


def _count(row: Row, column: str, report: Path) -> int:
    count = parse_count(row.cells[column])
    if count is None:
        raise InputError(f"{column} is {row.cells[column][:60]!r}. Write a whole number.", report, row.line)
    return count
