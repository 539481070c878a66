"""From the paths that a user names to corpus files with a known format and tagset."""

import glob
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain, islice
from pathlib import Path

from cgstream.decoding import CHUNK_SIZE, STDIN, compression, detect_encoding, has_cr_line_ends
from cgstream.errors import InputError
from cgstream.reading import AnnotatedText, NotAnnotatedError, open_annotated, read_pieces
from cgstream.tagsets.loading import GENERIC, detect_tagset, tagset_votes
from cgstream.tokens import Token
from harvest.model.manifest import is_model

_NOT_CORPUS = re.compile(r"\..*|__MACOSX|.*~|(?:README|LICEN[CS]E|COPYING)(?:[-_.].*)?", re.IGNORECASE)
_BINARY = re.compile("[\x01-\x08\x0e-\x1a]")
_SAMPLE_TOKENS = 200


@dataclass(frozen=True)
class Corpus:
    """Files, folders or globs, and how to read them. What is left out is detected."""

    paths: Sequence[str | Path]
    format: str | None = None
    encoding: str | None = None
    columns: Sequence[str] = ()


@dataclass
class Source:
    """One corpus file. `pipe` is its open text if it cannot be opened a second time."""

    path: Path
    name: str
    format_name: str
    corpus: Corpus
    tagset_name: str
    votes: dict[str, int]
    pipe: Iterator[str] | None = None

    def text(self) -> Iterator[str]:
        return self.pipe or _open(self.path, self.corpus).chunks

    @cached_property
    def is_plain(self) -> bool:
        """Whether the file's own bytes are the UTF-8 lines to count, so that a worker can seek in it."""
        if self.pipe or self.format_name in ("bnc", "vrt"):
            return False
        with self.path.open("rb") as file:
            head = file.read(CHUNK_SIZE)
        is_utf8 = not compression(head) and detect_encoding(head, self.corpus.encoding) == "utf-8"
        return is_utf8 and not has_cr_line_ends(head.decode(errors="ignore"))


@dataclass
class Sources:
    """The corpus files, and the names of the other files among them."""

    files: list[Source] = field(default_factory=list)
    skipped: list[str] = field(default_factory=list)

    def plain_size(self) -> int | None:
        """The bytes to count, where they are known beforehand."""
        is_known = all(source.is_plain for source in self.files)
        return sum(source.path.stat().st_size for source in self.files) if is_known else None

    def tagset_name(self) -> str:
        """The shipped tagset that fits the files. Files that clearly differ in it are refused."""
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
    """Look at the start of each file."""
    sources = Sources()
    for path, corpus, is_named in corpus_files(corpora, sources.skipped):
        if source := _inspect(path, corpus, is_named=is_named):
            sources.files.append(source)
        else:
            sources.skipped.append(str(path))
    if not sources.files:
        found = f"only {', '.join(sources.skipped[:3])}" if sources.skipped else "no files"
        names = [str(name) for corpus in corpora for name in corpus.paths]
        cause = f"no corpus here ({found}). Name annotated files, or a folder that holds them."
        raise InputError(cause, ", ".join(names[:3]) or None)
    return sources


def corpus_files(corpora: Sequence[Corpus], skipped: list[str]) -> Iterator[tuple[Path, Corpus, bool]]:
    """Each file once, and whether it was named outright. READMEs and hidden files go to `skipped`."""
    seen = set()
    names = [(Path(name), corpus) for corpus in corpora for name in corpus.paths]
    for name, corpus in names:
        is_named = name == STDIN or (name.exists() and not name.is_dir())
        found = (
            [name] if is_named else [file for match in matches(name) for file in _walk(match, frozenset())]
        )
        if not found and not name.is_dir():
            raise InputError("no such file or folder. Check the path.", name)
        for path in found:
            if path.resolve() in seen:
                continue
            seen.add(path.resolve())
            # A shell turns `corpus/*` into names, the README among them.
            if path.is_dir() or (_NOT_CORPUS.fullmatch(path.name) and not (is_named and len(names) == 1)):
                skipped.append(str(path))
            else:
                yield path, corpus, is_named


def matches(name: Path) -> list[Path]:
    """The files and folders that a path or a glob names."""
    if name.exists():
        return [name]
    return sorted(map(Path, glob.glob(str(name.expanduser()), recursive=True)))  # noqa: PTH207


def _walk(path: Path, above: frozenset[Path]) -> Iterator[Path]:
    """The files below a folder. A hidden folder or a model comes as one entry, to be skipped."""
    if not path.is_dir() or (above and _NOT_CORPUS.fullmatch(path.name)) or is_model(path):
        yield path
    elif path.resolve() not in above:
        for child in sorted(path.iterdir()):
            yield from _walk(child, above | {path.resolve()})


def _open(path: Path, corpus: Corpus) -> AnnotatedText:
    return open_annotated(path, corpus.format, corpus.encoding, corpus.columns)


def _inspect(path: Path, corpus: Corpus, *, is_named: bool) -> Source | None:
    try:
        text = _open(path, corpus)
    except InputError as error:
        if is_named or _may_be_corpus(path, error):
            raise
        return None
    read: list[str] = []
    sample = _sample(text, read)
    tagset = detect_tagset(sample)
    votes = tagset_votes(sample) | {GENERIC: len(sample) // 2 if tagset.name == GENERIC else 0}
    pipe = None if path != STDIN and path.is_file() else chain(read, text.chunks)
    return Source(path, text.name, text.format_name, corpus, tagset.name, votes, pipe)


def _may_be_corpus(path: Path, error: InputError) -> bool:
    """Whether a file that would not open may be a corpus, and not a picture or a note."""
    if isinstance(error.__cause__, UnicodeDecodeError):
        with suppress(InputError):
            text = open_annotated(path, encoding="cp437")  # a code page in which any byte decodes
            return len(_BINARY.findall(next(text.chunks)[:4096])) < 4
        return False
    return not isinstance(error, NotAnnotatedError)


def _sample(text: AnnotatedText, read: list[str]) -> list[Token]:
    """The first tokens of a text. The chunks that this takes are added to `read`."""

    def slices() -> Iterator[str]:
        for chunk in text.chunks:
            read.append(chunk)
            yield from (chunk[start : start + 4096] for start in range(0, len(chunk), 4096))

    pieces = islice(read_pieces(slices(), text.format, text.name), 50 * _SAMPLE_TOKENS)
    return list(islice(filter(None, (piece.unit.token for piece in pieces)), _SAMPLE_TOKENS))
