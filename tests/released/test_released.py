"""Models as released versions stored them, from `corpus.visl`. They are never written again."""

import shutil
from pathlib import Path

import pytest

import cgharvest
from harvest.model.manifest import FORMAT_VERSION
from tests.models import cohort

HERE = Path(__file__).parent
ROWS = {
    "forms": 12,
    "lemmas": 10,
    "compounds": 1,
    "depgrams": 8,
    "dep_classes": 8,
    "slots": 7,
    "examples": 3,
    "categories": 1,
    "labels": 18,
    "ngrams": 40,
}
TEXT = cohort("Cats", "cat N P") + cohort("saw", "saw N S", "see V IMPF")


@pytest.fixture(params=range(1, FORMAT_VERSION + 1))
def model(request):
    return cgharvest.Model(HERE / f"format-{request.param}")


def test_all_its_tables_open(model):
    assert model.tokens == 26
    assert {name: len(model.table(name)) for name in ROWS} == ROWS
    assert "cat" in cgharvest.Lexicogram(model, "see").to_text()


def test_it_gives_every_kind_of_tag(model):
    assert cgharvest.enrich(TEXT, model).splitlines()[3:] == [
        '\t"saw" <fr:40> <f:76923077> <b:115384615> <S:1> N S',
        '\t"see" <fr:60> <f:115384615> <b:192307692> '
        "<fSUBJ/H:62> <fSUBJ/A:38> <fACC/tool:59> <fACC/A:41> <fACC/H:0> V IMPF",
    ]
    assert cgharvest.enrich(TEXT, model, tags="fe,fc,function,valency").splitlines()[4] == (
        '\t"see" <fFUN/FS-STA:100> <vt> <fVAL/vt:80> <fe:57.8> <fc:88.6> V IMPF'
    )


def test_it_merges_with_a_copy_of_itself(model, tmp_path):
    cgharvest.merge([model, shutil.copytree(model, tmp_path / "copy")], tmp_path / "merged")
    assert cgharvest.Model(tmp_path / "merged").rows("FROM compounds") == [("stone", "saw", 2)]
