"""Rule weights from the TSV of `cgharvest report`."""

import csv
import math
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path, PureWindowsPath

from cgstream.decoding import read_text
from cgstream.errors import InputError
from cgtune.grammar.syntax import Grammar, Rule
from cgtune.relaxation.rules import SoftRule

_COLUMNS = ("file", "line", "good", "bad")
_SEPARATORS = "\t,;"
_COUNT = re.compile(r"[0-9]{1,15}(?:\.0)?")
_REMEDY = "Write the report with: cgharvest report GRAMMAR --input COHORTS --gold GOLD --tsv"


def strength(good: int, bad: int) -> float:
    """A rule's weight on the n-grams' scale: 2 with no record, and 0 when about a fifth of it is bad.

    Of the formulas cross-validated on English and Spanish, this did best, by under 0.1 points.
    """
    return 2 * max(0.0, math.log2((good + 2) / (4 * bad + 1)))


def reweighted(
    rules: Sequence[SoftRule], grammar: Grammar, report: Path, encoding: str | None = None
) -> list[SoftRule]:
    """The rules with the weights that their records earn. One that the report leaves out keeps its own."""
    places: dict[tuple[str, int], list[Rule]] = defaultdict(list)
    for rule in grammar.rules:
        if rule.is_disambiguating:
            places[_file_name(rule.source), rule.line].append(rule)
    strengths = {}
    for number, file, (line, good, bad) in _records(report, encoding):
        if not (on_line := places[_file_name(file), line]):
            cause = f"{grammar.name} has no rule left for {file}:{line}, so this reports on another grammar."
            raise InputError(f"{cause} {_REMEDY}", report, number)
        strengths[on_line.pop(0)] = strength(good, bad)
    return [
        soft._replace(weight=math.copysign(strengths.get(soft.rule, soft.weight), soft.weight))
        for soft in rules
    ]


def _file_name(path: str) -> str:
    """A file's name alone, since the report may come from another folder or system."""
    return PureWindowsPath(path.lstrip("'")).name


def _records(report: Path, encoding: str | None) -> Iterator[tuple[int, str, list[int]]]:
    """Each row's line in the report, its file, and its line, good and bad."""
    for number, row in _rows(report, encoding):
        file, *counts = (row.get(name, "").strip() for name in _COLUMNS)
        for name, count in zip(_COLUMNS[1:], counts, strict=True):
            if not _COUNT.fullmatch(count):
                raise InputError(f"{name} is {count[:60]!r}. Write it in digits alone.", report, number)
        yield number, file, [int(float(count)) for count in counts]


def _rows(report: Path, encoding: str | None) -> list[tuple[int, dict[str, str]]]:
    """The header alone shows the separator, since rules are full of commas and semicolons."""
    lines = read_text(report, encoding).split("\n")
    for separator in _SEPARATORS:
        reader = csv.reader(lines, delimiter=separator)
        try:
            names = ([cell.strip().lower() for cell in cells] for cells in reader)
            header = next((cells for cells in names if set(_COLUMNS) <= set(cells)), [])
            rows = [
                (reader.line_num, dict(zip(header, row, strict=False)))
                for row in reader
                if "".join(row).strip()
            ]
        except csv.Error as error:
            raise InputError(f"not a table ({error}). {_REMEDY}", report, reader.line_num) from error
        if rows:
            return rows
    raise InputError(f"no rows under a header with {', '.join(_COLUMNS)}. {_REMEDY}", report)
