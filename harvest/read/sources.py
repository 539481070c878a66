"""From the paths that a user names to corpus files with a known format and tagset."""

import glob
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from functools import cache, cached_property
from itertools import chain, islice
from os import PathLike
from pathlib import Path
from typing import NamedTuple

from cgstream.archives import archive_of, member_size, members
from cgstream.columnar.bnc import convert_bnc
from cgstream.compression import compression, expansion
from cgstream.decoding import CHUNK_SIZE, STDIN, detect_encoding, has_cr_line_ends, is_pipe, read_bytes
from cgstream.errors import InputError
from cgstream.folding import Folding, detect_folding
from cgstream.formats import conllu
from cgstream.formats.registry import CONLLU
from cgstream.reading import (
    AnnotatedText,
    ForeignFormatError,
    NotAnnotatedError,
    Piece,
    RawText,
    open_raw,
    read_pieces,
)
from cgstream.tagsets.loading import GENERIC, detect_tagset, tagset_votes
from harvest.model.manifest import is_model

_NOT_CORPUS = re.compile(r"\..*|__MACOSX|.*~|(?:README|LICEN[CS]E|COPYING)(?:[-_.].*)?", re.IGNORECASE)
_BINARY = re.compile("[\x01-\x08\x0e-\x1a]")
_SAMPLE_TOKENS = 200
_SAMPLE_STEP = 4096  # characters


@dataclass(frozen=True)
class Corpus:
    """Corpus files, and how to read them. What is left out is detected.

    Args:
        paths: A list of files, folders, globs, or zip or tar archives.
        format: `visl`, `cohorts`, `apertium`, `conllu`, `bnc` or `vrt`. `None` detects it.
        encoding: The encoding of files that are not Unicode, such as `latin-1`.
        columns: The column names of a vertical file.
    """

    paths: Sequence[str | Path]
    format: str | None = None
    encoding: str | None = None
    columns: Sequence[str] = ()

    def __post_init__(self) -> None:
        """Accept one path for a list of them, and `"word,pos"` for a list of columns."""
        if isinstance(self.paths, str | PathLike):
            object.__setattr__(self, "paths", [self.paths])
        if isinstance(self.columns, str):
            object.__setattr__(self, "columns", self.columns.replace(",", " ").split())


@dataclass
class Source:
    """One corpus file. `pipe` is its open text if it cannot be opened a second time.

    The tagset, its votes and what the file has go by its first tokens.
    """

    path: Path
    name: str
    format_name: str
    corpus: Corpus
    tagset_name: str
    votes: dict[str, int]
    pipe: RawText | None = None
    is_converted: bool = False
    has_lemmas: bool = True
    has_heads: bool = True
    columns: Sequence[str] = ()

    def raw(self) -> RawText:
        return self.pipe or _open(self.path, self.corpus)

    def text(self) -> Iterator[str]:
        """Read the file, converted to CoNLL-U if its own format has no parser."""
        return self.raw().converted().chunks

    def data(self) -> Iterator[bytes | memoryview]:
        """Read the same as `text`, in UTF-8."""
        raw = self.raw()
        if raw.format_name == "bnc":
            return convert_bnc(map(str.encode, raw.chunks), raw.name)
        return map(str.encode, raw.converted().chunks)

    def unconverted(self) -> Iterator[bytes]:
        """Read the file in its own format, as UTF-8 that the caller has yet to check."""
        if not self.pipe:
            chunks = read_bytes(self.path)
            if self._is_utf8_with_lf(head := next(chunks, b"")):
                return chain([head], chunks)
        return map(str.encode, self.raw().chunks)

    @cached_property
    def is_plain(self) -> bool:
        """Whether the file's own bytes are the UTF-8 lines to count, so that a worker can seek in it."""
        if self.pipe or self.is_converted or not self.path.is_file():
            return False
        with self.path.open("rb") as file:
            head = file.read(CHUNK_SIZE)
        return not compression(head) and self._is_utf8_with_lf(head)

    def _is_utf8_with_lf(self, head: bytes) -> bool:
        is_utf8 = detect_encoding(head, self.corpus.encoding) == "utf-8"
        return is_utf8 and not has_cr_line_ends(head.decode(errors="ignore"))


