"""CoNLL-U Plus, and CoNLL-U with further columns or with spaces, converted line for line to CoNLL-U."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from operator import itemgetter

from cgstream.errors import InputError
from cgstream.formats.conllu import COLUMNS, NAMES, declared_columns
from cgstream.formats.notation import BLANK

_WORD_ID = re.compile(r"[0-9]+(?:[-.][0-9]+)?[ \t]")
_WIDE_GAP = re.compile(r" {2,}")
_HEAD = NAMES.index("HEAD")


def declared_in(head: str) -> tuple[str, ...]:
    """Find the columns that a text declares before its first word, if it does."""
    if "global.columns" in head:
        for line in _lines(head):
            if (names := declared_columns(line)) or not line.startswith("#"):
                return names
    return ()


def is_spaced(head: str) -> bool:
    """Whether most lines are CoNLL-U words, but for the spaces between their columns."""
    lines = [line for line in _lines(head) if not line.startswith("#")]
    rows = [_fields(line, COLUMNS) for line in lines if "\t" not in line and _WORD_ID.match(line)]
    return 2 * sum(len(row) >= COLUMNS and _is_head(row[_HEAD]) for row in rows) > len(lines)


def columns_of(head: str) -> tuple[str, ...]:
    """Name the columns of a file that starts with `head`. Plain CoNLL-U needs no names, and gets none."""
    if names := declared_in(head):
        return names
    rows = [line.split("\t") for line in _lines(head) if _WORD_ID.match(line)]
    wide = [row for row in rows if len(row) > COLUMNS]
    # Further columns are harmless only at the end. In CoNLL-2009 they come between, and move HEAD.
    is_wide = 2 * len(wide) > len(rows) and (
        all(row[_HEAD].isdecimal() for row in wide if row[0].isdecimal())
        or all(row[_HEAD : _HEAD + 3] == ["_"] * 3 for row in wide)
    )
    return NAMES if is_wide or is_spaced(head) else ()


def to_conllu(runs: Iterable[Sequence[str]], source: str, columns: Sequence[str]) -> Iterator[str]:
    """Convert runs of lines. A declaration among them replaces `columns`.

    A line with too few columns is left short, so that the parser reports it.
    """
    width, pick = len(columns), _picker(columns, source, None)
    number = count = 0
    for run in runs:
        lines = []
        for text in filter(None, run):
            number += 1
            line = text.strip(" \r\n\ufeff")
            fields = _fields(line, width)
            is_word = columns[0] == "FORM" and "\t" in line  # a word may start with # there
            if not line.strip():
                lines.append("\n")
                count = 0
            elif names := declared_columns(line):
                columns, width, pick = names, len(names), _picker(names, source, number)
                lines.append("#\n")
            elif line.startswith("#") and not is_word:
                lines.append(line + "\n")
            elif len(fields) < width:
                lines.append("\t".join(fields[: COLUMNS - 1]) + "\n" if "\t" in line else line + "\n")
            else:
                count += 1
                lines.append("\t".join(pick([*fields[:width], "_", str(count)])) + "\n")
        if lines:
            yield "".join(lines)


def _picker(columns: Sequence[str], source: str, line: int | None) -> Callable[[list[str]], tuple[str, ...]]:
    """Make a function that picks CoNLL-U's ten columns from a row, which has `_` and its number appended."""
    if "FORM" not in columns or not {"UPOS", "XPOS"} & set(columns):
        cause = (
            f"the columns {' '.join(columns)} lack FORM, or both UPOS and XPOS. Export the file with them."
        )
        raise InputError(cause, source, line)
    return itemgetter(
        *(columns.index(name) if name in columns else len(columns) + (name == "ID") for name in NAMES)
    )


def _fields(line: str, width: int) -> list[str]:
    """Split a line into columns, at its tabs if it has any.

    Otherwise a single space is part of a word only if the wider gaps give just the right number of columns.
    """
    if "\t" in line:
        return line.split("\t")
    if len(fields := _WIDE_GAP.split(line)) == width:
        return fields
    fields = [field for field in line.split(" ") if field]
    return fields if len(fields) == width else [line]


def _is_head(field: str) -> bool:
    return field == "_" or field.isdecimal()


def _lines(head: str) -> list[str]:
    """List the lines that are not blank, without the last one, which may be cut short."""
    lines = head.split("\n")
    return [line for text in lines[:-1] or lines if (line := text.strip(BLANK))]
