"""The files of a counted block."""

from harvest.build import Harvest
from harvest.model.publishing import workspace
from harvest.options import Options
from harvest.score.finishing import finish_model
from tests.models import contents
from tests.support import ROOT

SAMPLE = ROOT / "data/corpora/sample/sample.visl"


def test_the_blocks_of_a_large_corpus_take_less_room_and_give_the_same_model(tmp_path, monkeypatch):
    def block_bytes(out):
        job = Harvest(SAMPLE, Options(jobs=1))
        with workspace(out) as work:
            summary, sums = job.count(work)
            size = sum(path.stat().st_size for path in work.blocks.rglob("depgrams.arrows"))
            finish_model(work, sums, summary.manifest, job.resources)
        return size

    plain = block_bytes(tmp_path / "small")
    monkeypatch.setattr("harvest.build.LARGE_CORPUS", 0)
    assert block_bytes(tmp_path / "large") < 0.6 * plain
    assert contents(tmp_path / "large") == contents(tmp_path / "small")
