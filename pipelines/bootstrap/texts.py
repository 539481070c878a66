"""Bring an analysed corpus into the shape that CG-3 reads: blocks of whole sentences, in UTF-8."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from cgstream.errors import InputError
from cgstream.formats.registry import FORMATS
from cgstream.programs.engine import ENGINES
from cgstream.reading import NotAnnotatedError
from harvest.read.sources import Corpus, find_sources
from pipelines.blocks.passages import cut_passages
from pipelines.blocks.raw_text import warn_of_skipped

# Characters, or some 18,000 cohorts. It is fixed, so that no result depends on the number of workers.
BLOCK_SIZE = 1 << 20

_EXIT = "<STREAMCMD:EXIT>"


class Block(NamedTuple):
    """A file of passages. `parts` has the source, the first line and the characters of each."""

    path: Path
    parts: tuple[tuple[str, int, int], ...]

    def passages(self) -> Iterator[tuple[str, int, str]]:
        """Yield the source, the first line and the text of each passage."""
        with self.path.open(encoding="utf-8", newline="") as file:
            for source, line, size in self.parts:
                yield source, line, file.read(size)


class CutCorpus(NamedTuple):
    """The blocks of a corpus, and the names of its format and of the tagset that it seems to have."""

    blocks: list[Block]
    format_name: str
    tagset: str


def cut_corpus(corpora: Sequence[Corpus], folder: Path) -> CutCorpus:
    """Write analysed `corpora` as blocks in `folder`."""
    try:
        sources = find_sources(corpora)
    except NotAnnotatedError as error:
        raise InputError(
            "holds no cohorts. If it is raw text, name a --mode or an --analyser.", error.source
        ) from error
    warn_of_skipped(sources.skipped)
    first = sources.files[0]
    for file in sources.files:
        check_runnable(file.name, file.format_name, 1, "")
        if file.format_name != first.format_name:
            cause = f"is in the {file.format_name} format, unlike {first.name}. Convert one with cg-conv."
            raise InputError(cause, file.name)
    blocks = []
    for number, passages in enumerate(cut_passages(sources.files, BLOCK_SIZE)):
        for passage in passages:
            check_runnable(*passage)
        path = folder / f"block-{number}"
        path.write_bytes("".join(passage.text for passage in passages).encode())
        blocks.append(Block(path, tuple((p.source, p.line, len(p.text)) for p in passages)))
    return CutCorpus(blocks, first.format_name, sources.tagset_name())


def check_runnable(source: str, format_name: str, line: int, text: str) -> None:
    """Refuse a `text` that CG-3 would not read to its end. It starts on `line` of the file `source`."""
    if FORMATS[format_name] not in ENGINES:
        cause = f"is in the {format_name} format, not cohorts or an Apertium stream."
        raise InputError(f"{cause} To use its sentences as raw text, name an --analyser.", source)
    if _EXIT in text and (found := re.search(f"(?m)^{_EXIT}", text)):
        line += text.count("\n", 0, found.start())
        raise InputError(f"CG-3 would stop at {_EXIT}. Remove the line.", source, line)
