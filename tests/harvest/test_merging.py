"""Merging models, and changing their settings."""

import pytest

from cgstream.errors import InputError
from cgstream.tagsets.editions import first_edition
from cgstream.tagsets.loading import load_tagset
from cgstream.tagsets.tagset import Tagset
from enrich.text import enrich
from harvest.merging import merge
from harvest.model.queries import Model
from tests.models import cohort, conllu, contents, forms, model_of
from tests.support import ROOT

CAT = cohort("cat", "cat N S")
SAMPLE = (ROOT / "data/corpora/sample/sample.visl").read_text(encoding="utf-8")


@pytest.mark.parametrize("ambiguous", ["skip", "split"])
def test_the_merge_of_the_parts_is_the_harvest_of_the_whole(tmp_path, ambiguous):
    sevenfold = "saw" + "".join(f" \t[saw] N {case}" for case in "ABCDEFG") + "\n</s>\n"
    sentences = [text + "</s>\n" + sevenfold for text in SAMPLE.split("</s>\n")[:-1]]
    parts = [model_of(tmp_path, "".join(sentences[n::3]), ambiguous=ambiguous) for n in range(3)]
    whole = model_of(tmp_path, "".join(sentences), ambiguous=ambiguous)
    merge(parts[:2], parts[0])
    merge([parts[2], parts[0]], tmp_path / "merged")
    assert contents(tmp_path / "merged") == contents(whole)
    assert (tmp_path / "merged/index.bin").read_bytes() == (whole.path / "index.bin").read_bytes()


@pytest.mark.parametrize(
    ("options", "difference"),
    [
        ({"tagset": "giella"}, "tagset.name is 'giella', but 'visl'"),
        ({"ambiguous": "first"}, "ambiguous is 'first', but 'skip'"),
        ({"min_count": 5}, "--min-count is 5, but 2"),
    ],
)
def test_models_that_differ_are_refused_with_the_difference(tmp_path, options, difference):
    with pytest.raises(InputError, match=difference):
        merge([model_of(tmp_path, CAT), model_of(tmp_path, CAT, **options)], tmp_path / "merged")


def test_a_model_named_twice_is_refused(tmp_path):
    model = model_of(tmp_path, CAT)
    with pytest.raises(InputError, match="named twice"):
        merge([model, model], tmp_path / "merged")


def test_a_threshold_changes_without_a_new_harvest(tmp_path):
    model = model_of(tmp_path, CAT)
    assert "<f:" not in enrich(CAT, model)
    merge([model], model, min_count=1)
    assert "<f:1000000000>" in enrich(CAT, model)


def released(name):
    return Tagset(first_edition(load_tagset(name).definition))


def test_turkic_keys_of_an_older_model_are_united_as_far_as_they_can_be(tmp_path):
    text = "".join(cohort(form, f"{form} n") for form in ("İnsan", "insan", "Işık", "ışık"))
    old, new = model_of(tmp_path, text, tagset=released("apertium")), model_of(tmp_path, text)
    with pytest.warns(UserWarning, match="its capital I became i, so those words stay apart"):
        assert merge([old, new], tmp_path / "merged").rules.folding == "turkic"
    assert forms(Model(tmp_path / "merged")) == {("insan", "n"): 4, ("ışık", "n"): 3, ("işık", "n"): 1}


def test_older_penn_tags_join_their_part_of_speech(tmp_path):
    text = conllu("cats cat NNS nsubj 2, ate eat VBD root 0")
    merge(
        [model_of(tmp_path, text, tagset=tagset) for tagset in (released("penn"), "penn")], tmp_path / "both"
    )
    rows = Model(tmp_path / "both").rows("SELECT dep_pos, head_pos, count, head_count FROM depgrams")
    assert rows == [("NN", "VB", 2, 2)]
