"""Speed and memory, side by side with what they are held against. Run it on an idle machine."""

import os
import platform
import shutil
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Annotated, NamedTuple

import psutil
import typer

from benchmarks.inputs import (
    BOSQUE,
    SHARED,
    SPANISH_AMBIGUOUS,
    SPANISH_GOLD,
    WORK,
    as_apertium,
    as_conllu,
    grown,
    piped,
)
from benchmarks.table import GRAMMARS
from cgstream.console import available_cores, format_table, run, warn
from cgstream.errors import check_choice
from cgstream.options import new_app

SCRIPTS = Path(sys.executable).parent
MILLION = 10**6
JOBS = 2

app = new_app()


class Cost(NamedTuple):
    seconds: float
    cores: float
    megabytes: float


Row = tuple[str, float, float, int, str]


def measure(*command: object, stdin: Path | None = None, runs: int = 1) -> Cost:
    """The run with the median wall time. Memory is the peak, summed over the command's processes."""
    costs = sorted(_measure_once(list(map(str, command)), stdin) for _ in range(runs))
    return costs[runs // 2]


def _measure_once(command: list[str], stdin: Path | None) -> Cost:
    peak, before, start = 0, os.times(), time.perf_counter()
    with (stdin or Path(os.devnull)).open("rb") as file:
        process = psutil.Popen(command, stdin=file, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        family: list[psutil.Process] = []
        polls = 0
        while process.poll() is None:
            with suppress(psutil.Error):
                family = family if polls % 500 else [process, *process.children(recursive=True)]
                peak = peak if polls % 10 else max(peak, sum(member.memory_info().rss for member in family))
            polls += 1
            time.sleep(0.002)
    seconds, after = time.perf_counter() - start, os.times()
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, command)
    busy = after.children_user + after.children_system - before.children_user - before.children_system
    return Cost(seconds, busy / seconds, peak / 2**20)


def harvest(corpus: Path, *options: str, runs: int = 1) -> Cost:
    command = (SCRIPTS / "cgharvest", "harvest", corpus, "--out", model_of(corpus), "--jobs", JOBS, *options)
    return measure(*command, runs=runs)


def model_of(corpus: Path) -> Path:
    return WORK / f"{corpus.name}.model"


def row(name: str, cost: Cost, ratio: str = "") -> Row:
    warn(f"{name}: {cost.seconds:.2f} s")
    return name, cost.seconds, cost.cores, round(cost.megabytes), ratio


def harvesting() -> Iterator[Row]:
    visl, cohorts = grown(BOSQUE, 10 * MILLION), grown(SPANISH_GOLD, 10 * MILLION)
    others = {
        "cohorts": cohorts,
        "Apertium": as_apertium(cohorts),
        "CoNLL-U": as_conllu(visl),
        "VISL, gzip": piped(f"{visl.name}.gz", ["gzip", "--stdout", str(visl)]),
    }
    awk = measure("mawk", "-f", SHARED / "bench/baseline.awk", visl)
    yield row("baseline.awk, 10M VISL", awk)
    ours = harvest(visl, runs=3)
    yield row("harvest, 10M VISL", ours, f"{awk.seconds / ours.seconds:.1f} times as fast as awk")
    for name, corpus in others.items():
        cost = harvest(corpus)
        yield row(f"harvest, 10M {name}", cost, f"{cost.seconds / ours.seconds:.2f} times as long as VISL")


def scaling() -> Iterator[Row]:
    small, large = (grown(BOSQUE, tokens * MILLION) for tokens in (10, 100))
    first = harvest(small, "--memory", "2G", runs=3)
    yield row("harvest, 10M VISL, --memory 2G", first)
    second = harvest(large, "--memory", "2G")
    yield row(
        "harvest, 100M VISL, --memory 2G", second, f"{second.seconds / first.seconds:.1f} times as long"
    )
    shutil.rmtree(model_of(large))


def filtering() -> Iterator[Row]:
    text, corpus = grown(SPANISH_AMBIGUOUS, MILLION), grown(SPANISH_GOLD, 10 * MILLION)
    if not model_of(corpus).exists():
        harvest(corpus)
    enrich = (SCRIPTS / "enrich-cohorts", model_of(corpus))
    grammar = WORK / "one-rule.cg3"
    grammar.write_text("DELIMITERS = sent ;\nSELECT (n) IF (-1 (det)) ;\n", encoding="utf-8")
    for name, rules, tags, runs in (
        ("one rule", grammar, (), 5),
        ("Spanish grammar", GRAMMARS["spanish"], ("--tags", "fr,f,b,S,rel,fc"), 1),
    ):
        engine = measure("vislcg3", "-g", rules, stdin=text, runs=runs)
        yield row(f"vislcg3, {name}, 1M cohorts", engine)
        ours = measure(*enrich, *tags, stdin=text, runs=runs)
        ratio = f"{engine.seconds / ours.seconds:.1f} times as fast as vislcg3"
        yield row(f"filter{' with fc' * bool(tags)}, 1M cohorts", ours, ratio)
    for tokens in (10, 20):
        yield row(
            f"filter, {tokens}M cohorts", measure(*enrich, stdin=grown(SPANISH_AMBIGUOUS, tokens * MILLION))
        )
    bare = measure(sys.executable, "-c", "import typer", runs=21)
    yield row("import typer", bare)
    start = measure(*enrich, stdin=grown(SPANISH_AMBIGUOUS, 1), runs=21)
    yield row(
        "filter, one sentence", start, f"{start.seconds / bare.seconds:.2f} times as long as the import"
    )


PARTS = {"harvest": harvesting, "filter": filtering, "scale": scaling}


@app.command(help=__doc__)
def speed(
    parts: Annotated[
        list[str] | None, typer.Argument(help=f"Any of {', '.join(PARTS)}. Default: all.")
    ] = None,
) -> None:
    for part in parts or ():
        check_choice("part", part, PARTS)
    rows = [measured for part in parts or PARTS for measured in PARTS[part]()]
    machine = f"{platform.machine()}, {available_cores()} cores, {psutil.virtual_memory().total >> 30} GB"
    print(f"{machine}, Python {platform.python_version()}")
    print(format_table(("run", "seconds", "cores busy", "peak MB", "ratio"), rows))


if __name__ == "__main__":
    run(app)
