"""Models as released versions stored them, from the corpora beside them. They are never written again."""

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


def test_a_model_with_classes_from_pronouns_alone_keeps_its_tags_and_warns():
    with pytest.warns(UserWarning, match="only semantic classes come from pronouns"):
        text = cgharvest.enrich(cohort("saw", "see V IMPF"), HERE / "format-1-pronouns")
    assert '"see" <fr:100> <f:333333333> <b:333333333> <fSUBJ/H:100> V IMPF' in text


@pytest.mark.filterwarnings("error")
def test_a_new_index_gives_the_tags_that_the_stored_one_lacks(tmp_path):
    old = HERE / "format-1"
    cgharvest.enrich(TEXT, old)
    with pytest.warns(UserWarning, match="too old for --tags noun-class. Run: cgharvest reindex"):
        assert cgharvest.enrich(TEXT, old, tags="noun-class") == TEXT
    cgharvest.merge([old], tmp_path / "new")
    assert '"cat" <fCLASS/A:100> <fCLASS/H:0> N P' in cgharvest.enrich(
        TEXT, tmp_path / "new", tags="noun-class"
    )
