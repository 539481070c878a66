"""The time and memory that commands take."""

import os
import shlex
import shutil
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from threading import Event
from typing import NamedTuple

import psutil

from cgstream.errors import InputError


class Command(NamedTuple):
    words: list[str]
    stdin: Path | None


class Cost(NamedTuple):
    """Memory is the peak, summed over a command's processes."""

    seconds: float
    cores: float
    megabytes: float


def command(*words: object, stdin: Path | None = None) -> Command:
    return Command(list(map(str, words)), stdin)


def measure(*commands: Command, runs: int = 1) -> list[Cost]:
    """Return each command's median run. They take turns, so that a slow spell hits them all."""
    rounds = [[_measure_once(*each) for each in commands] for _ in range(runs)]
    return [sorted(costs)[runs // 2] for costs in zip(*rounds, strict=True)]


def measure_with_disk(measured: Command, folder: Path) -> tuple[Cost, int]:
    """Run once, and find the most bytes that it adds to a folder's disk. Nothing else may write there."""
    before, ended = shutil.disk_usage(folder).used, Event()
    with ThreadPoolExecutor(1) as watcher:
        peak = watcher.submit(_peak_use, folder, ended)
        try:
            cost = _measure_once(*measured)
        finally:
            ended.set()
    return cost, peak.result() - before


def _peak_use(folder: Path, ended: Event) -> int:
    peak = shutil.disk_usage(folder).used
    while not ended.wait(0.1):
        peak = max(peak, shutil.disk_usage(folder).used)
    return peak


def _measure_once(words: list[str], stdin: Path | None) -> Cost:
    before, start, ended = os.times(), time.perf_counter(), Event()
    with (stdin or Path(os.devnull)).open("rb") as file, ThreadPoolExecutor(1) as watcher:
        process = subprocess.Popen(words, stdin=file, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)
        peak = watcher.submit(_peak_memory, psutil.Process(process.pid), ended)
        try:
            said = process.communicate()[1].decode(errors="replace").strip()
        finally:
            ended.set()
        seconds, after = time.perf_counter() - start, os.times()
    if process.returncode:
        raise InputError(f"ended with status {process.returncode}: {said[-500:]}", shlex.join(words))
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
