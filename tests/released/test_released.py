"""Models as released versions stored them, from the corpora beside them. They are never written again."""

import shutil
from pathlib import Path

import pytest

import cgharvest
from harvest.model.index import Index
from harvest.model.manifest import FORMAT_VERSION
from harvest.model.settings import Rules
from tests.models import cohort, depgrams, forms, model_of

HERE = Path(__file__).parent
ROWS = {
    "forms": 12,
    "lemmas": 10,
    "compounds": 1,
    "depgrams": 8,
    "dep_classes": 8,
    "slots": 7,
    "categories": 1,
    "labels": 18,
    "ngrams": 40,
}
TRAINED = HERE / "format-1-trained"  # from trained.conllu, with weights and a concordance
TEXT = cohort("Cats", "cat N P") + cohort("saw", "saw N S", "see V IMPF")


@pytest.fixture(params=range(1, FORMAT_VERSION + 1))
def model(request):
    return cgharvest.Model(HERE / f"format-{request.param}")


def test_all_its_tables_open(model):
    assert model.tokens == 26
    assert {name: len(model.table(name)) for name in ROWS} == ROWS
    assert set(model.table("examples").id) == set(model.table("depgrams").example)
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


def test_a_trained_model_keeps_its_weights_its_concordance_and_its_folding(tmp_path):
    saw = cohort("saw", "saw NOUN", "see VERB")
    text = cohort("the", "the DET") + cohort("garden", "garden NOUN") + cohort("’s", "’s PART") + saw
    cgharvest.merge([TRAINED], tmp_path / "reindexed")
    for model in map(cgharvest.Model, (TRAINED, tmp_path / "reindexed")):
        assert model.manifest.rules == Index(model.path).rules == Rules("legacy", False, False, False)
        assert (len(model.table("weights")), len(model.table("concordance"))) == (216, 6)
        assert cgharvest.enrich(text + cohort(".", ". PUNCT"), model, tags="f,fc").splitlines()[3:9] == [
            '\t"garden" <f:55555556> <fc:100> NOUN',
            '"<’s>"',
            '\t"’s" <f:55555556> <fc:100> PART',
            '"<saw>"',
            '\t"saw" <f:111111111> <fc:96.9> NOUN',
            '\t"see" <f:111111111> <fc:3.1> VERB',
        ]


def test_a_merge_with_a_new_model_names_the_keys_that_stay_apart(tmp_path):
    new = model_of(tmp_path, (HERE / "trained.conllu").read_bytes(), examples=5, min_count=1)
    assert new.manifest.rules == Index(new.path).rules == Rules("standard", True, True, False)
    with pytest.warns(UserWarning, match="format-1-trained: the dep-grams of its particle verbs"):
        merged = cgharvest.merge([TRAINED, new], tmp_path / "merged")
    assert merged.rules == Rules("standard", False, False, False)
    assert {("saw", "ACC", "give"), ("saw", "ACC", "give up")} < depgrams(
        cgharvest.Model(tmp_path / "merged")
    )


@pytest.mark.filterwarnings("ignore:.*particle verbs")
def test_a_merge_with_a_new_model_folds_the_older_keys_again(tmp_path):
    new = model_of(tmp_path, (HERE / "trained.conllu").read_bytes(), examples=5, min_count=1)
    cgharvest.merge([TRAINED, new], tmp_path / "merged")
    merged = cgharvest.Model(tmp_path / "merged")
    assert forms(merged) == {key: 2 * count for key, count in forms(new).items()}
    assert (forms(merged)["garden", "NOUN"], forms(merged)["'s", "PART"]) == (4, 2)
    assert merged.rows("SELECT count, dep_count FROM depgrams WHERE dep = 'garden'") == [(2, 4)]
    assert merged.rows("SELECT DISTINCT form FROM ngrams WHERE tags = 'PART'") == [("'s",)]