class TextSize(NamedTuple):
    """The bytes that there are to count. For compressed or converted text they are an estimate."""

    bytes: int
    is_exact: bool


@dataclass
class Sources:
    """The corpus files, the names of the other files among them, and the words with which they start."""

    files: list[Source] = field(default_factory=list)
    skipped: list[str] = field(default_factory=list)
    first_words: set[str] = field(default_factory=set)

    def folding(self) -> Folding:
        """Detect the folding that fits the files."""
        return detect_folding(self.first_words)

    def plain_size(self) -> int | None:
        """Add up the bytes to count, or return None if some are not known before they are read."""
        is_known = all(source.is_plain for source in self.files)
        return sum(source.path.stat().st_size for source in self.files) if is_known else None

    def text_size(self) -> TextSize:
        """Estimate the bytes to count. A pipe counts as empty, and compressed files expand as the largest."""
        files = [source for source in self.files if not source.pipe]
        packed = [source.path for source in files if not source.is_plain and _is_compressed(source.path)]
        sizes = {source.path: member_size(source.path) or source.path.stat().st_size for source in files}
        ratio = expansion(max(packed, key=sizes.__getitem__)) if packed else 1
        more = int((ratio - 1) * sum(sizes[path] for path in packed))
        return TextSize(sum(sizes.values()) + more, all(source.is_plain for source in self.files))

    def tagset_name(self) -> str:
        """Detect the shipped tagset that fits the files, and refuse files that clearly differ in it."""
        clearest = max(self.files, key=lambda source: source.votes.get(source.tagset_name, 0))
        for source in self.files:
            own, common = (source.votes.get(s.tagset_name, 0) for s in (source, clearest))
            if own > 2 * common + 10:
                raise InputError(
                    f"has {source.tagset_name} tags, but {clearest.name} has {clearest.tagset_name} tags. "
                    "Harvest them apart, or pass --tagset to read all with one.",
                    source.name,
                )
        return clearest.tagset_name


def find_sources(corpora: Sequence[Corpus]) -> Sources:
    """Find the corpus files, and detect the format and tagset of each from its start."""
    sources, refusals = Sources(), []
    for path, corpus, is_named in corpus_files(corpora, sources.skipped):
        try:
            text = _open(path, corpus)
        except InputError as error:
            if is_named or _may_be_corpus(path, error):
                raise
            sources.skipped.append(str(path))
            refusals += [error] if isinstance(error, ForeignFormatError) else []
        else:
            sources.files.append(_inspect(path, corpus, text, sources.first_words))
    if refusals and not sources.files:
        raise refusals[0]
    if not sources.files:
        found = f"only {', '.join(sources.skipped[:3])}" if sources.skipped else "no files"
        names = [str(name) for corpus in corpora for name in corpus.paths]
        cause = f"no corpus here ({found}). Name annotated files, or harvest plain text with --parser."
        raise InputError(cause, ", ".join(names[:3]) or None)
    return sources


def corpus_files(corpora: Sequence[Corpus], skipped: list[str]) -> Iterator[tuple[Path, Corpus, bool]]:
    """List each file once, and whether it was named outright. READMEs and hidden files go to `skipped`.

    A zip or tar file stands for the files in it, whose paths `cgstream.decoding` can read.
    """
    seen, resolve = set(), cache(Path.resolve)  # a corpus may have thousands of files in a folder
    names = [(Path(name), corpus) for corpus in corpora for name in corpus.paths]
    for name, corpus in names:
        found = [name] if name == STDIN else _files(name)
        is_named = found == [name] and not name.is_dir()
        if not found and not name.is_dir() and members(name) is None:
            raise InputError("no such file or folder. Check the path.", name)
        for path in found:
            real = path.resolve() if path.is_symlink() else resolve(path.parent) / path.name
            if real in seen:
                continue
            seen.add(real)
            # A shell turns `corpus/*` into names, the README among them.
            if path.is_dir() or (_is_aside(path) and not (is_named and len(names) == 1)):
                skipped.append(str(path))
            else:
                yield path, corpus, is_named


