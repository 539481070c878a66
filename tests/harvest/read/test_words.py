"""Spellings and dialects that must come to one key."""

import pytest

from tests.models import conllu, model_of
from tests.support import write


def lemmas(model):
    return dict(model.rows("SELECT lemma, count FROM lemmas"))


def nouns(*words):
    return conllu(*(f"{word} {word} NOUN root 0" for word in words))


@pytest.mark.parametrize(
    ("words", "counts"),
    [
        ("İnsan insan Işık ışık", {"insan": 2, "ışık": 2}),
        ("I It it", {"i": 1, "it": 2}),
        ("'s ’s garden gar\xadden", {"'s": 2, "garden": 2}),
    ],
)
def test_one_word_has_one_key(tmp_path, words, counts):
    model = model_of(tmp_path, nouns(*words.split()))
    assert lemmas(model) == dict(model.rows("SELECT form, count FROM forms")) == counts


def test_the_lemmas_of_a_table_of_classes_fold_as_those_of_the_corpus(tmp_path):
    text = conllu("ışık ışık NOUN nsubj 2, yandı yan VERB root 0")
    model = model_of(tmp_path, text, classes=write(tmp_path / "classes.tsv", "Işık\tlight\n"))
    assert model.rows("SELECT dep, classes FROM dep_classes") == [("ışık", "light")]


@pytest.mark.parametrize(
    ("form", "written", "lemma"),
    [
        ("Speisen", "Speise|Speisen", "speise"),
        ("kirjakaupassa", "kirja|kauppa", "kirja|kauppa"),
        ("a|b", "a|b", "a|b"),
        ("She", "-PRON-", "she"),
        ("owls", "-", "owls"),
        ("—", "-", "-"),
    ],
)
def test_of_alternative_lemmas_the_first_counts_and_for_none_the_form(tmp_path, form, written, lemma):
    assert lemmas(model_of(tmp_path, conllu(f"{form} {written} X root 0"))) == {lemma: 1}


@pytest.mark.parametrize(
    "unit",
    [
        "^nets/net<n><pl>~2.25~$",
        "^nets/net~2.25~<n><pl>/net~3~<n><pl>$",
        "^nets/*nets/net~3~<n><pl>$",
        "^=nets/net<n><pl>$",
        "^nets/net<n><pl><f=3>$",
    ],
)
@pytest.mark.parametrize("ambiguous", ["skip", "split"])
def test_weights_marks_and_numeric_tags_are_no_part_of_a_key(tmp_path, unit, ambiguous):
    model = model_of(tmp_path, f"{unit}\n", ambiguous=ambiguous)
    assert model.rows("SELECT form, lemma, tags, count FROM forms") == [("nets", "net", "n pl", 1)]
