"""Merging models, and changing their settings."""

import pytest

from cgstream.errors import InputError
from enrich.text import enrich
from harvest.merging import merge
from tests.models import cohort, contents, model_of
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
