"""The forecast of the room that a harvest needs."""

import shutil

import pytest

from cgstream.errors import InputError
from harvest.model.publishing import workspace
from harvest.read.sources import TextSize
from harvest.read.tokens import SegmentCounts
from harvest.run.disk import watch_disk
from harvest.run.resuming import Done

MB = 1 << 20


def forecast(tmp_path, monkeypatch, free, *, is_exact=True):
    """Watch the first of ten blocks, each of which makes a megabyte of tables. Return the warnings."""
    usage = shutil.disk_usage(tmp_path)._replace(free=free)
    monkeypatch.setattr(shutil, "disk_usage", lambda _: usage)
    (tmp_path / "block").mkdir()
    (tmp_path / "block/forms.arrows").write_bytes(bytes(MB))
    block, said = Done(tmp_path / "block", [SegmentCounts("a", 2 * MB, 0, {})], is_reused=False), []
    with workspace(tmp_path / "model") as work:
        assert list(watch_disk([block], TextSize(20 * MB, is_exact), work, said.append)) == [block]
    return said


def test_enough_room_draws_no_warning(tmp_path, monkeypatch):
    assert forecast(tmp_path, monkeypatch, 21 * MB) == []


@pytest.mark.parametrize(("free", "is_exact"), [(15, True), (5, False)])
def test_a_harvest_that_may_not_fit_says_what_it_needs(tmp_path, monkeypatch, free, is_exact):
    (warning,) = forecast(tmp_path, monkeypatch, free * MB, is_exact=is_exact)
    assert f"may not fit: it needs about 20.0 MB there, and {free}.0 MB is free" in warning


def test_a_harvest_whose_blocks_cannot_fit_stops_after_the_first(tmp_path, monkeypatch):
    with pytest.raises(InputError, match="will not fit"):
        forecast(tmp_path, monkeypatch, 5 * MB)
