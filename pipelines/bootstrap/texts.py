"""Bring an analysed corpus into the shape that CG-3 reads: blocks of whole sentences, in UTF-8."""

import os
import re
import shutil
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from cgstream.commandline.console import warn
from cgstream.errors import InputError
from cgstream.formats.registry import APERTIUM, COHORTS, Format
from cgstream.reading import NotAnnotatedError
from cgstream.splitting import FLUSH
from harvest.read.sources import Corpus, find_sources
from pipelines.transfer.passages import cut_passages

# Characters, or some 18,000 cohorts. It is fixed, so that no result depends on the number of workers.
BLOCK_SIZE = 1 << 20

_EXIT = "<STREAMCMD:EXIT>"


class Analyser(NamedTuple):
    """Commands that run in `folder`, each on the output of the one before."""

    commands: Sequence[Sequence[str]]
    folder: Path = Path()

    def programs(self) -> list[str]:
        """Each program's name, or its absolute path if it is given by a path."""
        names = (command[0] for command in self.commands)
        return [str((self.folder / name).absolute()) if os.sep in name else name for name in names]

    def inputs(self) -> list[object]:
        """The commands, and the programs and files that they name."""
        names = [shutil.which(program) or program for program, *_ in self.commands]
        names += [word.rpartition("=")[2] for command in self.commands for word in command]
        paths = (self.folder / name for name in names)
        return [self.commands, *filter(os.path.isfile, paths)]  # unlike Path.is_file, it takes any word


class Block(NamedTuple):
    """A file of passages. `parts` has the source, the first line and the characters of each."""

    path: Path
    parts: tuple[tuple[str, int, int], ...]

    def passages(self) -> Iterator[tuple[str, int, str]]:
        """The source, the first line and the text of each passage."""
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
        raise InputError("holds no cohorts. If it is raw text, name an --analyser.", error.source) from error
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
    if format_name not in (COHORTS.name, APERTIUM.name):
        cause = f"is in the {format_name} format, not cohorts or an Apertium stream."
        raise InputError(f"{cause} To use its sentences as raw text, name an --analyser.", source)
    if _EXIT in text and (found := re.search(f"(?m)^{_EXIT}", text)):
        line += text.count("\n", 0, found.start())
        raise InputError(f"CG-3 would stop at {_EXIT}. Remove the line.", source, line)


def for_engine(texts: Iterable[str], its_format: Format) -> str:
    """Texts as one, each followed by a flush, without what CG-3 misreads: BOMs, and NULs among cohorts."""
    flush = f"\n{FLUSH}\n" if its_format is COHORTS else "\0"
    return "".join(text.replace("\ufeff", "").replace("\0", flush) + flush for text in texts)


def warn_of_skipped(names: Sequence[str]) -> None:
    """Name the files of a folder that were not read."""
    if names:
        warn(f"not corpus files, skipped: {', '.join(names)}")
