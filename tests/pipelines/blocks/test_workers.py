"""Tasks on blocks: here, in processes, and on a real Dask cluster."""

import os
import subprocess
import sys

import psutil
import pytest
from distributed import Client

import cgharvest
from cgstream.errors import InputError
from pipelines.blocks.workers import open_workers
from tests.models import contents
from tests.pipelines.transfer.samples import ENGLISH, TREEBANK
from tests.support import wait_until, write


def shout(block, folder):
    (folder / "loud").write_text(block.upper())
    return os.getpid()


def reused(folder, blocks, settings):
    with open_workers(folder, 1) as workers:
        done = list(workers.run(shout, blocks, settings))
    assert [(block.folder / "loud").read_text() for block in done] == [block.upper() for block in blocks]
    return [block.is_reused for block in done]


def test_a_block_is_reused_only_if_it_is_whole_and_nothing_that_it_depends_on_has_changed(tmp_path):
    settings = write(tmp_path / "settings", "old")
    assert reused(tmp_path, "ab", [settings]) == [False, False]
    assert reused(tmp_path, "cba", [settings]) == [False, True, True]
    next(path for path in tmp_path.glob("*/loud") if path.read_text() == "A").write_text("")
    assert reused(tmp_path, "ab", [settings]) == [False, True]
    assert reused(tmp_path, "ab", [write(settings, "new")]) == [False, False]


def test_a_script_needs_no_guard_and_its_death_ends_the_workers_and_their_programs(tmp_path):
    script = f"""
from pathlib import Path
from cgstream.programs.process import run_command
from pipelines.blocks.workers import open_workers
with open_workers(Path({str(tmp_path)!r}), 2) as workers:
    list(workers.run(lambda block, folder: run_command(["sleep", "100"]), "ab", ""))
"""
    with subprocess.Popen([sys.executable, write(tmp_path / "script.py", script)]) as process:
        children = psutil.Process(process.pid).children
        wait_until(lambda: [child.name() for child in children(recursive=True)].count("sleep") == 2)
        started = children(recursive=True)
        process.kill()
    _, alive = psutil.wait_procs(started, timeout=30)
    assert [child for child in alive if child.status() != psutil.STATUS_ZOMBIE] == []


@pytest.mark.needs("lt-proc", "apertium-eng-cat")
def test_a_cluster_names_the_worker_that_lacks_the_analyser_and_else_gives_the_local_model(tmp_path, cluster):
    (address, *_), corpus = cluster, write(tmp_path / "corpus", TREEBANK)
    options = {"analyser": [ENGLISH], "block_size": 300, "jobs": 1}
    with Client(address, set_as_default=False) as client:
        lacking, usual = min(client.nthreads()), os.environ["PATH"]
        client.run(lambda: os.environ.update(PATH=""), workers=[lacking])
        with pytest.raises(InputError, match=f"^lt-proc on the worker {lacking}: not found"):
            cgharvest.harvest(corpus, tmp_path / "remote", cluster=address, **options)
        client.run(lambda: os.environ.update(PATH=usual))
    assert cgharvest.harvest(corpus, tmp_path / "remote", cluster=address, **options).blocks > 1
    cgharvest.harvest(corpus, tmp_path / "local", **options)
    assert contents(tmp_path / "remote") == contents(tmp_path / "local")
