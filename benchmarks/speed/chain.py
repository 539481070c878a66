"""The time of `enrich-cohorts -g` beside apertium-tagger, and of a bootstrap beside its grammar.

Run it on an idle machine. The text is AnCora's, through Debian's Spanish analyser. Longer texts are grown
from that.
"""

import shutil
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

import typer

from benchmarks.inputs import WORK, grown, read_sentences
from benchmarks.outside import ALL_GRAMMARS, CORPORA, GOLD, PAIRS, require
from benchmarks.speed.harvest import JOBS, SCRIPTS, Row, row
from benchmarks.timing import command, measure
from cgstream.commandline.console import format_table, run
from cgstream.commandline.options import new_app
from cgstream.decoding import read_text
from cgstream.errors import check_choice
from cgstream.programs.process import run_command
from harvest.build import harvest
from harvest.read.sources import Corpus
from pipelines.training.gold import train

_PAIR, _GRAMMAR = PAIRS["spanish"], ALL_GRAMMARS["spanish"]
_TEXT_LINE = "# text = "

app = new_app()


def selecting(analysed: Path) -> Iterator[Row]:
    ambiguous, gold = (GOLD / f"spanish/train.{kind}.cg" for kind in ("ambiguous", "gold"))
    harvest(gold, WORK / "counts")
    train(ambiguous, gold, WORK / "weights", grammar=_GRAMMAR)
    filters = {
        "-g": (WORK / "counts", "-g"),
        "-g with weights": (WORK / "weights", "-g"),
        "--tags fc": (WORK / "counts", "--tags", "fc"),
        "default tags": (WORK / "counts",),
    }
    million = grown(read_sentences(Corpus([analysed])), 10**6, "apertium")
    for name, text, runs in (("AnCora", analysed, 3), ("a million units", million, 1)):
        ours = (command(SCRIPTS / "enrich-cohorts", *words, stdin=text) for words in filters.values())
        tagger, *costs = measure(
            command("apertium-tagger", "-g", f"{_PAIR}.prob", stdin=text), *ours, runs=runs
        )
        yield row(f"apertium-tagger, {name}", tagger)
        for label, cost in zip(filters, costs, strict=True):
            yield row(f"{label}, {name}", cost, f"{cost.seconds / tagger.seconds:.2f} times as long")


def bootstrapping(analysed: Path) -> Iterator[Row]:
    source, out = read_sentences(Corpus([analysed])), WORK / "rounds"
    small, large = (grown(source, cohorts, "cohorts") for cohorts in (200_000, 2_000_000))
    (grammar,) = measure(command("vislcg3", "-g", _GRAMMAR, stdin=small))
    yield row("vislcg3, 200,000 cohorts", grammar)
    against, name = grammar, "the grammar"
    for text, size in ((small, "200,000"), (large, "2,000,000")):
        shutil.rmtree(out, ignore_errors=True)
        options = ("--grammar", _GRAMMAR, "--rounds", 3, "--jobs", JOBS, "--out", out)
        (cost,) = measure(command(SCRIPTS / "cgharvest", "bootstrap", text, *options))
        label = f"{len(list(out.glob('round-*')))} rounds, {size} cohorts"
        yield row(label, cost, f"{cost.seconds / against.seconds:.2f} times as long as {name}")
        against, name = cost, "a tenth of it"
    shutil.rmtree(out)


def _analysed_ancora() -> Path:
    files = sorted(require(CORPORA / "spanish-ancora").glob("*.conllu.gz"))
    lines = (line for path in files for line in read_text(path).splitlines(keepends=True))
    text = "".join(line.removeprefix(_TEXT_LINE) for line in lines if line.startswith(_TEXT_LINE))
    WORK.mkdir(exist_ok=True)
    analysis = run_command(
        ["lt-proc", "-w", f"{_PAIR}.automorf.bin"], run_command(["apertium-destxt", "-n"], text)
    )
    (WORK / "ancora.apertium").write_text(analysis, "utf-8")
    return WORK / "ancora.apertium"


BENCHMARKS = {"select": selecting, "bootstrap": bootstrapping}


@app.command(help=__doc__)
def chain(
    parts: Annotated[
        list[str] | None, typer.Argument(help=f"Any of {', '.join(BENCHMARKS)}. Default: all.")
    ] = None,
) -> None:
    for part in parts or ():
        check_choice("part", part, BENCHMARKS)
    analysed = _analysed_ancora()
    rows = [measured for part in parts or BENCHMARKS for measured in BENCHMARKS[part](analysed)]
    print(format_table(("", "seconds", "cores", "MB", "ratio"), rows))


if __name__ == "__main__":
    run(app)
