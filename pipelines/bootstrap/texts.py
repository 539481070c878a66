"""Bring a corpus into the shape that CG-3 reads: one file of analysed words, in UTF-8."""

import os
import shutil
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from cgstream.commandline.console import MAX_REPORTED, warn, warn_of_problems
from cgstream.commandline.programs import run_watched
from cgstream.decoding import display_name, is_pipe, read_chunks
from cgstream.errors import InputError
from cgstream.formats.registry import APERTIUM, COHORTS, HEAD_SIZE, VISL, Format
from cgstream.limits import HARD_LIMIT
from cgstream.reading import (
    AnnotatedText,
    NotAnnotatedError,
    Piece,
    check_readable,
    open_annotated,
    read_pieces,
)
from cgstream.sentences import sentences
from cgstream.splitting import FLUSH
from cgstream.tokens import Problem, is_punctuation
from harvest.read.sources import Corpus, corpus_files, find_sources
from pipelines.bootstrap.folder import Folder

_EXIT = "<STREAMCMD:EXIT>"
_MAX_TOKEN_SIZE = 2000  # characters on average; the cohorts of a North Sámi analyser have about 250


class Stream(NamedTuple):
    """A file of cohorts or Apertium units."""

    path: Path
    format: Format

    def pieces(self) -> Iterator[Piece]:
        return read_pieces(read_chunks(self.path), self.format, str(self.path))


class Analyser(NamedTuple):
    """Commands that run in `folder`, each on the output of the one before."""

    commands: Sequence[Sequence[str]]
    folder: Path = Path()

    def inputs(self) -> list[object]:
        """The commands, and the programs and files that they name."""
        names = [shutil.which(program) or program for program, *_ in self.commands]
        names += [word.rpartition("=")[2] for command in self.commands for word in command]
        paths = (self.folder / name for name in names)
        return [self.commands, *filter(os.path.isfile, paths)]  # unlike Path.is_file, it takes any word


def read_analysed(corpora: Sequence[Corpus], target: Path) -> Stream:
    """Join corpora that are already analysed."""
    try:
        sources = find_sources(corpora)
    except NotAnnotatedError as error:
        cause = "holds no cohorts. If it is raw text, name an --analyser."
        raise InputError(cause, error.source) from error
    _warn_of_skipped(sources.skipped)
    return join((AnnotatedText(file.name, file.format_name, file.text()) for file in sources.files), target)


def analyse(corpora: Sequence[Corpus], analyser: Analyser, folder: Folder, timeout: float) -> Stream:
    """Run the analyser on the text of corpora, unless the folder has its output."""
    source = folder.scratch / "text"
    _write_raw_text(corpora, source)
    folder.renew("analysis", [source, analyser.inputs()], [folder.analysed])
    if not folder.analysed.exists():
        for number, command in enumerate(analyser.commands):
            target = folder.scratch / f"analysis-{number}"
            run_watched(command, source, target, timeout, analyser.folder)
            source.unlink()
            source = target
        source.replace(folder.analysed)
    try:
        return join([open_annotated(folder.analysed)], folder.scratch / "corpus")
    except NotAnnotatedError as error:
        cause = f"wrote no cohorts or Apertium units; see {folder.analysed}. Check the command and the text."
        raise InputError(cause, analyser.commands[-1][0]) from error


def join(texts: Iterable[AnnotatedText], target: Path) -> Stream:
    """Write analysed texts as one, without the bytes that CG-3 misreads: BOMs, and NULs among cohorts."""
    first = None
    with target.open("w", encoding="utf-8", newline="") as file:
        for text in texts:
            first = first or text
            if text.format not in (COHORTS, APERTIUM):
                cause = f"is in the {text.format_name} format, not cohorts or an Apertium stream."
                raise InputError(f"{cause} To use its sentences as raw text, name an --analyser.", text.name)
            if text.format is not first.format:
                cause = f"is in the {text.format_name} format, unlike {first.name}. Convert one with cg-conv."
                raise InputError(cause, text.name)
            end = f"\n{FLUSH}\n" if text.format is COHORTS else "\0"
            for piece in _checked_pieces(text):
                if piece.text.startswith(_EXIT):
                    raise InputError(f"CG-3 would stop at {_EXIT}. Remove the line.", text.name, piece.line)
                file.write(end if piece.text == "\0" else piece.text.replace("\ufeff", ""))
            file.write(end)
    assert first
    return Stream(target, first.format)


def _checked_pieces(text: AnnotatedText) -> Iterator[Piece]:
    """The pieces of a text. At its end, malformed lines are reported, or the text is refused for them."""
    tokens = malformed = 0
    problems: list[Problem] = []
    for piece in read_pieces(text.chunks, text.format, text.name):
        tokens += piece.unit.token is not None
        malformed += len(piece.unit.problems)
        problems += piece.unit.problems[: MAX_REPORTED - len(problems)]
        yield piece
    check_readable(text.name, text.format_name, tokens, malformed, problems)
    warn_of_problems(text.name, problems, malformed)


def _write_raw_text(corpora: Sequence[Corpus], target: Path) -> None:
    has_text = False
    skipped: list[str] = []
    with target.open("w", encoding="utf-8", newline="") as file:
        for path, corpus, _ in corpus_files(corpora, skipped):
            for text in _raw_text(path, corpus):
                has_text = has_text or bool(text.strip())
                file.write(text)
            file.write("\n")
    _warn_of_skipped(skipped)
    if not has_text:
        raise InputError("there is no text in it. Check the step that wrote it.", corpora[0].paths[0])


def _warn_of_skipped(names: Sequence[str]) -> None:
    if names:
        warn(f"not corpus files, skipped: {', '.join(names)}")


def _raw_text(path: Path, corpus: Corpus) -> Iterator[str]:
    """A plain file as it is, and an annotated one as its words, a sentence to a line."""
    if not (corpus.format or corpus.columns or _is_annotated(path, corpus.encoding)):
        for chunk in read_chunks(path, corpus.encoding):
            if "\0" in chunk:
                raise InputError("this is not text. Leave it out of the corpus.", display_name(path))
            yield chunk.replace("\ufeff", "").replace("\r", "")
        return
    text = open_annotated(path, corpus.format, corpus.encoding, corpus.columns)
    for sentence in sentences((piece.unit for piece in _checked_pieces(text)), HARD_LIMIT):
        yield " ".join(_as_written(token.form, text.format) for token in sentence) + "\n"


def _is_annotated(path: Path, encoding: str | None) -> bool:
    """Prose may have a line that looks annotated, as in `Oslo [1] is`. A pipe cannot be sampled."""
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
    """A wordform without VISL's notation: `$.` and `ice=cream`."""
    if is_punctuation(form):
        return form.removeprefix("$") or form
    return form.replace("=", " ") if its_format is VISL else form
