"""Read any corpus as plain text, for an analyser to annotate."""

import warnings
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from cgstream.commandline.console import MAX_REPORTED, warn_of_problems
from cgstream.decoding import display_name, is_pipe, read_bytes, read_chunks
from cgstream.errors import InputError
from cgstream.formats.registry import HEAD_SIZE, VISL, Format
from cgstream.limits import HARD_LIMIT
from cgstream.reading import (
    AnnotatedText,
    NotAnnotatedError,
    Piece,
    check_readable,
    open_annotated,
    read_pieces,
)
from cgstream.sentences import FULL_STOPS, sentences
from cgstream.tokens import Problem, is_punctuation
from harvest.read.sources import Corpus, corpus_files

_MAX_TOKEN_SIZE = 2000  # characters on average; the cohorts of a North Sámi analyser have about 250
_BLOCK_SIZE = 1 << 20  # characters, beside which starting an analyser is cheap


def cut_lines(lines: Iterable[str]) -> Iterator[str]:
    """Join lines into blocks that end at an empty line or a full stop, unless none comes for long."""
    held, size, stops = [], 0, tuple(FULL_STOPS)
    for line in lines:
        held.append(line)
        size += len(line)
        if size >= _BLOCK_SIZE and (
            size >= 2 * _BLOCK_SIZE or line.isspace() or line.rstrip().endswith(stops)
        ):
            yield "".join(held)
            held, size = [], 0
    if held:
        yield "".join(held)


def rereadable(path: Path, copy: Path) -> Path:
    """Return a path that can be read twice: the same one, or for a pipe the `copy` that is made of it."""
    if not is_pipe(path):
        return path
    with copy.open("wb") as file:
        file.writelines(read_bytes(path))
    return copy


def write_raw_text(corpora: Sequence[Corpus], target: Path) -> None:
    """Write the text of all corpus files to `target`, in UTF-8."""
    has_text = False
    skipped: list[str] = []
    with target.open("w", encoding="utf-8", newline="") as file:
        for path, corpus, _ in corpus_files(corpora, skipped):
            for text in _raw_text(path, corpus):
                has_text = has_text or bool(text.strip())
                file.write(text)
            file.write("\n")
    warn_of_skipped(skipped)
    if not has_text:
        raise InputError("there is no text in it. Check the step that wrote it.", corpora[0].paths[0])


def _raw_text(path: Path, corpus: Corpus) -> Iterator[str]:
    """Yield a plain file as it is, and an annotated one as its words, a sentence to a line."""
    if not (corpus.format or corpus.columns or is_annotated(path, corpus.encoding)):
        for chunk in read_chunks(path, corpus.encoding):
            if "\0" in chunk:
                raise InputError("this is not text. Leave it out of the corpus.", display_name(path))
            yield chunk.replace("\ufeff", "").replace("\r", "")
        return
    text = open_annotated(path, corpus.format, corpus.encoding, corpus.columns)
    for sentence in sentences((piece.unit for piece in _checked_pieces(text)), HARD_LIMIT):
        yield " ".join(_as_written(token.form, text.format) for token in sentence) + "\n"


def is_annotated(path: Path, encoding: str | None) -> bool:
    """Tell annotated text from prose, which may have a line like `Oslo [1] is`. A pipe counts as prose."""
    if is_pipe(path):
        return False
    try:
        text = open_annotated(path, encoding=encoding)
    except NotAnnotatedError:
        return False
    if text.format_name in ("bnc", "vrt"):
        return True
    head = next(text.chunks)[:HEAD_SIZE]
    units = [piece.unit for piece in read_pieces([head], text.format, text.name)]
    return sum(bool(unit.token) - len(unit.problems) for unit in units) > len(head) / _MAX_TOKEN_SIZE


def _as_written(form: str, its_format: Format) -> str:
    """Spell a wordform without VISL's notation: `$.` and `ice=cream`."""
    if is_punctuation(form):
        return form.removeprefix("$") or form
    return form.replace("=", " ") if its_format is VISL else form


def _checked_pieces(text: AnnotatedText) -> Iterator[Piece]:
    """Yield the pieces of a text. At its end, report its malformed lines, or refuse it for them."""
    tokens = malformed = 0
    problems: list[Problem] = []
    for piece in read_pieces(text.chunks, text.format, text.name):
        tokens += piece.unit.token is not None
        malformed += len(piece.unit.problems)
        problems += piece.unit.problems[: MAX_REPORTED - len(problems)]
        yield piece
    check_readable(text.name, text.format_name, tokens, malformed, problems)
    warn_of_problems(text.name, problems, malformed)


def warn_of_skipped(names: Sequence[str]) -> None:
    """Name the files of a folder that were not read."""
    if names:
        warnings.warn(f"not corpus files, skipped: {', '.join(names)}", stacklevel=2)
