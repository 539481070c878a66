import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cgstream.columnar.folding import fold_all
from cgstream.folding import Folding, detect_folding, fold

WORDS = st.text("aIiİıé\u0301\u0307Σ'’‘$,- \xa0\xad\u200b\u200c\u2060\ufeff", max_size=6)


@pytest.mark.parametrize("folding", Folding)
@pytest.mark.parametrize(
    ("text", "key"),
    [
        ("CAFE\u0301", "café"),
        ("Қазақстан", "қазақстан"),
        ("ad\xa0 hoc", "ad hoc"),
        ("$,", ","),
        ("$", "$"),
        ("$5", "$5"),
        ("\xa0", " "),
    ],
)
def test_words_are_compared_in_nfc_and_lower_case_with_single_spaces(folding, text, key):
    assert folding.fold(text) == key


@pytest.mark.parametrize(
    ("text", "key"),
    [
        ("’s", "'s"),
        ("o‘zbek", "o'zbek"),
        ("gar\xadden", "garden"),
        ("\u200bgar\u2060den\ufeff", "garden"),
        ("\u200fשלום", "שלום"),
        ("cafe\xad\u0301", "café"),
    ],
)
def test_typography_makes_no_new_word_except_in_an_old_model(text, key):
    assert (fold(text), Folding.TURKIC.fold(text), Folding.LEGACY.fold(text)) == (key, key, text)


@pytest.mark.parametrize("word", ["می\u200cروم", "ශ්\u200dරී", "hawai\u02bbi", "мʼята"])
def test_a_character_that_a_language_spells_with_stays(word):
    assert fold(word) == word


def test_turkic_capitals_keep_or_lack_their_dot():
    words = ["İnsan", "I\u0307nsan", "insan", "Işık", "IŞIK", "ışık"]
    assert list(map(Folding.TURKIC.fold, words)) == ["insan"] * 3 + ["ışık"] * 3
    assert fold("I") == "i"


def test_an_old_key_can_be_folded_again():
    assert Folding.TURKIC.fold(Folding.LEGACY.fold("İzmir’de")) == "izmir'de"


@pytest.mark.parametrize(
    ("text", "folding"),
    [
        ("İnsan insan Işık ışık", Folding.TURKIC),
        ("Bakı qışda küləkli olur", Folding.TURKIC),
        ("I met Yıldırım in Diyarbakır", Folding.STANDARD),
        ("", Folding.STANDARD),
    ],
)
def test_turkic_casing_is_detected_from_common_words(text, folding):
    assert detect_folding(text.split()) is folding


@given(st.lists(WORDS, max_size=20), st.sampled_from(Folding))
def test_a_column_is_folded_as_its_words_are(words, folding):
    column = fold_all(pa.array(words, pa.string()), folding)
    assert column.strings().to_pylist() == list(map(folding.fold, words))
