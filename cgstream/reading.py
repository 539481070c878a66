"""Read an annotated file token by token, whatever its format, encoding and compression."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from cgstream.decoding import display_name, read_chunks
from cgstream.errors import InputError, check_choice
from cgstream.formats import bnc, conllu_dialects, vrt, vrt_columns
from cgstream.formats.registry import FORMATS, HEAD_SIZE, VISL, Format, foreign_format, sniff
from cgstream.sentences import sentences
from cgstream.splitting import Run, Splitter
from cgstream.tokens import Problem, Token, Unit

# One NUL flushes a stream, and a pipe may add a few. A run of them is what a crash leaves in a file.
NUL_RUN = b"\0" * 8
NUL_RUN_CAUSE = "a run of NUL bytes stands where text may have been lost. Copy or write the file again."


class NotAnnotatedError(InputError):
    """A file is empty, or in none of the formats."""


class ForeignFormatError(NotAnnotatedError):
    """A file is annotated, but has to be converted or have its columns named."""


class Piece(NamedTuple):
    """A unit with its text and the line on which it starts. Its token and problems carry file lines."""

    text: str
    line: int
    unit: Unit


class AnnotatedText(NamedTuple):
    """An open file. `chunks` can be read once; it is in `format`, converted if the file itself is not."""

    name: str
    format_name: str
    chunks: Iterator[str]

    @property
    def format(self) -> Format:
        return FORMATS[self.format_name]


class RawText(NamedTuple):
    """An open file as it is written. It has `columns` if it is a table other than plain CoNLL-U."""

    name: str
    format_name: str
    chunks: Iterator[str]
    columns: Sequence[str] = ()

    @property
    def needs_converting(self) -> bool:
        return self.format_name in ("bnc", "vrt") or bool(self.columns)

    def converted(self) -> AnnotatedText:
        """Convert the text to CoNLL-U, if its own format has no parser."""
        name, format_name, chunks, columns = self
        if format_name == "bnc":
            chunks = bnc.to_conllu(chunks, name)
        elif format_name == "vrt":
            chunks = vrt.to_conllu(
                _lines((chunk.replace("\0", "\n") for chunk in chunks), name), name, columns
            )
        elif columns:
            chunks = conllu_dialects.to_conllu(_lines(chunks, name), name, columns)
        return AnnotatedText(name, format_name, chunks)


class Document(NamedTuple):
    """A whole file in memory: for gold standards and test runs, not for corpora."""

    name: str
    format: Format
    pieces: list[Piece]

    @property
    def tokens(self) -> list[Token]:
        return [piece.unit.token for piece in self.pieces if piece.unit.token]

    @property
    def sentences(self) -> list[list[Token]]:
        return list(sentences(piece.unit for piece in self.pieces))

    @property
    def problems(self) -> list[Problem]:
        return [problem for piece in self.pieces for problem in piece.unit.problems]


def open_annotated(
    path: Path, format_name: str | None = None, encoding: str | None = None, columns: Sequence[str] = ()
) -> AnnotatedText:
    """Open a file, or stdin for `-`, and detect its format unless it is named."""
    return open_raw(path, format_name, encoding, columns).converted()


def open_raw(
    path: Path, format_name: str | None = None, encoding: str | None = None, columns: Sequence[str] = ()
) -> RawText:
    """Open a file as `open_annotated` does, but leave XML, vertical text and dialects unconverted."""
    name = display_name(path)
    chunks = read_chunks(path, encoding)
    head = next(chunks)
    if not head.strip():
        head += next((chunk for chunk in chunks if chunk.strip()), "")
        if not head.strip():
            raise NotAnnotatedError("the file is empty. Check the step that wrote it.", name)
    if columns and format_name not in (None, "vrt"):
        cause = f"--columns names the columns of vertical text, not of {format_name}. Leave out one flag."
        raise InputError(cause, name)
    if columns or (format_name is None and _is_unnamed_vertical(path, head)):
        format_name = "vrt"
    return _recognise(name, head, chunks, format_name, columns)


def _is_unnamed_vertical(path: Path, head: str) -> bool:
    """Whether a file's suffix shows that it needs --columns. Content in another format overrules it."""
    suffixes = {suffix.lower() for suffix in path.suffixes}
    if suffixes.isdisjoint((".vrt", ".vert")) or (detected := sniff(head)) == "conllu":
        return False
    return bool(vrt_columns.likely_columns(head[:HEAD_SIZE])) or (".vrt" in suffixes and not detected)


