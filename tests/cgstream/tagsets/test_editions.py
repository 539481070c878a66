"""Shipped tagsets grow, and the models of earlier releases still merge."""

import hashlib
import json

import pytest

from cgstream.errors import InputError
from cgstream.tagsets.editions import first_edition
from cgstream.tagsets.loading import load_tagset
from harvest.merging import merge
from tests.models import cohort, model_of
from tests.support import ROOT, write

RELEASED = ROOT / "tests/released"
# The digest of each tagset as release 1.0.0 stored it.
DIGESTS = {
    "visl": "e05f01e0f74d",
    "apertium": "d6a780467f07",
    "giella": "11a4504882e7",
    "ud": "af7b9b3ab1c6",
    "bnc": "ce6371879c05",
    "generic": "2e7ee3ab843b",
}


@pytest.mark.parametrize("name", DIGESTS)
def test_every_change_to_a_shipped_tagset_is_listed_as_an_addition(name):
    stored = json.dumps(first_edition(load_tagset(name).definition), sort_keys=True)
    assert hashlib.sha256(stored.encode()).hexdigest()[:12] == DIGESTS[name]


@pytest.mark.parametrize("step", [1, -1])
def test_a_released_model_merges_with_a_new_one_under_the_new_edition(tmp_path, step):
    new = model_of(tmp_path, (RELEASED / "corpus.visl").read_bytes())
    merged = merge([RELEASED / "format-1", new][::step], tmp_path / "merged")
    assert (merged.tokens, merged.counting.tagset) == (
        52,
        load_tagset("visl").with_folding("standard").definition,
    )


def test_a_users_own_entry_still_makes_another_tagset(tmp_path):
    mine = write(tmp_path / "visl.toml", "extends = 'visl'\n[functions]\nsubject = ['@SS']\n")
    with pytest.raises(InputError, match=r"tagset\.functions\.subject is"):
        merge(
            [RELEASED / "format-1", model_of(tmp_path, cohort("a", "a N"), tagset=mine)], tmp_path / "merged"
        )
