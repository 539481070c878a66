"""Read and write the tables that users edit, so that they survive a spreadsheet."""

import csv
import io
import re
import unicodedata
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain, dropwhile, zip_longest
from pathlib import Path
from typing import IO, NamedTuple

from cgstream.decoding import read_text
from cgstream.errors import InputError

_DELIMITERS = ";,|"  # of a table that has no tabs
_NO_ROW = re.compile(rf'[\s"{_DELIMITERS}]*$|sep=.$')  # blank, or Excel's note of its delimiter
_FIRST_DELIMITER = re.compile(rf'(?:"[^"]*")*.*?(?<=.)([{_DELIMITERS}])')
_QUOTED = re.compile(r'"(?:[^"]|"")+"')
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f]")

# A spreadsheet takes a cell for text if it starts with an apostrophe. These cells get one.
_FORMULA = r"[=+\-@'\t\r]"
# It would respell 007, 3.50, (713), 5 May, 1/2/2001 9:15 AM and true, though not 1990.
_NUMERALS = r'(?:[^\w"]|\d|(?<=\d)[eET](?=[-+\d])|(?i:[ap]m)\b)*+'
_MONTH = r"\b[^\W\d_]{3,9}\b"  # in any language
_VALUE = rf"(?![1-9]\d{{0,8}}$)(?=.*\d){_NUMERALS}(?:{_MONTH}{_NUMERALS})?$|(?i:true|false)$"
_IS_FORMULA = re.compile(_FORMULA)
_IS_MISREAD = re.compile(f"{_FORMULA}|{_VALUE}|#")

