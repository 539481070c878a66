"""A harvest on a real Dask scheduler with two worker processes, on loopback."""

import gzip
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from cgstream.errors import InputError
from harvest.build import harvest
from harvest.run.cluster import cluster_executor
from tests.models import contents
from tests.support import ROOT, wait_until, write

SAMPLE = (ROOT / "data/corpora/sample/sample.visl").read_bytes()


def test_a_cluster_gives_the_local_model_and_says_what_happened_when_a_part_of_it_dies(
    tmp_path, cluster, monkeypatch
):
    def kill_during_harvest(process, name):
        with ThreadPoolExecutor(1) as pool:
            running = pool.submit(harvest, paths, tmp_path / name, cluster=address, block_size="3K")
            wait_until(lambda: any(tmp_path.glob(f".{name}.work/blocks/*")))
            process.kill()
            return running.result()

    address, workers, _ = cluster
    paths = [write(tmp_path / "a.visl", SAMPLE * 2), write(tmp_path / "b.gz", gzip.compress(SAMPLE))]
    harvest(paths, tmp_path / "local")
    harvest(paths, tmp_path / "two", cluster=address, block_size="30K")
    assert contents(tmp_path / "two") == contents(tmp_path / "local")

    with pytest.warns(UserWarning, match="this worker was lost. The others take over"):
        assert kill_during_harvest(workers[0], "one").reused_blocks == 0
    assert contents(tmp_path / "one") == contents(tmp_path / "local")

    monkeypatch.setattr("harvest.run.cluster._RESTART_SECONDS", 0)
    with pytest.raises(InputError, match="the last worker has died"):
        kill_during_harvest(workers[1], "none")


def test_the_death_of_the_scheduler_is_named(tmp_path, cluster):
    address, _, scheduler = cluster
    with cluster_executor(address, tmp_path) as executor:
        task = executor.submit(time.sleep, 100)
        scheduler.kill()
        with pytest.raises(InputError, match="the scheduler has died"):
            task.result()


def test_an_address_that_is_none_is_refused(tmp_path):
    with pytest.raises(InputError, match="no Dask scheduler"):
        harvest(write(tmp_path / "a.visl", SAMPLE), tmp_path / "model", cluster="nonsense://")


def test_without_dask_the_error_says_how_to_install_it(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r'clone of cgharvest, run: pip install "\.\[cluster\]"'):
        harvest(write(tmp_path / "a.visl", SAMPLE), tmp_path / "model", cluster="nonsense://")
