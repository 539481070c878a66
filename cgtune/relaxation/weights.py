"""Rule weights from the TSV of `cgharvest report`."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path, PureWindowsPath

from cgstream.config import read_rows
from cgstream.errors import InputError
from cgtune.grammar.syntax import Grammar, Rule
from cgtune.relaxation.rules import SoftRule

_COLUMNS = ("file", "line", "good", "bad")
_REMEDY = "Write the report with: cgharvest report GRAMMAR --input COHORTS --gold GOLD --tsv"


def strength(good: int, bad: int) -> float:
    """A rule's weight on the n-grams' scale: 2 with no record, and 0 when about a fifth of it is bad.

    Of the formulas cross-validated on English and Spanish, this did best, by under 0.1 points.
    """
    return 2 * max(0.0, math.log2((good + 2) / (4 * bad + 1)))


def reweighted(rules: Sequence[SoftRule], grammar: Grammar, report: Path) -> list[SoftRule]:
    """The rules with the weights that their records earn. One that the report leaves out keeps its own."""
    places: dict[tuple[str, int], list[Rule]] = defaultdict(list)
    for rule in grammar.rules:
        if rule.is_disambiguating:
            places[_file_name(rule.source), rule.line].append(rule)
    strengths = {}
    for number, file, (line, good, bad) in _records(report):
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


def _records(report: Path) -> Iterator[tuple[int, str, list[int]]]:
    """Each row's line in the report, its file, and its line, good and bad."""
    (number, header), *rows = read_rows(report, "eng.cg3\t12\t30\t1", ())
    header = [name.lower() for name in header]
    if missing := [name for name in _COLUMNS if name not in header]:
        raise InputError(f"the header lacks the column {missing[0]!r}. {_REMEDY}", report, number)
    if not rows:
        raise InputError(f"the report has no rules. {_REMEDY}", report)
    for number, cells in rows:
        row = dict(zip(header, cells, strict=False))
        file, *counts = (row.get(name, "") for name in _COLUMNS)
        for name, count in zip(_COLUMNS[1:], counts, strict=True):
            if not count.isdecimal() or len(count) > 15:
                raise InputError(f"{name} is {count[:60]!r}. Write it in digits alone.", report, number)
        yield number, file, list(map(int, counts))