_NUMBER = re.compile(r"[0-9]{1,15}(?:[.,][0-9]+)?(?:[eE][-+]?[0-9]{1,2})?")
_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}(?:[.,'\s][0-9]{3}){1,4}")


class Layout(NamedTuple):
    """The columns of one kind of table.

    Args:
        columns: Each column's name, with the other headings that may stand for it. A table with no header
            has the columns in this order.
        example: A good row, to show in errors.
        required: How many of the first columns a header has to name.
        starts_with_any_word: Whether a row may start with any word of a text, such as `#tag` or `word`.
            Otherwise these start a comment and a header.
    """

    columns: Mapping[str, Sequence[str]]
    example: str
    required: int = 2
    starts_with_any_word: bool = False

    def column_of(self, heading: str) -> str | None:
        """Find the column that a heading such as `Class 2` names."""
        word = heading.lower().rstrip("0123456789 _")
        return next((name for name, others in self.columns.items() if word in (name, *others)), None)


class Row(NamedTuple):
    """A row, which stands on the lines from `line` to `last_line`, counted from 1.

    `cells` has every column of the layout, empty where the table lacks it. `more` has the filled cells
    that continue the last column: those with its heading again, or with no heading.
    """

    line: int
    last_line: int
    cells: dict[str, str]
    more: list[str]


class Table(NamedTuple):
    """A table that was read. `columns` names each of the file's columns, with None for the user's own."""

    rows: list[Row]
    columns: list[str | None]
    delimiter: str

    def format_row(self, cells: Mapping[str, object], more: Iterable[object] = ()) -> str:
        """Spell a row to add to this table, with its delimiter and in its order of columns."""
        left = dict(cells)
        known = [left.pop(name, "") if name else "" for name in self.columns]
        return format_row([*known, *more], self.delimiter)


class _Record(NamedTuple):
    line: int
    last_line: int
    cells: list[str]
    is_csv: bool

    @property
    def is_row(self) -> bool:
        return sum(map(bool, self.cells)) > 1 and not _CONTROL.search("".join(self.cells))


def read_table(path: Path, layout: Layout, encoding: str | None = None) -> list[Row]:
    """Read the rows of a file, as `parse_table` does, and refuse one that has none."""
    if rows := parse_table(read_text(path, encoding), layout, path).rows:
        return rows
    raise InputError(f"the table is empty. Write one entry a line, such as: {layout.example}", path)


def parse_table(text: str, layout: Layout, source: object) -> Table:
    """Parse a table, be it typed by hand or saved by a spreadsheet.

    Tabs, semicolons, commas, bars or spaces separate the cells, which come stripped and in NFC. If there is
    a header, columns are found by its names. Blank rows, `#` comments and a title above the header are
    passed over.

    Args:
        text: The table, with LF line ends.
        layout: The columns to expect.
        source: The file's name, for messages.
    """
    lines = unicodedata.normalize("NFC", text).split("\n")
    delimiter = _delimiter(lines)
    records = [record for record in _records(lines, delimiter) if not _is_comment(record, lines, layout)]
    untitled = list(dropwhile(lambda record: not record.is_row, records))
    header = _header(untitled[0], layout, source) if untitled else None
    if header:
        records = untitled[1:]
    for record in records:
        if not record.is_row:
            raise _not_a_row(lines, record.line, layout, source)
    columns = header or list(layout.columns)
    rows = []
    for line, last_line, cells, is_csv in records:
        # Older files of answers have no header, no quoting and no added apostrophes.
        row = Row(line, last_line, *_by_name(map(_unguard, cells) if header or is_csv else cells, columns))
        if not row.cells.get(next(iter(layout.columns))):
            raise _not_a_row(lines, line, layout, source)
        rows.append(row._replace(cells=dict.fromkeys(layout.columns, "") | row.cells))
    return Table(rows, columns, delimiter)


def _not_a_row(lines: Sequence[str], line: int, layout: Layout, source: object) -> InputError:
    cause = f"{lines[line - 1].strip()[:60]!r} is not a row. Write one such as: {layout.example}"
    return InputError(cause, source, line)


def _delimiter(lines: Sequence[str]) -> str:
    """Choose a tab if most rows have one, else the delimiter that most rows have, and have first."""
    rows = [line for line in lines if not _NO_ROW.match(line)]
    rows = [line for line in rows if not line.lstrip(' "').startswith("#")]
    if not rows or 2 * sum("\t" in row for row in rows) > len(rows):
        return "\t"
    firsts = [found[1] for row in rows if (found := _FIRST_DELIMITER.match(row))]
    counts = {delimiter: sum(delimiter in row for row in rows) for delimiter in _DELIMITERS}
    best = max(counts, key=lambda delimiter: (counts[delimiter], firsts.count(delimiter)))
    return best if 2 * counts[best] > len(rows) else " "


def _records(lines: Sequence[str], delimiter: str) -> Iterator[_Record]:
    """Split lines into cells. Where a line is not valid CSV, its quotation marks are words."""
    start = 0
    while start < len(lines):
        cells, length = _csv_record(lines, start, delimiter)
        is_csv = cells is not None
        if cells is None:
            written = [cell.strip() for cell in lines[start].split(delimiter)]
            cells = list(map(_unquote, written))
            is_csv = cells != written  # a row that we wrote, with one cell typed anew
        if not _NO_ROW.match(lines[start]) or length > 1:
            yield _Record(start + 1, start + length, [cell.strip() for cell in cells], is_csv)
        start += length


def _csv_record(lines: Sequence[str], start: int, delimiter: str) -> tuple[list[str] | None, int]:
    """Return the cells of the record that starts at a line, if it is valid CSV, and its number of lines."""
    rest = (lines[number].strip(" ") + "\n" for number in range(start, len(lines)))
    reader = csv.reader(rest, delimiter=delimiter, skipinitialspace=True, strict=True)
    try:
        cells = next(reader)
    except csv.Error:
        return None, 1
    # Two quotation marks that are words can look like quoting: `" Hello , "`, or one on each of two lines.
    if delimiter == "\t":
        is_quoting = not any(cell[:1].isspace() or ("\t" in cell and "\n" in cell) for cell in cells)
    else:
        is_quoting = not any("\n" in cell and cell.startswith((delimiter, "\n")) for cell in cells)
    return (cells, reader.line_num) if is_quoting else (None, 1)


def _unquote(cell: str) -> str:
    return cell[1:-1].replace('""', '"') if '""' in cell[1:-1] and _QUOTED.fullmatch(cell) else cell


def _unguard(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and _IS_MISREAD.match(cell, 1) else cell


def _is_comment(record: _Record, lines: Sequence[str], layout: Layout) -> bool:
    first, *others = record.cells or [""]
    if not first.startswith("#"):
        return False
    is_word = first == "#" or (layout.starts_with_any_word and not first.startswith("# "))
    return not (is_word and any(others)) or bool(re.match(r"\s*# +[^\s,;|]", lines[record.line - 1]))


def _header(record: _Record, layout: Layout, source: object) -> list[str | None] | None:
    """Return the column under each cell of the first row, or None if that row is an entry."""
    headings = record.cells
    while not headings[-1]:
        headings = headings[:-1]
    found = list(map(layout.column_of, headings))
    names = list(layout.columns)
    missing = [(place, name) for place, name in enumerate(names[: layout.required]) if name not in found]
    if missing and (layout.starts_with_any_word or names[0] not in found):
        return None
    for place, name in missing:
        if found[0] != names[0] or found[place : place + 1] != [None]:
            cause = f"the header has no column {name!r}. Name the columns, as in: {', '.join(names)}."
            raise InputError(cause, source, record.line)
        found[place] = name
        remedy = "If the line is an entry, put a header above it."
        cause = f"read as a header, with {headings[place]!r} for the column {name!r}. {remedy}"
        warnings.warn(str(InputError(cause, source, record.line)), stacklevel=1)
    if twice := next((name for name in names[:-1] if found.count(name) > 1), None):
        raise InputError(f"two columns are headed {twice!r}. Rename one.", source, record.line)
    return found


def _by_name(cells: Iterable[str], columns: Sequence[str | None]) -> tuple[dict[str, str], list[str]]:
    named: dict[str, str] = {}
    more = []
    for place, (cell, name) in enumerate(zip_longest(cells, columns)):
        if name and name not in named:
            named[name] = cell or ""
        elif cell and (name or place >= len(columns)):
            more.append(cell)
    return named, more


def parse_number(cell: str) -> float | None:
    """Read a number of 0 or more as a spreadsheet may spell it, such as `0,5` or `1.34E+02`.

    `1,250` gives None, since its comma may be a decimal sign or part the thousands.
    """
    is_clear = _NUMBER.fullmatch(cell) and not ("," in cell and _THOUSANDS.fullmatch(cell))
    return float(cell.replace(",", ".")) if is_clear else None


def parse_count(cell: str) -> int | None:
    """Read a whole number as a spreadsheet may spell it, such as `1,340`, `134.0` or `1.34E+02`."""
    number = parse_number(re.sub(r"\D", "", cell) if _THOUSANDS.fullmatch(cell) else cell)
    return None if number is None or not number.is_integer() else int(number)


def format_row(cells: Iterable[object], delimiter: str = "\t") -> str:
    """Spell a row of a table that will be read back, with its line end.

    A string that a spreadsheet would run or respell gets an apostrophe, which `parse_table` takes off again.
    """
    line = io.StringIO()
    _write_rows(line, [cells], delimiter, _IS_MISREAD)
    return line.getvalue()


def write_table(
    file: IO[str],
    header: Iterable[str],
    rows: Iterable[Iterable[object]],
    delimiter: str = "\t",
    *,
    bom: bool = False,
) -> None:
    """Write results for a spreadsheet or another program.

    Args:
        file: Where to write.
        header: The names of the columns.
        rows: The rows. A number stays a number, None is an empty cell, and a string that a spreadsheet
            would run as a formula gets an apostrophe.
        delimiter: What separates the cells.
        bom: Start with a byte order mark, without which Excel garbles the accents of a CSV file.
    """
    file.write("\ufeff" if bom else "")
    _write_rows(file, chain([header], rows), delimiter, _IS_FORMULA)


def _write_rows(
    file: IO[str], rows: Iterable[Iterable[object]], delimiter: str, unsafe: re.Pattern[str]
) -> None:
    def guard(cell: object) -> object:
        return f"'{cell}" if isinstance(cell, str) and unsafe.match(cell) else cell

    csv.writer(file, delimiter=delimiter, lineterminator="\n").writerows(map(guard, row) for row in rows)
