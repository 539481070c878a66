"""The time and memory of `eval-cg` and `cgharvest report`, beside one run of the grammar that they judge.

The text is real English, through Debian's analyser and grammar. No gold standard is that large, so the
choices of `enrich-cohorts --select` stand in for one. The inputs are kept for the next run.
"""

import sys
from collections.abc import Iterator
from functools import cache
from itertools import islice
from pathlib import Path
from typing import Annotated, NamedTuple

import typer

from benchmarks.inputs import WORK
from benchmarks.large_text import CORPORA, ENCODING
from benchmarks.outside import ALL_GRAMMARS, GOLD, PAIRS, require
from benchmarks.timing import Cost, command, measure
from cgharvest import harvest, select
from cgstream.commandline.console import format_table, run
from cgstream.commandline.options import new_app
from cgstream.formats import apertium, cohorts
from cgstream.programs.pipe import Pipe
from cgstream.programs.process import run_command

_SCRIPTS = Path(sys.executable).parent
_ANALYSER = Pipe([["lt-proc", "-w", f"{PAIRS['english']}.automorf.bin"]])
_GRAMMAR = ALL_GRAMMARS["english"]
_FOLDERS = ("abc", "state_union", "gutenberg")  # news, speeches and books

app = new_app()


class Inputs(NamedTuple):
    """The analyser's output, the gold standard and the grammar's output for one text."""

    ambiguous: Path
    gold: Path
    run: Path


@app.command(help=__doc__)
def evaluation(
    tokens: Annotated[int, typer.Option(help="The size of the smaller text.")] = 242_000,
    runs: Annotated[int, typer.Option(help="The runs of which to show the median.")] = 3,
) -> None:
    small, large = prepare(tokens), prepare(10 * tokens)
    eval_cg = _SCRIPTS / "eval-cg"
    report = [_SCRIPTS / "cgharvest", "report", _GRAMMAR, "--input", small.ambiguous, "--gold", small.gold]
    commands = {
        "vislcg3": command("vislcg3", "-g", _GRAMMAR, stdin=small.ambiguous),
        "eval-cg": command(eval_cg, small.gold, small.run),
        "eval-cg --summary --input": command(eval_cg, *small[1:], "--summary", "--input", small.ambiguous),
        "cgharvest report": command(*report),
    }
    costs = dict(zip(commands, measure(*commands.values(), runs=runs), strict=True))
    (costs["eval-cg, ten times the text"],) = measure(command(eval_cg, large.gold, large.run))
    rows = [_row(name, cost, costs["vislcg3"]) for name, cost in costs.items()]
    print(format_table(("", "seconds", "times as long", "times the CPU", "MB"), rows))


def _row(name: str, cost: Cost, grammar: Cost) -> tuple[object, ...]:
    ratio = cost.seconds / grammar.seconds
    return name, cost.seconds, ratio, ratio * cost.cores / grammar.cores, round(cost.megabytes)


def prepare(tokens: int) -> Inputs:
    """Write the files for a text of so many tokens, unless an earlier run has."""
    folder = WORK / f"evaluation-{tokens}"
    inputs = Inputs(*(folder / f"{name}.cg" for name in Inputs._fields))
    if not inputs.run.exists():
        folder.mkdir(parents=True, exist_ok=True)
        ambiguous = "".join(islice(_cohorts(), tokens))
        harvest([require(GOLD / "english/train.gold.cg")], folder / "model")
        inputs.ambiguous.write_text(ambiguous, "utf-8")
        inputs.gold.write_text(select(ambiguous, folder / "model"), "utf-8")
        inputs.run.write_text(run_command(["vislcg3", "-g", _GRAMMAR], ambiguous), "utf-8")
    return inputs


def _cohorts() -> Iterator[str]:
    for path in (path for folder in _FOLDERS for path in sorted(require(CORPORA / folder).glob("*.txt"))):
        _, analysis = _ANALYSER.analyse(path.read_text(ENCODING))
        yield from filter(None, map(_as_cohort, apertium.split(analysis)))


@cache
def _as_cohort(unit: str) -> str:
    token = apertium.parse(unit).token
    return cohorts.write(token) if token else ""


if __name__ == "__main__":
    run(app)
