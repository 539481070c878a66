import pytest

from cgstream.tokens import fold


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
def test_words_are_compared_in_nfc_and_lower_case_with_single_spaces(text, key):
    assert fold(text) == key
