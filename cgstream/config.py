"""The small files that users write by hand or export from a spreadsheet: TOML and tables."""

import csv
import re
import tomllib
import unicodedata
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from cgstream.decoding import read_text
from cgstream.errors import InputError

_SEPARATORS = "\t;,|"
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f]")


@contextmanager
def without_encoding_flag() -> Iterator[None]:
    """Give the right remedy for a file to which --encoding does not apply."""
    try:
        yield
    except InputError as error:
        if isinstance(error.__cause__, UnicodeDecodeError):
            raise InputError("not valid UTF-8. Save the file as UTF-8.", error.source, error.line) from error
        raise


@without_encoding_flag()
def read_toml(path: Path) -> dict[str, Any]:
    """Read a TOML file, in any Unicode encoding."""
    try:
        return tomllib.loads(read_text(path))
    except tomllib.TOMLDecodeError as error:
        place = re.search(r" \(at line (\d+),.*", str(error))
        cause = f"not valid TOML: {str(error).removesuffix(place[0] if place else '')}."
        remedy = "Write key = 'value', with plain single quotes around paths and patterns."
        raise InputError(f"{cause} {remedy}", path, int(place[1]) if place else None) from error
    except (RecursionError, ValueError) as error:
        raise InputError("a list is nested too deep, or a number too long. Shorten it.", path) from error


def read_rows(
    path: Path, example: str, headings: Collection[str], encoding: str | None = None, width: int | None = None
) -> Iterator[tuple[int, list[str]]]:
    """The line number and cells of each row of a table with two or more columns.

    Tabs, semicolons, commas, bars or spaces separate cells. Blank rows and `#` comments are skipped, as is
    a first row that starts with one of `headings`. `example` shows a good row in the error for a bad one.
    A header with more than `width` columns is refused, where further cells would be misread.
    """
    text = unicodedata.normalize("NFC", read_text(path, encoding))
    lines = [
        (number, line)
        for number, line in enumerate(text.split("\n"), 1)
        if line.strip(f' "{_SEPARATORS}') and not re.match(r"\s*#(?!\t)|sep=.$", line)
    ]
    separator = next((s for s in _SEPARATORS if 2 * sum(s in line for _, line in lines) > len(lines)), " ")
    rows = [(number, line, _cells(line, separator)) for number, line in lines]
    for number, line, cells in rows:
        if len(cells) < 2 or not cells[0] or _CONTROL.search(line):
            cause = f"{line.strip()[:60]!r} is not a row. Write one such as: {example}"
            raise InputError(cause, path, number)
    first = [cell.lower() for cell in rows[0][2]] if rows else [""]
    if first[0] in headings:
        if width and len(first) > width:
            cause = f"the column {first[width]!r} is one too many. Keep {width}, as in: {example}"
            raise InputError(cause, path, rows[0][0])
        del rows[0]
    elif heading := next((cell for cell in first if cell in headings), None):
        raise InputError(f"the column {heading!r} must come first, as in: {example}", path, rows[0][0])
    if not rows:
        raise InputError(f"the table is empty. Write one entry a line, such as: {example}", path)
    yield from ((number, cells) for number, _, cells in rows)


def _cells(line: str, separator: str) -> list[str]:
    try:
        cells = next(csv.reader([line.strip(" ")], delimiter=separator, skipinitialspace=True, strict=True))
    except csv.Error:  # a quote that is a word, not quoting
        cells = line.split(separator)
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def spreadsheet_cell(value: object) -> str:
    """A value as a TSV cell that a spreadsheet shows as text and never runs as a formula."""
    if not isinstance(value, str):
        return "" if value is None else str(value)
    if value.startswith(("=", "+", "-", "@", "'", "\t", "\r")):
        value = "'" + value
    return '"' + value.replace('"', '""') + '"' if re.search(r'["\t\r\n]', value) else value
