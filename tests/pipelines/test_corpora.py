"""Corpora by name."""

import pytest

from cgstream.errors import InputError
from harvest.model.queries import Model
from pipelines.corpora import find_corpus
from tests.models import cohort
from tests.support import run, write

LIST = """
[old]
paths = 'old texts/*.cg'
encoding = 'latin-1'

[both]
include = ['old', 'new']
min_count = 1
"""


def test_one_name_harvests_several_corpora_each_in_its_own_encoding(tmp_path):
    cafe = cohort("café", "café N S")
    write(tmp_path / "old texts/a.cg", cafe.encode("latin-1"))
    write(tmp_path / "corpora/new/b.cg", cafe)
    corpora = write(tmp_path / "list.toml", LIST.replace("\n", "\r\n").encode("utf-16"))
    run("cgharvest", "harvest", "--corpus", "both", "--corpora", corpora, "--out", tmp_path / "model")
    model = Model(tmp_path / "model")
    assert (model.rows("FROM lemmas"), model.manifest.scoring.min_count) == ([("café", "N", 2)], 1)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("[a]\npath = ['x']", "Did you mean paths"),
        ("[a]\npaths = [1]", "must be a list of strings"),
        ("[a]\nmin_count = '2'", "must be a whole number"),
        ("a = 'x'", "must be a table"),
        ("[a]\ninclude = ['a']", "includes itself"),
        ("[a]\npaths = [x]", ":2: not valid TOML"),
        (
            "[a]\ninclude = ['b', 'c']\n[b]\npaths = 'x'\ntagset = 'ud'\n[c]\npaths = 'y'\ntagset = 'visl'",
            "differ",
        ),
    ],
)
def test_a_faulty_list_is_refused_with_the_cause(tmp_path, content, cause):
    with pytest.raises(InputError, match=cause):
        find_corpus("a", write(tmp_path / "list.toml", content))