def _recognise(
    name: str, head: str, rest: Iterable[str], format_name: str | None, columns: Sequence[str] = ()
) -> RawText:
    format_name = _choose_format(head, format_name, name)
    start = head[:HEAD_SIZE]
    FORMATS[format_name].check_head(start, name)
    if format_name == "bnc":
        bnc.check_edition(start, name)
    if format_name == "vrt":
        columns = vrt_columns.checked_columns(start, name, columns)
    else:
        columns = conllu_dialects.columns_of(start) if format_name == "conllu" else ()
    return RawText(name, format_name, chain([head], rest), columns)


def _choose_format(head: str, format_name: str | None, source: str) -> str:
    if format_name is not None:
        check_choice("format", format_name, FORMATS)
        return format_name
    if detected := sniff(head):
        return detected
    if remedy := foreign_format(head):
        raise ForeignFormatError(remedy, source, 1)
    raise NotAnnotatedError(
        "this looks like plain text, not an annotated corpus. Run it through an analyser first, "
        "or harvest it with --parser, "
        f"or name its format with --format ({', '.join(FORMATS)}).",
        source,
        1,
    )


def _runs(chunks: Iterable[str], stream_format: Format, source: str) -> Iterator[Run]:
    splitter = Splitter(stream_format, source)
    return chain(chain.from_iterable(map(splitter.feed, chunks)), splitter.finish())


def _lines(chunks: Iterable[str], source: str) -> Iterator[list[str]]:
    return (run.units for run in _runs(chunks, VISL, source))


def _units(chunks: Iterable[str], stream_format: Format, source: str) -> Iterator[tuple[str, int, bool]]:
    """Cut text into units, each with its first line and whether it is to be left unparsed."""
    for run in _runs(chunks, stream_format, source):
        line = run.line
        for text in filter(None, run.units):
            yield text, line, run.is_verbatim
            line += text.count("\n")


def read_pieces(chunks: Iterable[str], stream_format: Format, source: str) -> Iterator[Piece]:
    """Parse a stream. The texts of the pieces add up to it."""
    nuls = 0
    for text, line, is_verbatim in _units(chunks, stream_format, source):
        unit = Unit(None) if is_verbatim else stream_format.parse(text)
        nuls = nuls + 1 if text == "\0" else 0
        if nuls == len(NUL_RUN):
            unit = Unit(None, problems=(Problem(0, NUL_RUN_CAUSE),))
        if unit.token:
            unit = unit._replace(token=unit.token._replace(line=line))
        if unit.problems:
            unit = unit._replace(problems=tuple(Problem(line + at, cause) for at, cause in unit.problems))
        yield Piece(text, line, unit)


def read_document(
    path: Path, format_name: str | None = None, encoding: str | None = None, columns: Sequence[str] = ()
) -> Document:
    """Read a whole file, which must hold at least one token."""
    text = open_annotated(path, format_name, encoding, columns)
    document = Document(text.name, text.format, list(read_pieces(text.chunks, text.format, text.name)))
    check_readable(
        text.name, text.format_name, len(document.tokens), len(document.problems), document.problems
    )
    return document


def parse_document(text: str, format_name: str | None = None, source: str = "text") -> Document:
    """Read annotated text from a string, such as a grammar's output."""
    opened = _recognise(source, text, (), format_name).converted()
    return Document(source, opened.format, list(read_pieces(opened.chunks, opened.format, source)))


def check_readable(
    source: str, format_name: str, tokens: int, malformed: int, first: Sequence[Problem]
) -> None:
    """Refuse a file with more malformed lines than tokens: it is not what it was taken for."""
    if malformed > tokens:
        cause = (
            f"{first[0].cause} With {malformed} such lines and {tokens} tokens, this is not {format_name}."
        )
        raise InputError(cause, source, first[0].line)
    if not tokens:
        raise NotAnnotatedError(
            f"no tokens in the {format_name} format. Check the file and --format.", source
        )
