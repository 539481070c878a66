"""The file of answers. Each line has these fields, with tabs between:

    word   answer              words before   words after   the model   the other readings…
    saw    "see" vblex past    Then she       the boat .    agreed      "saw" n sg

The answer may also be `none` or `skip`. docs/guides/review.md has the details.
"""

import os
import re
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from filelock import FileLock, Timeout

from cgstream.config import without_encoding_flag
from cgstream.decoding import is_pipe, read_text
from cgstream.errors import InputError
from pipelines.review.readings import is_reading

NONE, SKIP = "none", "skip"

_VERDICTS = {"agreed": True, "disagreed": False, "": None}
_FIELDS = 5
_QUOTED = re.compile(r'"[^"]*(?:""[^"]*)+"')  # how a spreadsheet saves a field that has quotes
_CONFLICT = re.compile(r"<{7} |={7}$|>{7} ")


class Answer(NamedTuple):
    """What was said of one word. `has_agreed` tells whether the model had guessed the same."""

    word: str
    choice: str
    before: str
    after: str
    has_agreed: bool | None = None
    rejected: tuple[str, ...] = ()

    def to_line(self) -> str:
        """The answer as the file holds it."""
        verdict = next(name for name, value in _VERDICTS.items() if value is self.has_agreed)
        return "\t".join((self.word, self.choice, self.before, self.after, verdict, *self.rejected))


@without_encoding_flag()
def read_answers(path: Path) -> dict[int, Answer]:
    """Read the answers, by the number of their line. Blank lines and comments are passed over.

    Args:
        path: The file.
    """
    lines = enumerate(read_text(path).split("\n"), 1)
    return {number: answer for number, line in lines if (answer := _parse(line, path, number))}


class AnswerFile:
    """A file to which answers are added. It is replaced whole each time, so no crash leaves half a line."""

    def __init__(self, path: Path) -> None:
        self.path = path

    def add(self, answer: Answer) -> None:
        """Append an answer, and return once it is on disk."""
        self._write([*self._lines(), answer.to_line()])

    def remove(self, answer: Answer) -> None:
        """Take out the last line that has this answer. What else the user has written stays."""
        lines = self._lines()
        found = [at for at, line in enumerate(lines) if _parse(line, self.path, at + 1) == answer]
        self._write([line for at, line in enumerate(lines) if at not in found[-1:]])

    def _lines(self) -> list[str]:
        text = read_text(self.path) if self.path.exists() else ""
        return text.removesuffix("\n").split("\n") if text else []

    def _write(self, lines: list[str]) -> None:
        target = self.path.resolve()
        draft = target.with_name(f".{target.name}.draft")
        try:
            with draft.open("wb") as file:
                file.write("".join(f"{line}\n" for line in lines).encode())
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
            _sync_folder(target.parent)
        except OSError as error:
            raise _unwritable(self.path, error) from error


@contextmanager
def open_answers(path: Path) -> Iterator[AnswerFile]:
    """Give sole use of a file of answers, which is made if it is not there, and checked if it is.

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
        raise _unwritable(path, error) from error
    with lock as held:
        yield AnswerFile(path)
    Path(held.lock_file).unlink(missing_ok=True)


def _parse(line: str, path: Path, number: int) -> Answer | None:
    if not line.strip() or (line.startswith("#") and "\t" not in line.rstrip()):
        return None
    if _CONFLICT.match(line):
        raise InputError("has the marks of a merge conflict. Delete them, and keep both sides.", path, number)
    fields = [" ".join(_unquoted(field.strip()).split()) for field in line.split("\t")]
    word, choice, before, after, verdict = (fields + [""] * _FIELDS)[:_FIELDS]
    choice, verdict = choice.lower() if choice.lower() in (NONE, SKIP) else choice, verdict.lower()
    if not word or not (choice in (NONE, SKIP) or is_reading(choice)) or verdict not in _VERDICTS:
        form = 'the word, then "lemma" TAGS or none, then the words before it and those after it'
        raise InputError(f"{line[:60]!r} is no answer. Write {form}, with tabs between.", path, number)
    return Answer(word, choice, before, after, _VERDICTS[verdict], tuple(filter(None, fields[_FIELDS:])))


def _unquoted(field: str) -> str:
    return field[1:-1].replace('""', '"') if _QUOTED.fullmatch(field) else field


def _sync_folder(folder: Path) -> None:
    """A new name is on disk only once its folder is. Windows cannot open a folder, and does not need to."""
    if os.name == "posix":
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def _unwritable(path: Path, error: OSError) -> InputError:
    return InputError(f"cannot be written ({error.strerror}). Check its folder and the free space.", path)
