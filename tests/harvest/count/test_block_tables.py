"""Forms, lemmas and compounds."""

import pytest

from harvest.build import harvest
from harvest.model.queries import Model
from tests.models import cohort, conllu, forms, model_of, visl
from tests.support import SHARED

SAW = cohort("saw", "saw N S", "see V IMPF")


def test_participle_subtypes_share_one_frequency(tmp_path):
    text = "".join(cohort("been", f"be V PCP2 {subtype}") for subtype in ("AKT", "PAS", "STA"))
    assert forms(model_of(tmp_path, text)) == {("been", "V PCP2"): 3}


def test_case_and_composition_do_not_make_a_new_form(tmp_path):
    model = model_of(
        tmp_path, "".join(cohort(form, f"{form} N S") for form in ("café", "Cafe\u0301", "CAFÉ"))
    )
    assert model.rows("FROM forms") == [("café", "café", "N", "N S", 3, 2)]


def test_a_lemma_sums_all_its_forms_and_hapaxes(tmp_path):
    model = model_of(
        tmp_path, cohort("cat", "cat N S") * 2 + cohort("cats", "cat N P") + cohort("cat", "cat V INF")
    )
    assert model.rows("FROM lemmas") == [("cat", "N", 3), ("cat", "V", 1)]


@pytest.mark.parametrize(
    ("ambiguous", "noun", "verb"),
    [("skip", 1, None), ("first", 3, None), ("split", 2, 1), ("weighted", 1.6, 1.4)],
)
def test_ambiguous_tokens_count_as_asked(tmp_path, ambiguous, noun, verb):
    text = SAW + cohort("saw", "saw <fc:10> N S", "see <fc:90> V IMPF") + cohort("saw", "saw N S")
    model = model_of(tmp_path, text, ambiguous=ambiguous)
    assert (forms(model)["saw", "N S"], forms(model).get(("saw", "V IMPF"))) == (noun, verb)
    assert (model.tokens, model.manifest.totals["ambiguous"]) == (3, 2)


def test_a_reading_with_two_functions_has_its_weight_once(tmp_path):
    text = cohort("saw", "saw <fc:50> N S @SUBJ>", "saw <fc:50> N S @<ACC", "see <fc:50> V IMPF")
    assert forms(model_of(tmp_path, text, ambiguous="weighted")) == {
        ("saw", "N S"): 0.5,
        ("saw", "V IMPF"): 0.5,
    }


def test_a_marked_reading_wins_and_a_removed_one_is_not_counted(tmp_path):
    text = (
        cohort("saw", "saw N S", "see V IMPF <Correct!>")
        + '"<saw>"\n\t"see" V IMPF SELECT:7\n;\t"saw" N S SELECT:7\n'
    )
    assert forms(model_of(tmp_path, text)) == {("saw", "V IMPF"): 2}


def test_unknown_words_and_bare_punctuation_count_toward_the_tokens_only(tmp_path):
    model = model_of(tmp_path, "cat [cat] N S #1->0\nzork [*zork] N S #2->1\n$. #3->0\n")
    assert forms(model) == {("cat", "N S"): 1}
    assert (model.tokens, model.manifest.totals["unknown"]) == (3, 1)


def test_an_unknown_tagset_takes_its_first_tag_as_the_part_of_speech(tmp_path):
    model = model_of(tmp_path, cohort("hus", "hus <x> subst nøyt ent") * 2)
    assert (model.tagset.name, model.rows("FROM lemmas")) == ("generic", [("hus", "subst", 2)])


@pytest.mark.parametrize(
    ("text", "compounds"),
    [
        (visl("stone stone N S @>N 2, age age N S @SUBJ> 0"), [("stone", "age", 1)]),
        (
            conllu("stone stone NOUN compound 3, old old ADJ amod 3, age age NOUN root 0"),
            [("stone", "age", 1)],
        ),
        (visl("dogs dog N P @<DAT 3, bones bone N P @<ACC 3, give give V PR 0"), []),
        (visl("dog's dog N S GEN @>N 2, bone bone N S NOM @SUBJ> 0"), []),
        (cohort("stone", "stone N S") + cohort("ages", "age N P"), [("stone", "age", 1)]),
        (cohort("stone", "stone N S") + "</s>\n" + cohort("ages", "age N P"), []),
        (visl("old=stone=age old=stone=age N S 0"), [("old stone", "age", 1)]),
        ('"<teapot>"\n  "pot" N Sg Nom\n    "tea" N Cmp\n', [("tea", "pot", 1)]),
        ("^points of view/point<n><pl># of view$", []),
    ],
)
def test_compounds(tmp_path, text, compounds):
    assert model_of(tmp_path, text).rows("FROM compounds") == compounds


@pytest.mark.needs("shared")
def test_a_token_has_the_same_key_in_the_cohort_and_apertium_formats(tmp_path):
    for ending in ("cg", "apertium"):
        harvest(SHARED / f"gold/english/train.gold.{ending}", tmp_path / ending)
    assert Model(tmp_path / "cg").rows("FROM forms") == Model(tmp_path / "apertium").rows("FROM forms")
