"""The numbers in the tags."""

import pytest

from cgstream.errors import InputError
from enrich.tags.tagger import scaled
from enrich.text import enrich
from harvest.build import harvest
from tests.models import cohort, model_of, visl
from tests.support import SHARED


def tags(model, form, *readings, **options):
    """What the filter adds to each reading."""
    lines = enrich(cohort(form, *readings), model, **options).splitlines()[1:]
    return [" ".join(tag for tag in line.split() if tag.startswith("<")) for line in lines]


@pytest.mark.parametrize(
    ("counts", "shares"),
    [((190, 3), (98, 2)), ((285, 99_024), (0, 100)), ((1684, 216, 7073), (19, 2, 79)), ((2, 14), (13, 88))],
)
def test_relative_frequencies_of_the_papers_example_5_come_out_of_counts(tmp_path, counts, shares):
    readings = [f"w {pos}" for pos in ("KS", "ADV", "PRP")[: len(counts)]]
    model = model_of(tmp_path, "".join(cohort("w", r) * n for r, n in zip(readings, counts, strict=True)))
    assert tags(model, "w", *readings, tags="fr") == [f"<fr:{share}>" for share in shares]


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    text = cohort("been", "be V PCP2 AKT") * 3 + cohort("ages", "age N P") * 2 + cohort("ages", "age V PR")
    text += cohort("aged", "age V IMPF")
    text += "".join(
        cohort(lemma, f"{lemma} N S") + "</s>\n" for lemma in ("stone=age", "ice=age", "iron=age")
    )
    return model_of(tmp_path_factory.mktemp("tags"), text.replace("N P\n", "N P\n</s>\n"))


def test_readings_with_one_tag_string_all_get_100(model):
    readings = [f"be V PCP2 {subtype}" for subtype in ("AKT", "PAS", "STA")]
    assert tags(model, "Been", *readings) == ["<fr:100> <f:300000000> <b:300000000>"] * 3


def test_a_hapax_is_unseen_but_counts_toward_its_lemma_and_compounds(model):
    assert tags(model, "ages", "age N P", "age V PR") == [
        "<fr:100> <f:200000000> <b:200000000> <S:3>",
        "<b:200000000>",
    ]


def test_an_unseen_word_gets_100_only_when_it_has_one_tag_string(model):
    assert tags(model, "zap", "zap V PR") == ["<fr:100>"]
    assert tags(model, "zap", "zap V PR", "zap N S") == ["", ""]


def test_zeros_stand_for_absent_tags_except_on_unknown_words(model):
    zeros = "<fr:0> <f:0> <b:0>"
    assert tags(model, "zap", "zap V PR", "zap N S", "*zap N P", zeros=True) == [zeros, f"{zeros} <S:0>", ""]


def test_an_unknown_kind_of_tag_is_refused(model):
    with pytest.raises(InputError, match="Did you mean rel"):
        tags(model, "ages", "age N P", tags="fr,rels")


def test_rounding_is_half_up_and_exact_for_huge_counts():
    assert [scaled(count, 2 * 10**9, 10**9) for count in (0, 1, 3, 2 * 10**9 - 1)] == [0, 1, 2, 10**9]


def eating(objects):
    return visl(*(f"eat eat V INF 0, x {noun} N S @<ACC 1" for noun in objects))


WORKED_EXAMPLE = eating(["apple <fruit>"] * 8 + ["mouse <Azo>"] * 2) + visl(
    *["eat eat V INF 0"] * 22, *["x apple <fruit> N S 0"] * 8, *["x mouse <Azo> N S 0"] * 6
)


@pytest.mark.parametrize(
    ("weighting", "expected"),
    [
        ("score", "<fACC/fruit:59> <fACC/A:41> <fACC/H:0>"),
        ("count", "<fACC/fruit:80> <fACC/A:20> <fACC/H:0>"),
    ],
)
def test_relational_tags_of_the_worked_example(tmp_path, weighting, expected):
    model = model_of(tmp_path, WORKED_EXAMPLE, weighting=weighting)
    assert model.rows("SELECT dep, strength, score FROM depgrams") == [("apple", -1.5, 8.5), ("mouse", -3, 7)]
    assert tags(model, "eat", "eat V INF", "eat N S", tags="rel") == [expected, ""]


@pytest.mark.parametrize(
    ("objects", "expected"),
    [
        (["fig <fruit>"] * 2 + ["it"] * 5, ""),
        (["egg <food> <Azo>"] * 3, "<fACC/A:50> <fACC/food:50> <fACC/H:0>"),
        (["fig <fruit>"] * 60 + ["cat <Azo>", "cook <Hprof>"], "<fACC/fruit:97> <fACC/H:2>"),
    ],
    ids=["too few classed tokens", "two classes on a token", "small shares go except H"],
)
def test_relational_shares(tmp_path, objects, expected):
    assert tags(model_of(tmp_path, eating(objects), weighting="count"), "eat", "eat V INF", tags="rel") == [
        expected
    ]


def test_adjectives_and_multiword_prepositions_get_names_that_cg3_can_compare(tmp_path):
    sentence = "ir ir V INF 0, em=vez=de em=vez=de PRP @<ADVL 1, pai pai <Hfam> N S @P< 2, bom bom ADJ @N< 3"
    model = model_of(tmp_path, visl(sentence) * 3)
    assert tags(model, "ir", "ir V INF", tags="rel") == ["<fPRP-em_vez_de/H:100>"]
    assert tags(model, "bom", "bom ADJ", tags="rel") == ["<fpost/H:100>"]


@pytest.mark.needs("shared")
def test_frequencies_in_real_treebanks(tmp_path):
    harvest(SHARED / "corpora/portuguese-bosque/bosque.visl", tmp_path / "bosque")
    assert tags(tmp_path / "bosque", "como", "como PRP", "como ADV", "como KS", tags="fr,f") == [
        "<fr:64> <f:2006409>",
        "<fr:33> <f:1018177>",
        "<fr:3> <f:89839>",
    ]
    harvest(SHARED / "corpora/english-ewt/train.conllu.gz", tmp_path / "ewt")
    readings = "cost NOUN Number=Plur", "cost VERB Mood=Ind Number=Sing Person=3 Tense=Pres VerbForm=Fin"
    assert tags(tmp_path / "ewt", "costs", *readings, tags="f") == ["<f:53769>", "<f:19553>"]