def _files(name: Path) -> list[Path]:
    """List the files that a path or a glob names. Either may lead into an archive."""
    if archive := archive_of(name):
        wanted = name.relative_to(archive).parts
        return [path for path in members(archive) or () if _starts_with(path.relative_to(archive), wanted)]
    return [file for match in matches(name) for file in _walk(match, frozenset())]


def _starts_with(path: Path, patterns: Sequence[str]) -> bool:
    pairs = zip(path.parts, patterns, strict=False)
    return len(path.parts) >= len(patterns) and all(part == p or fnmatchcase(part, p) for part, p in pairs)


def _is_aside(path: Path) -> bool:
    """Whether a file is no corpus by its name or that of its folder in an archive, or is a spare archive."""
    if archive := archive_of(path):
        return any(map(_NOT_CORPUS.fullmatch, path.relative_to(archive).parts))
    return bool(_NOT_CORPUS.fullmatch(path.name)) or members(path) is not None


def matches(name: Path) -> list[Path]:
    """List the files and folders that a path or a glob names."""
    if name.exists():
        return [name]
    return sorted(map(Path, glob.glob(str(name.expanduser()), recursive=True)))  # noqa: PTH207


def _walk(path: Path, above: frozenset[Path]) -> Iterator[Path]:
    """List the files below a folder or in an archive.

    A hidden folder, a model, or an archive beside its unpacked files comes as one entry, to be skipped.
    """
    if (above and _NOT_CORPUS.fullmatch(path.name)) or is_model(path):
        yield path
    elif not path.is_dir():
        inside = members(path)
        yield from [path] if inside is None or (above and _is_unpacked(path, inside)) else inside
    elif (real := path.resolve()) not in above:
        for child in sorted(path.iterdir()):
            yield from _walk(child, above | {real})


def _is_unpacked(archive: Path, inside: Sequence[Path]) -> bool:
    names = [path.relative_to(archive) for path in inside if not _is_aside(path)]
    stem = re.sub(r"(?:\.tar)?\.\w+$", "", archive.name)
    folders = (archive.parent, archive.parent / stem)
    return any(all((folder / name).is_file() for name in names) for folder in folders)


def _is_compressed(path: Path) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return compression(file.read(16)) is not None


def _open(path: Path, corpus: Corpus) -> RawText:
    return open_raw(path, corpus.format, corpus.encoding, corpus.columns)


def _inspect(path: Path, corpus: Corpus, raw: RawText, first_words: set[str]) -> Source:
    read: list[str] = []

    def recorded() -> Iterator[str]:
        for chunk in raw.chunks:
            read.append(chunk)
            yield from (chunk[start : start + _SAMPLE_STEP] for start in range(0, len(chunk), _SAMPLE_STEP))

    text = raw._replace(chunks=recorded()).converted()
    words = _first_words(text)
    sample = [piece.unit.token for piece in words if piece.unit.token]
    first_words.update(token.form for token in sample)
    first_words.update(reading.lemma for token in sample for reading in token.readings)
    tagset = detect_tagset(sample)
    return Source(
        path,
        text.name,
        text.format_name,
        corpus,
        tagset.name,
        tagset_votes(sample) | {GENERIC: len(sample) // 2 if tagset.name == GENERIC else 0},
        raw._replace(chunks=chain(read, raw.chunks)) if is_pipe(path) else None,
        raw.needs_converting,
        text.format is not CONLLU or any(conllu.has_lemma(piece.text) for piece in words),
        any(token.head is not None for token in sample),
        raw.columns,
    )


def _may_be_corpus(path: Path, error: InputError) -> bool:
    """Whether a file that would not open may be a corpus, and not a picture or a note."""
    if isinstance(error.__cause__, UnicodeDecodeError):
        with suppress(InputError):
            text = open_raw(path, encoding="cp437")  # a code page in which any byte decodes
            return len(_BINARY.findall(next(text.chunks)[:4096])) < 4
        return False
    return not isinstance(error, NotAnnotatedError)


def _first_words(text: AnnotatedText) -> list[Piece]:
    pieces = islice(read_pieces(text.chunks, text.format, text.name), 50 * _SAMPLE_TOKENS)
    return list(islice((piece for piece in pieces if piece.unit.token), _SAMPLE_TOKENS))
