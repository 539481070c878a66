"""Run a user's analyser on raw text, or on the words of an annotated corpus, block by block."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from cgstream.programs.pipe import Pipe
from harvest.read.sources import Corpus
from pipelines.blocks.raw_text import cut_lines, write_raw_text
from pipelines.blocks.workers import Workers
from pipelines.bootstrap.folder import Folder

_OUTPUT = "output"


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
