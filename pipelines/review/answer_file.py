"""The file of answers: a table with these columns, which users may edit in a spreadsheet.

    word   answer              before      after        model    rejected…
    saw    "see" vblex past    Then she    the boat .   agreed   "saw" n sg

The answer may also be `none` or `skip`. docs/guides/review.md has the details.
"""

import os
import re
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from filelock import FileLock, Timeout

from cgstream.config import without_encoding_flag
from cgstream.decoding import is_pipe, read_text
from cgstream.errors import InputError
from cgstream.files.outputs import write_file
from cgstream.tables import Layout, Row, Table, parse_table
from pipelines.review.readings import is_reading

NONE, SKIP = "none", "skip"

_LAYOUT = Layout(
    {
        "word": ("wordform", "form", "the word"),
        "answer": ("reading", "choice", "the answer"),
        "before": ("words before", "left"),
        "after": ("words after", "right"),
        "model": ("the model", "verdict", "agreed"),
        "rejected": ("other readings", "the other readings", "others", "other"),
    },
    example='saw, then "see" vblex past (or none), then the words before it and those after it',
    starts_with_any_word=True,
)
_VERDICTS = {"agreed": True, "disagreed": False, "": None}
_CONFLICT = re.compile(r"^(?:<{7} |={7}$|>{7} )", re.MULTILINE)


class Answer(NamedTuple):
    """The reading chosen for one word. `has_agreed` tells whether the model had guessed the same."""

    word: str
    choice: str
    before: str
    after: str
    has_agreed: bool | None = None
    rejected: tuple[str, ...] = ()


def read_answers(path: str | os.PathLike[str]) -> dict[int, Answer]:
    """Read the answers, by the number of their line. Blank lines and comments are passed over.

    Args:
        path: The file.
    """
    return _parse(_read_text(Path(path)), Path(path))[1]


class AnswerFile:
    """A file of answers that the user may be editing too. Each change to it keeps all its other lines.

    `answers` has the answers by their lines, as of the last `reload` or change.
    """

    def __init__(self, path: Path) -> None:
        self.path = path
        self._text = ""
        self._table, self.answers = _parse("", path)
        self.reload()

    def reload(self) -> None:
        """Read the file again. If it is no longer valid, raise an error and keep the answers as they were."""
        text = _read_text(self.path) if self.path.exists() else ""
        if text != self._text:
            self._table, self.answers = _parse(text, self.path)
            self._text = text

    def add(self, *answers: Answer) -> None:
        """Append answers, and return once they are on disk."""
        self.replace((), answers)

    def replace(self, old: Collection[Answer], new: Iterable[Answer] = ()) -> None:
        """Take out all rows with the `old` answers, and write the `new` ones in the place of the last."""
        self.reload()
        lines = [f"{line}\n" for line in self._text.removesuffix("\n").split("\n")] if self._text else []
        place = len(lines)
        for row in self._table.rows:
            if self.answers[row.line] in old:
                place = row.line - 1
                lines[place : row.last_line] = [""] * (row.last_line - place)
        lines.insert(place, "".join(map(self._format, new)))
        # Without a byte order mark, Excel garbles the accents of a CSV file.
        write_file(self.path, ("" if self._table.delimiter == "\t" else "\ufeff") + "".join(lines))
        self.reload()

    def _format(self, answer: Answer) -> str:
        verdict = next(name for name, value in _VERDICTS.items() if value is answer.has_agreed)
        first, *others = answer.rejected or [""]
        cells = (answer.word, answer.choice, answer.before, answer.after, verdict, first)
        return self._table.format_row(dict(zip(_LAYOUT.columns, cells, strict=True)), others)


@contextmanager
def open_answers(path: Path) -> Iterator[AnswerFile]:
    """Lock a file of answers for one review. It is made if it is not there, and checked if it is.

    Args:
        path: The file.
    """
    if is_pipe(path):
        raise InputError("is not a file that answers can be added to. Name one, such as answers.tsv.", path)
    if path.exists():
        read_answers(path)
    target = path.resolve()
    try:
        lock = FileLock(target.with_name(f".{target.name}.lock")).acquire(blocking=False)
        target.open("ab").close()
    except Timeout as error:
        raise InputError(
            "another review is adding to it. Stop that one, or name another file.", path
        ) from error
    except OSError as error:
        cause = f"cannot be written ({error.strerror}). Check its folder and the free space."
        raise InputError(cause, path) from error
    with lock as held:
        yield AnswerFile(path)
    Path(held.lock_file).unlink(missing_ok=True)


@without_encoding_flag()
def _read_text(path: Path) -> str:
    return read_text(path)


def _parse(text: str, path: Path) -> tuple[Table, dict[int, Answer]]:
    if conflict := _CONFLICT.search(text):
        cause = "has the marks of a merge conflict. Delete them, and keep both sides."
        raise InputError(cause, path, text.count("\n", 0, conflict.start()) + 1)
    table = parse_table(text, _LAYOUT, path)
    if missing := [name for name in ("before", "after") if name not in table.columns]:
        cause = f"the header has no column {missing[0]!r}, and a word is found by its neighbours."
        raise InputError(f"{cause} Name the columns: {', '.join(_LAYOUT.columns)}.", path, 1)
    return table, {row.line: _answer_in(row, path) for row in table.rows}


def _answer_in(row: Row, path: Path) -> Answer:
    cells = [" ".join(cell.split()) for cell in (*map(row.cells.__getitem__, _LAYOUT.columns), *row.more)]
    word, choice, before, after, verdict, *others = cells
    if choice.lower() in (NONE, SKIP):
        choice = choice.lower()
    elif not is_reading(choice):
        cause = f'{choice[:60]!r} is no answer. Write a reading such as "see" vblex past, or none, or skip.'
        raise InputError(cause, path, row.line)
    # In a file with no header, a user's remarks may stand in any of the last cells.
    return Answer(
        word, choice, before, after, _VERDICTS.get(verdict.lower()), tuple(filter(is_reading, others))
    )
