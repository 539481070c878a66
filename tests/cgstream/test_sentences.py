import pytest

from cgstream.reading import parse_document
from cgstream.sentences import sentences
from tests.cgstream.samples import forms


@pytest.mark.parametrize(
    "mark", ["<s id=1>", "</s>", "<ext n=1>", "<p>", "<ß>", "", "\n\n", "<STREAMCMD:FLUSH>"]
)
@pytest.mark.parametrize("token", ["{0} [{0}] N\n", '"<{0}>"\n\t"{0}" N\n'])
def test_markup_or_a_blank_line_ends_a_sentence(token, mark):
    text = token.format("a") + token.format("b") + mark + "\n" + token.format("c")
    assert forms(parse_document(text)) == ["a b", "c"]


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        ("a [a] N #1->2;b [b] V #2->0;c [c] N #1->0", ["a b", "c"]),
        ("a [a] N #1->2;b [b] V #3->0;c [c] N #2->0", ["a b", "c"]),
        ("a [a] N;$.;b [b] N;。 [。] PU;c [c] N;$,;d [d] N", ["a $.", "b 。", "c $, d"]),
        ("a [a] N #1->0;$. #2->1;b [b] N #3->1", ["a $. b"]),
        ("a [a] N #1->0;;<hi>;b [b] N #2->1", ["a b"]),
        ("a [a] N #1->0;$. #2->1;;b [b] N #3->0", ["a $.", "b"]),
        ("a [a] N #1->0;</s>;b [b] N #2->0", ["a", "b"]),
        ("a [a] N #1->2;$,;b [b] N #2->0", ["a $, b"]),
    ],
)
def test_token_numbers_overrule_one_weak_sign_but_not_two(lines, expected):
    assert forms(parse_document(lines.replace(";", "\n"), "visl")) == expected


def test_a_blank_line_inside_a_cohort_ends_nothing():
    assert forms(parse_document('"<a>"\n\n\t"a" N\n"<b>"\n\t"b" N\n')) == ["a b"]


def test_a_long_sentence_is_cut_and_loses_nothing():
    units = (piece.unit for piece in parse_document("a [a] N\n" * 5).pieces)
    assert [len(sentence) for sentence in sentences(units, max_length=2)] == [2, 2, 1]
