"""Speed and memory, side by side with what they are held against. Run it on an idle machine."""

import os
import platform
import shutil
import subprocess
import sys
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from threading import Event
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
from cgstream.commandline.console import available_cores, format_table, run, warn
from cgstream.commandline.options import new_app
from cgstream.errors import check_choice

SCRIPTS = Path(sys.executable).parent
MILLION = 10**6
JOBS = 2

app = new_app()


class Command(NamedTuple):
    words: list[str]
    stdin: Path | None


class Cost(NamedTuple):
    """Memory is the peak, summed over a command's processes."""

    seconds: float
    cores: float
    megabytes: float


Row = tuple[str, float, float, int, str]


def command(*words: object, stdin: Path | None = None) -> Command:
    return Command(list(map(str, words)), stdin)


def measure(*commands: Command, runs: int = 1) -> list[Cost]:
    """Each command's run with the median wall time. They take turns, so that a slow spell hits them all."""
    rounds = [[_measure_once(*each) for each in commands] for _ in range(runs)]
    return [sorted(costs)[runs // 2] for costs in zip(*rounds, strict=True)]


def _measure_once(words: list[str], stdin: Path | None) -> Cost:
    before, start, ended = os.times(), time.perf_counter(), Event()
    with (stdin or Path(os.devnull)).open("rb") as file, ThreadPoolExecutor(1) as watcher:
        process = subprocess.Popen(words, stdin=file, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        peak = watcher.submit(_peak_memory, psutil.Process(process.pid), ended)
        try:
            process.wait()
        finally:
            ended.set()
        seconds, after = time.perf_counter() - start, os.times()
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, words)
    busy = after.children_user + after.children_system - before.children_user - before.children_system
    return Cost(seconds, busy / seconds, peak.result() / 2**20)


def _peak_memory(process: psutil.Process, ended: Event) -> int:
    """Sampled 50 times a second. Children are looked for less often, since that reads all processes."""
    peak, samples, family = 0, 0, [process]
    while not ended.wait(0.02):
        with suppress(psutil.Error):
            family = family if samples % 25 else [process, *process.children(recursive=True)]
            peak = max(peak, sum(member.memory_info().rss for member in family))
        samples += 1
    return peak


def harvest(corpus: Path, *options: str) -> Command:
    program = SCRIPTS / "cgharvest"
    return command(program, "harvest", corpus, "--out", model_of(corpus), "--jobs", JOBS, *options)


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
    baseline = command("mawk", "-f", SHARED / "bench/baseline.awk", visl)
    awk, ours, *costs = measure(baseline, *map(harvest, (visl, *others.values())), runs=3)
    yield row("baseline.awk, 10M VISL", awk)
    yield row("harvest, 10M VISL", ours, f"{awk.seconds / ours.seconds:.1f} times as fast as awk")
    for name, cost in zip(others, costs, strict=True):
        yield row(f"harvest, 10M {name}", cost, f"{cost.seconds / ours.seconds:.2f} times as long as VISL")


def scaling() -> Iterator[Row]:
    small, large = (grown(BOSQUE, tokens * MILLION) for tokens in (10, 100))
    first, second = measure(harvest(small, "--memory", "2G"), harvest(large, "--memory", "2G"), runs=3)
    shutil.rmtree(model_of(large))
    yield row("harvest, 10M VISL, --memory 2G", first)
    yield row(
        "harvest, 100M VISL, --memory 2G", second, f"{second.seconds / first.seconds:.1f} times as long"
    )


def filtering() -> Iterator[Row]:
    text, corpus = grown(SPANISH_AMBIGUOUS, MILLION), grown(SPANISH_GOLD, 10 * MILLION)
    if not model_of(corpus).exists():
        measure(harvest(corpus))
    enrich = (SCRIPTS / "enrich-cohorts", model_of(corpus))
    grammar = WORK / "one-rule.cg3"
    grammar.write_text("DELIMITERS = sent ;\nSELECT (n) IF (-1 (det)) ;\n", encoding="utf-8")
    default_tags = {
        "filter": command(*enrich, stdin=text),
        "filter in a pipe": command("sh", "-c", 'cat | "$@" | cat', "sh", *enrich, stdin=text),
    }
    with_context = {"filter with fc": command(*enrich, "--tags", "fr,f,b,S,rel,fc", stdin=text)}
    for name, rules, filters, runs in (
        ("one rule", grammar, default_tags, 9),
        ("Spanish grammar", GRAMMARS["spanish"], with_context, 1),
    ):
        engine, *costs = measure(command("vislcg3", "-g", rules, stdin=text), *filters.values(), runs=runs)
        yield row(f"vislcg3, {name}, 1M cohorts", engine)
        for ours, cost in zip(filters, costs, strict=True):
            ratio = f"{engine.seconds / cost.seconds:.1f} times as fast as vislcg3"
            yield row(f"{ours}, 1M cohorts", cost, ratio)
    for tokens in (10, 20):
        (cost,) = measure(command(*enrich, stdin=grown(SPANISH_AMBIGUOUS, tokens * MILLION)))
        yield row(f"filter, {tokens}M cohorts", cost)
    sentence = command(*enrich, stdin=grown(SPANISH_AMBIGUOUS, 1))
    bare, start = measure(command(sys.executable, "-c", "import typer"), sentence, runs=21)
    yield row("import typer", bare)
    yield row(
        "filter, one sentence", start, f"{start.seconds / bare.seconds:.2f} times as long as the import"
    )


BENCHMARKS = {"harvest": harvesting, "filter": filtering, "scale": scaling}


@app.command(help=__doc__)
def speed(
    parts: Annotated[
        list[str] | None, typer.Argument(help=f"Any of {', '.join(BENCHMARKS)}. Default: all.")
    ] = None,
) -> None:
    for part in parts or ():
        check_choice("part", part, BENCHMARKS)
    rows = [measured for part in parts or BENCHMARKS for measured in BENCHMARKS[part]()]
    machine = f"{platform.machine()}, {available_cores()} cores, {psutil.virtual_memory().total >> 30} GB"
    print(f"{machine}, Python {platform.python_version()}")
    print(format_table(("run", "seconds", "cores busy", "peak MB", "ratio"), rows))


if __name__ == "__main__":
    run(app)
