"""Classes by animacy, and models whose only classes come from pronouns."""

import warnings

import pytest

from enrich.text import enrich
from harvest.merging import merge
from harvest.model.coverage import classed_nouns
from harvest.model.index import Index
from tests.models import cohort, conllu, contents, model_of
from tests.support import run, write

SAY = cohort("say", "say VERB")
PRONOUNS = conllu("she she PRON nsubj 2, says say VERB root 0, tales tale NOUN obj 2") * 3


def saying(**animacies):
    sentences = (
        conllu(f"{noun} {noun} NOUN nsubj 2, says say VERB root 0").replace(
            "NOUN\t_\t_", f"NOUN\t_\tAnimacy={value}"
        )
        for noun, value in animacies.items()
    )
    return "".join(sentences)


def test_animacy_gives_classes_where_it_tells_humans_apart(tmp_path):
    model = model_of(tmp_path, saying(cook="Hum", dog="Nhum", law="Inan", sign="Inan"), weighting="count")
    assert "<fSUBJ/nonH:75> <fSUBJ/H:25> VERB" in enrich(SAY, model, tags="rel")
    assert "<fCLASS/H:100> NOUN" in enrich(cohort("cook", "cook NOUN"), model, tags="noun-class")


def test_animacy_that_joins_humans_and_animals_gives_none(tmp_path):
    model = model_of(tmp_path, saying(cook="Anim", dog="Anim", law="Inan", sign="Inan", book="Inan"))
    assert model.rows("FROM slots") == []


def test_a_table_comes_before_animacy(tmp_path):
    table = write(tmp_path / "classes.tsv", "dog\tA\n")
    model = model_of(tmp_path, saying(cook="Hum", dog="Nhum", law="Inan", cat="Anim"), classes=table)
    assert model.rows("SELECT class, tokens FROM slots") == [("A", 3), ("H", 3), ("nonH", 3)]
    assert classed_nouns(Index(model.path)) == 75


def test_a_merge_finds_the_humans_of_one_part_for_the_other(tmp_path):
    parts = saying(cook="Hum"), saying(law="Inan", sign="Inan")
    merge([model_of(tmp_path, part) for part in parts], tmp_path / "merged")
    assert contents(tmp_path / "merged") == contents(model_of(tmp_path, "".join(parts)))


def test_pronouns_alone_give_no_relational_tags_and_the_filter_says_why(tmp_path):
    model = model_of(tmp_path, PRONOUNS)
    done = run("enrich-cohorts", model.path, stdin=SAY)
    assert "<b:" in done.stdout
    assert "/H" not in done.stdout
    assert "only semantic classes come from pronouns, so it gives no relational tags" in done.stderr
    assert run("enrich-cohorts", model.path, "--tags", "fr,f,b", stdin=SAY).stderr == ""


def test_pronouns_count_once_a_noun_has_a_class(tmp_path):
    model = model_of(tmp_path, PRONOUNS, classes=write(tmp_path / "classes.tsv", "tale\tsem\n"))
    with warnings.catch_warnings(action="error"):
        assert "<fSUBJ/H:100> <fACC/sem:100> <fACC/H:0>" in enrich(SAY, model)


@pytest.mark.parametrize("kind", ["class", "role", "attachment", "valency", "noun-class", "smoothed", "pp"])
def test_an_opt_in_tag_without_data_is_named(tmp_path, kind):
    with pytest.warns(UserWarning, match=f"has no data for --tags {kind}"):
        assert enrich(SAY, model_of(tmp_path, SAY * 9), tags=kind) == SAY
