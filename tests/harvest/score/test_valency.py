"""Valency tags and the place feature."""

import pytest

from cgstream.errors import InputError
from harvest.score.classes import prepare_classes
from harvest.score.usage_rows import usage_rows
from harvest.score.valency import read_prepositions, valency_query
from tests.models import cohort, conllu, model_of, visl
from tests.support import run, write


def clause(verb, *rest):
    return ", ".join((f"ele ele PERS @SUBJ> 2, {verb} {verb} <mv> V PR 0", *rest))


def phrase(verb, preposition, noun):
    return clause(verb, f"{preposition} {preposition} PRP @<ADVL 2", f"{noun} {noun} N S @P< 3")


CORPUS = visl(
    *[clause("comer", "pão pão N S @<ACC 2")] * 7,
    clause("comer"),
    *[clause("dormir")] * 30,
    *[clause("queixar", "se se <refl> PERS @<ACC 2")] * 5,
    *[phrase("gostar", "de", "música")] * 6,
    *[clause("ver", "pão pão N S @<ACC 2")] * 4,
    *[clause("ser", "bom bom ADJ @<SC 2")] * 5,
    *["ele ele PERS @SUBJ> 2, pode poder <aux> V PR 0, dormir dormir <mv> V INF @ICL-AUX< 2"] * 5,
    *[clause("ter", "pão pão N S @<ACC 2", "sal sal N S @<ACC 3")] * 5,
    *[phrase(f"v{n}", "em", noun) for n in range(5) for noun in ("cidade", "inverno", "verdade")],
    *[phrase("ir", "para", noun) for noun in ("cidade", "inverno")],
    phrase("nevar", "durante", "inverno"),
)


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    return model_of(tmp_path_factory.mktemp("valency"), CORPUS)


def valency(model, lemma, prepositions=None):
    rows = model.rows(valency_query(model.tagset, prepositions))
    return {tag: tuple(numbers) for its_lemma, _, tag, *numbers in rows if its_lemma == lemma}


@pytest.mark.parametrize(
    ("lemma", "expected"),
    [
        pytest.param("comer", {"vt": (88, 7, 8)}, id="objects make a verb transitive"),
        pytest.param("dormir", {"vi": (100, 35, 35)}, id="subjects alone make it intransitive"),
        pytest.param("queixar", {"vr": (100, 5, 5)}, id="a reflexive is no object"),
        pytest.param("gostar", {"de^vp": (100, 6, 6), "vi": (100, 6, 6)}, id="a bound preposition"),
        pytest.param("ver", {}, id="four tokens are too few"),
        pytest.param("ser", {}, id="a copula is not intransitive"),
        pytest.param("poder", {}, id="nor is an auxiliary"),
        pytest.param("ter", {"vt": (100, 10, 5)}, id="conjuncts do not raise a share above 100"),
        pytest.param("cidade", {"TOP": (83, 5, 6)}, id="one is in a place and goes to it"),
        pytest.param("inverno", {}, id="a time is no place"),
        pytest.param("verdade", {}, id="nor is an idiom"),
    ],
)
def test_tags_come_with_percentage_evidence_and_tokens(model, lemma, expected):
    assert valency(model, lemma) == expected


def test_a_preposition_that_all_verbs_take_is_bound_to_none(tmp_path):
    sentences = [f"it it PRON nsubj 2, {v} {v} VERB root 0, in in ADP case 4, x x NOUN obl 2" for v in "abc"]
    assert valency(model_of(tmp_path, conllu(*sentences * 5)), "a") == {"vi": (100, 5, 5)}


def test_a_corpus_without_dependencies_has_no_valency(tmp_path):
    model = model_of(tmp_path, cohort("eat", "eat V PR") * 9)
    assert valency(model, "eat") == {}
    assert "no dep-grams" in run("cgharvest", "lexicon", "valency", model.path, status=1).stderr


def test_the_command_prints_a_sorted_table_with_the_users_prepositions(model, tmp_path):
    table = write(tmp_path / "p.csv", "Preposition;Sense\nEm;place\npara;direction\nd'entre;time\n")
    lines = run("cgharvest", "lexicon", "valency", model.path, "--prepositions", table).stdout.splitlines()
    assert lines[:3] == [
        "lemma\tpos\ttag\tpercent\tevidence\ttokens",
        "cidade\tN\tTOP\t83\t5\t6",
        "comer\tV\tvt\t88\t7\t8",
    ]
    assert "inverno\tN\tTOP\t71\t5\t7" in lines


@pytest.mark.parametrize(
    ("text", "error"), [("em\tplace\na\tgoal\n", ":2: unknown"), ("em\tplace\n", "both")]
)
def test_a_bad_table_of_prepositions_is_refused(tmp_path, text, error):
    with pytest.raises(InputError, match=error):
        read_prepositions(write(tmp_path / "p.tsv", text))


def test_the_index_rows_do_not_depend_on_the_number_of_threads(model):
    results = []
    prepare_classes(model.connection, model.tagset)
    for threads in (1, 4):
        model.connection.execute(f"SET threads = {threads}")
        results.append(sorted(model.rows(usage_rows(model.tagset))))
    assert results[0] == results[1]
    assert ("comer", "V\tvalency\tvt\t88") in results[0]
