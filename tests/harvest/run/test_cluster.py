"""A harvest on a real Dask scheduler with two worker processes, on loopback."""

import gzip
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from cgstream.errors import InputError
from harvest.build import harvest
from tests.models import contents
from tests.support import ROOT, wait_until, write

SAMPLE = (ROOT / "data/corpora/sample/sample.visl").read_bytes()


def test_a_cluster_gives_the_local_model_also_when_a_worker_is_killed(tmp_path, cluster):
    address, workers = cluster
    paths = [write(tmp_path / "a.visl", SAMPLE * 2), write(tmp_path / "b.gz", gzip.compress(SAMPLE))]
    harvest(paths, tmp_path / "local")
    harvest(paths, tmp_path / "two", cluster=address, block_size="30K")
    assert contents(tmp_path / "two") == contents(tmp_path / "local")

    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(harvest, paths, tmp_path / "one", cluster=address, block_size="3K")
        wait_until(lambda: any(tmp_path.glob(".one.work/blocks/*")))
        workers[0].kill()
        counted = len(list(tmp_path.glob(".one.work/blocks/*")))
        assert counted < running.result().blocks
    assert contents(tmp_path / "one") == contents(tmp_path / "local")


def test_an_address_that_is_none_is_refused(tmp_path):
    with pytest.raises(InputError, match="no Dask scheduler"):
        harvest(write(tmp_path / "a.visl", SAMPLE), tmp_path / "model", cluster="nonsense://")


def test_without_dask_the_error_says_how_to_install_it(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r'clone of cgharvest, run: pip install "\.\[cluster\]"'):
        harvest(write(tmp_path / "a.visl", SAMPLE), tmp_path / "model", cluster="nonsense://")
