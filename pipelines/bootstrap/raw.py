"""Run a user's analyser on raw text, or on the words of an annotated corpus, block by block."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import islice
from pathlib import Path

from cgstream.formats.registry import APERTIUM
from cgstream.programs.pipe import Pipe
from cgstream.reading import open_annotated, read_pieces
from harvest.read.sources import Corpus, corpus_files
from pipelines.blocks.raw_text import cut_lines, is_annotated, rereadable, warn_of_skipped, write_raw_text
from pipelines.blocks.workers import Workers
from pipelines.bootstrap.folder import Folder

_OUTPUT = "output"
_SAMPLE = 200  # units


def keep_pipes(corpora: Sequence[Corpus], scratch: Path) -> list[Corpus]:
    """Return a corpus for each file, with stdin and other pipes saved in `scratch`, to be read twice."""
    files: list[Corpus] = []
    skipped: list[str] = []
    for path, corpus, _ in corpus_files(corpora, skipped):
        files.append(replace(corpus, paths=[rereadable(path, scratch / f"input-{len(files) + 1}")]))
    warn_of_skipped(skipped)
    return files


def set_analysed_apart(files: Sequence[Corpus]) -> tuple[list[Corpus], list[Corpus]]:
    """Sort the result of `keep_pipes` into the files that a mode's analyser has written, and the others."""
    analysed: list[Corpus] = []
    others: list[Corpus] = []
    for corpus in files:
        (analysed if _is_analyser_output(corpus) else others).append(corpus)
    return analysed, others


def _is_analyser_output(corpus: Corpus) -> bool:
    """Tell whether a file is an Apertium stream that cg-proc can read, which a trace is not."""
    path = Path(corpus.paths[0])
    if not corpus.format and not is_annotated(path, corpus.encoding):
        return False
    text = open_annotated(path, corpus.format, corpus.encoding, corpus.columns)
    if text.format_name != APERTIUM.name:
        return False
    first = islice(read_pieces(text.chunks, text.format, text.name), _SAMPLE)
    return not any(piece.unit.token and piece.unit.token.removed for piece in first)


def analyse(
    corpora: Sequence[Corpus], analyser: Pipe, folder: Folder, workers: Workers, timeout: float
) -> Path:
    """Return the file with the analyser's output for the corpora. It runs unless `folder` has that."""
    source = folder.scratch / "text"
    write_raw_text(corpora, source)
    folder.renew("analysis", [source, analyser.identity()], [folder.analysed])
    if not folder.analysed.exists():
        task = partial(_analyse_block, analyser=analyser, timeout=timeout)
        with source.open(encoding="utf-8", newline="") as lines:
            done = workers.run(task, filter(str.strip, cut_lines(lines)), ["analysis", analyser.identity()])
            folder.join([each.folder for each in done], {_OUTPUT: folder.analysed})
    source.unlink()
    return folder.analysed


def _analyse_block(text: str, folder: Path, analyser: Pipe, timeout: float) -> None:
    _, output = analyser.analyse(text, timeout)
    (folder / _OUTPUT).write_bytes(output.encode() + b"\n")
