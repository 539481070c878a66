"""Cut the files into blocks in a way that depends on their text alone, so that parses can be found again."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple
from zlib import crc32

from cgstream.decoding import read_chunks
from harvest.read.sources import find_sources
from pipelines.parsing.inputs import FileKind, InputFile
from pipelines.parsing.paragraphs import Paragraph, read_paragraphs
from pipelines.parsing.tagged import cut_conllu

# Some 25,000 words either way: a few seconds of parsing. Another size would make all kept parses useless.
BLOCK_SIZES = {FileKind.PLAIN: 150_000, FileKind.TAGGED: 1_200_000}


class FilePart(NamedTuple):
    """A stretch of the file `source`, from its `line` on: a paragraph on each line, or CoNLL-U."""

    source: str
    line: int
    text: str


class TextBlock(NamedTuple):
    """One task's work: a part of a large file, or several small files of one kind."""

    kind: FileKind
    parts: list[FilePart]

    @property
    def sources(self) -> list[str]:
        return [part.source for part in self.parts]

    @property
    def share(self) -> float:
        """How much work it is, where a full block is 1."""
        return sum(len(part.text) for part in self.parts) / BLOCK_SIZES[self.kind]

    @property
    def place(self) -> str:
        """What errors call it."""
        first, more = self.parts[0], len(self.parts) - 1
        return f"{first.source}:{first.line}" + f" and the {more:,} files after it" * bool(more)


@dataclass
class TextFindings:
    """What cutting has found in plain text. `long_sentences` has the file and line of each that was cut."""

    wrapped_files: int = 0
    unwrapped_files: int = 0
    long_sentences: list[tuple[str, int]] = field(default_factory=list)


def cut_blocks(files: Iterable[InputFile], findings: TextFindings) -> Iterator[TextBlock]:
    """Yield the blocks of some files, and note in `findings` what was found.

    A large file has blocks of its own. Small ones share a block, which ends after a file that is drawn by
    its checksum. So a file that is added or changed moves only the cuts near it.
    """
    block = TextBlock(FileKind.PLAIN, [])
    for file in files:
        parts = _plain_parts(file, findings) if file.kind is FileKind.PLAIN else _tagged_parts(file)
        for number, part in enumerate(parts):
            own = TextBlock(file.kind, [part])
            is_small = number == 0 and own.share < 0.5
            if block.parts and not (is_small and block.kind is file.kind):
                yield block
                block = own
            else:
                block = TextBlock(file.kind, [*block.parts, part])
            if not is_small or block.share >= 2 or crc32(part.text.encode()) < own.share * 2**32:
                yield block
                block = TextBlock(file.kind, [])
    if block.parts:
        yield block


def _plain_parts(file: InputFile, findings: TextFindings) -> Iterator[FilePart]:
    def part() -> FilePart:
        return FilePart(file.name, held[0].line, "\n".join(paragraph.text for paragraph in held))

    is_wrapped, paragraphs = read_paragraphs(read_chunks(file.path, file.corpus.encoding))
    findings.wrapped_files += is_wrapped
    findings.unwrapped_files += not is_wrapped
    held: list[Paragraph] = []
    size = 0
    for paragraph in paragraphs:
        if paragraph.is_cut:
            findings.long_sentences.append((file.name, paragraph.line))
        held.append(paragraph)
        size += len(paragraph.text)
        if size >= BLOCK_SIZES[FileKind.PLAIN]:
            yield part()
            held, size = [], 0
    if held:
        yield part()


def _tagged_parts(file: InputFile) -> Iterator[FilePart]:
    (source,) = find_sources([file.as_corpus()]).files
    return (FilePart(file.name, *part) for part in cut_conllu(source.data(), BLOCK_SIZES[FileKind.TAGGED]))
