"""What the chooser costs a server, which keeps it alive and sends one sentence at a time."""

import os
import re
import statistics
import subprocess
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import IO, Annotated

import typer

from benchmarks.speed.harvest import SCRIPTS
from cgharvest import Model
from cgstream.commandline.console import format_table, run
from cgstream.commandline.options import new_app
from cgstream.decoding import read_text

_SENTENCES = 1000
_TURNS = 3

Stream = Annotated[
    Path, typer.Argument(help="Analysed text as an Apertium stream, or cg-proc's trace of it.")
]

app = new_app(__doc__)


@app.command()
def pipe(model: Path, stream: Stream) -> None:
    """Send a long stream through `enrich-cohorts -g -z`, then time its last sentences one by one.

    The timed sentences are not part of what went before. Memory is the peak resident size; it needs Linux.
    """
    sentences = _sentences(stream)
    command = [str(SCRIPTS / "enrich-cohorts"), str(model), "-g", "-z"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        assert process.stdin
        assert process.stdout
        with ThreadPoolExecutor(1) as reader:  # the answer to so long a request starts before its end
            reader.submit(_await_answer, process.stdout)
            _ask(process.stdin, "".join(sentences[:-_SENTENCES]))
        waits = []
        for sentence in sentences[-_SENTENCES:]:
            start = time.perf_counter()
            _ask(process.stdin, sentence)
            _await_answer(process.stdout)
            waits.append(1000 * (time.perf_counter() - start))
        (peak,) = re.findall(r"VmHWM:\s+(\d+) kB", Path(f"/proc/{process.pid}/status").read_text("ascii"))
    units = sum(sentence.count("^") for sentence in sentences)
    row = (units, statistics.median(waits), statistics.quantiles(waits, n=20)[-1], int(peak) / 1024)
    print(format_table(("units", "median ms", "95% ms", "peak MB"), [row]))


@app.command()
def calls(model: Path, stream: Stream) -> None:
    """Time a thousand sentences through `Model.select` and `Model.enrich`: in one call, and in one each.

    Each run opens the model anew. The runs take turns, and the best of each kind counts, in CPU seconds.
    """
    sentences = _sentences(stream)[:_SENTENCES]
    rows = []
    for method in (Model.select, Model.enrich):
        requests = ["".join(sentences)], sentences
        turns = [[_seconds(method, Model(model), texts) for texts in requests] for _ in range(_TURNS)]
        whole, each = map(min, zip(*turns, strict=True))
        rows.append((method.__name__, whole, each, each / whole))
    print(format_table(("", "one call, s", "a call each, s", "ratio"), rows))


def _sentences(stream: Path) -> list[str]:
    return re.findall(r"(?s).*?<sent>[^$]*\$", read_text(stream))


def _ask(pipe: IO[bytes], text: str) -> None:
    pipe.write(text.encode() + b"\0")
    pipe.flush()


def _await_answer(pipe: IO[bytes]) -> None:
    while (piece := os.read(pipe.fileno(), 1 << 20)) and not piece.endswith(b"\0"):
        pass


def _seconds(method: Callable[[Model, str], str], model: Model, texts: Sequence[str]) -> float:
    start = time.process_time()
    for text in texts:
        method(model, text)
    return time.process_time() - start


if __name__ == "__main__":
    run(app)
