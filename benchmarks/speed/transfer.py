"""The time and memory of a harvest through Debian's English analyser and grammar, beside those two alone.

Both sides get the same cores: for lt-proc and cg-proc alone, the text is cut into one part for each.
"""

import shlex
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated

import typer

from benchmarks.outside import ALL_GRAMMARS, CORPORA, PAIRS, require
from benchmarks.timing import command, measure
from cgstream.commandline.console import format_table, run
from cgstream.commandline.options import new_app
from cgstream.formats.apertium import escape
from cgstream.tagsets.loading import load_tagset
from harvest.read.sources import Corpus, find_sources
from pipelines.blocks.passages import cut_passages
from pipelines.transfer.align.corpus import read_corpus

_ANALYSER = shlex.join(["lt-proc", "-w", f"{PAIRS['english']}.automorf.bin"])
_GRAMMAR = ALL_GRAMMARS["english"]
_STEP = 1 << 19  # characters of the corpus that are taken at a time

app = new_app()


@app.command(help=__doc__)
def transfer_speed(
    corpus: Annotated[
        Path | None, typer.Argument(help="English CoNLL-U, such as a folder of parses. By default EWT.")
    ] = None,
    words: Annotated[int, typer.Option(help="About how much of it to take.")] = 100_000,
    jobs: Annotated[int, typer.Option(help="The cores to use.")] = 1,
    runs: Annotated[int, typer.Option(help="The runs of which to show the median.")] = 1,
) -> None:
    with TemporaryDirectory() as name:
        folder = Path(name)
        texts = [folder / f"text-{number}" for number in range(jobs)]
        taken = _write_inputs(corpus or require(CORPORA / "english-ewt"), words, folder / "corpus", texts)
        pipes = (f"{_ANALYSER} < {shlex.quote(str(text))} | cg-proc {_GRAMMAR} &" for text in texts)
        harvest = [Path(sys.executable).with_name("cgharvest"), "harvest", folder / "corpus", "--jobs", jobs]
        # A pipe's two programs would otherwise have a core each, even where the harvest has one in all.
        cores = ["taskset", "-c", f"0-{jobs - 1}"]
        costs = measure(
            command(*cores, "sh", "-c", f"{' '.join(pipes)} wait"),
            command(
                *cores, *harvest, "--out", folder / "model", "--analyser", _ANALYSER, "--grammar", _GRAMMAR
            ),
            runs=runs,
        )
    alone = costs[0]
    rows = [
        (
            name,
            taken,
            seconds,
            seconds / alone.seconds,
            seconds * busy / (alone.seconds * alone.cores),
            round(mb),
        )
        for name, (seconds, busy, mb) in zip(("lt-proc | cg-proc", "transfer"), costs, strict=True)
    ]
    print(format_table(("", "words", "seconds", "times as long", "times the CPU", "MB"), rows))


def _write_inputs(corpus: Path, wanted: int, target: Path, texts: list[Path]) -> int:
    """Copy the start of a corpus, share out its plain text among some files, and count its words."""
    sources, taken = find_sources([Corpus([corpus])]), 0
    tagset = load_tagset(sources.tagset_name())
    for number, block in enumerate(cut_passages(sources.files, _STEP)):
        words, _ = read_corpus(block, tagset)
        with target.open("a", encoding="utf-8") as file:
            file.writelines(passage.text for passage in block)
        with texts[number % len(texts)].open("a", encoding="utf-8") as file:
            file.write(escape(words.spelling.lines(words.sentence)))
        taken += len(words.head)
        if taken >= wanted:
            break
    return taken


if __name__ == "__main__":
    run(app)
