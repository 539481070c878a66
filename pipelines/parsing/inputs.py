"""Sort the files that a user names: plain text, a tagged corpus, a corpus that has trees, or none of them."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from functools import cache
from itertools import chain, islice
from pathlib import Path
from typing import NamedTuple

from cgstream.decoding import display_name, read_chunks
from cgstream.errors import InputError
from cgstream.formats.registry import CONLLU
from cgstream.reading import ForeignFormatError, NotAnnotatedError, open_raw, read_pieces
from harvest.read.sources import Corpus, corpus_files
from pipelines.blocks.raw_text import is_annotated, rereadable

_SAMPLE_SIZE = 4096
_BINARY = re.compile(rb"[\x00-\x08\x0e-\x19]")
_MARKUP = re.compile(r"\s*<(?:\?xml|!doctype|html)", re.IGNORECASE)
_SAMPLE_UNITS = 1000
_TABLE = ".correspondence.tsv"  # an earlier transfer may have left one in the corpus's folder


class FileKind(Enum):
    PLAIN = auto()
    TAGGED = auto()
    PARSED = auto()
    OTHER = auto()


class InputFile(NamedTuple):
    """A file with the options for reading it. `name` is what the user calls it, which for stdin differs."""

    path: Path
    name: str
    corpus: Corpus
    kind: FileKind

    def as_corpus(self) -> Corpus:
        return replace(self.corpus, paths=[self.path])


@dataclass
class SortedFiles:
    """The files to parse, those that have trees already, and the names of the rest."""

    to_parse: list[InputFile] = field(default_factory=list)
    parsed: list[InputFile] = field(default_factory=list)
    skipped: list[str] = field(default_factory=list)


def sort_inputs(corpora: Sequence[Corpus], parses: Path, scratch: Path) -> SortedFiles:
    """Look at the start of each file.

    Args:
        corpora: What the user named.
        parses: The folder of the parses, which is passed over if it lies in a corpus's folder.
        scratch: A folder for the text of a pipe, since the input is read twice.
    """
    inputs, found, resolve = SortedFiles(), [], cache(Path.resolve)
    roots = {Path(name) for corpus in corpora for name in corpus.paths}
    for number, (path, corpus, is_named) in enumerate(corpus_files(corpora, inputs.skipped)):
        if is_named or not (resolve(path.parent) == parses or path.name.endswith(_TABLE)):
            readable = rereadable(path, scratch / f"pipe-{number}")
            kind = _kind(readable, display_name(path), corpus, is_named=is_named)
            root = next(filter(roots.__contains__, chain([path], path.parents)), None)
            found.append((root, InputFile(readable, display_name(path), corpus, kind)))
    counts = Counter((root, file.kind) for root, file in found)
    for root, file in found:
        # A tagged corpus comes with a few notes in plain text, which are no part of it.
        is_note = counts[root, FileKind.PLAIN] < counts[root, FileKind.TAGGED] + counts[root, FileKind.PARSED]
        if file.kind is FileKind.OTHER or (file.kind is FileKind.PLAIN and is_note):
            inputs.skipped.append(file.name)
        else:
            (inputs.parsed if file.kind is FileKind.PARSED else inputs.to_parse).append(file)
    if not inputs.to_parse and not inputs.parsed:
        names = ", ".join(str(name) for corpus in corpora for name in corpus.paths[:3])
        raise InputError("there is no text here. Name plain text or a tagged corpus.", names)
    return inputs


def _kind(path: Path, name: str, corpus: Corpus, *, is_named: bool) -> FileKind:
    """Tell what a file holds. One that is of no use is an error if it was named, and else is skipped."""
    try:
        if _is_plain(path, name, corpus):
            return FileKind.PLAIN
    except NotAnnotatedError:
        if is_named:
            raise
        return FileKind.OTHER
    text = open_raw(path, corpus.format, corpus.encoding, corpus.columns)
    if text.format_name == "bnc":
        return FileKind.TAGGED
    converted = text.converted()
    pieces = islice(read_pieces(converted.chunks, converted.format, name), _SAMPLE_UNITS)
    tokens = [piece.unit.token for piece in pieces if piece.unit.token]
    if any(t.head and any(tag.startswith("@") for r in t.readings for tag in r.tags) for t in tokens):
        return FileKind.PARSED
    if converted.format is not CONLLU:
        raise InputError(
            f"is in the {text.format_name} format, into which --parser cannot put trees. "
            "Name its plain text, or run a dependency grammar on it and harvest the output.",
            name,
        )
    return FileKind.TAGGED


def _is_plain(path: Path, name: str, corpus: Corpus) -> bool:
    """Tell plain text from annotated text. Anything else is a NotAnnotatedError."""
    try:
        head = next(read_chunks(path, corpus.encoding))
    except InputError as error:
        if isinstance(error.__cause__, UnicodeDecodeError) and not _is_binary(error.__cause__.object):
            raise InputError(error.cause, name, error.line) from error
        if error.__cause__ and not isinstance(error.__cause__, UnicodeDecodeError):  # it cannot be read
            raise
        raise NotAnnotatedError("this is not text. Save it as plain text, or leave it out.", name) from error
    if _is_binary(head[:_SAMPLE_SIZE].encode()):
        raise NotAnnotatedError("this is not text. Save it as plain text, or leave it out.", name)
    try:
        open_raw(path, corpus.format, corpus.encoding, corpus.columns)
    except ForeignFormatError:
        raise
    except NotAnnotatedError as error:
        if _MARKUP.match(head):
            cause = "this is HTML or XML, whose markup would be parsed as words. Save it as plain text."
            raise NotAnnotatedError(cause, name) from error
        if not head.strip():
            raise
        return True
    return not (corpus.format or corpus.columns or is_annotated(path, corpus.encoding))


def _is_binary(data: bytes) -> bool:
    return len(_BINARY.findall(data[:_SAMPLE_SIZE])) > _SAMPLE_SIZE // 100
