import random
from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

from cgeval.alignment import align, counterparts, spelling
from cgeval.matching import Kind, find_matches
from cgstream.tokens import Token
from tests.cgeval.samples import read_whole


def tokens(forms):
    return [Token(form, ()) for form in forms]


def aligned(gold, test):
    return align(list(map(spelling, gold)), list(map(spelling, test)))


def links(gold, test):
    """The kind and sizes of each link, with one for each pair of equal tokens."""
    found = []
    for ours, theirs, kind in aligned(gold, test):
        found += (
            [SAME for _ in zip(ours, theirs, strict=True)]
            if kind is Kind.SAME
            else [(kind, len(ours), len(theirs))]
        )
    return found


SAME = (Kind.SAME, 1, 1)


@pytest.mark.parametrize(
    ("gold", "test", "expected"),
    [
        (["The", "Porto=Alegre"], ["the", "porto_alegre"], [SAME, SAME]),
        (["café", "$,"], ["cafe\u0301", ","], [SAME, SAME]),
        (["ad hoc", "fix"], ["ad", "hoc", "fix"], [(Kind.RETOKENIZED, 1, 2), SAME]),
        (["etc", ".", "so"], ["etc.", "so"], [(Kind.RETOKENIZED, 2, 1), SAME]),
        (["do", "n't"], ["don", "'t"], [(Kind.RETOKENIZED, 2, 2)]),
        (["a", "b", "c"], ["a", "c"], [SAME, (Kind.MISSING, 1, 0), SAME]),
        (["a", "c"], ["a", "b", "c"], [SAME, (Kind.EXTRA, 0, 1), SAME]),
        (["of", "the", "cat"], ["do", "cat"], [(Kind.MISMATCH, 2, 1), SAME]),
        (["=", "a"], ["_", "a"], [(Kind.MISMATCH, 1, 1), SAME]),
        (["a"], [], [(Kind.MISSING, 1, 0)]),
        ([], [], []),
    ],
)
def test_each_kind_of_difference_is_linked(gold, test, expected):
    assert links(gold, test) == expected


WORDS = st.lists(st.sampled_from(["a", "b", "ab", "A b", "c", ".", "="]), max_size=60)


@given(WORDS, WORDS)
def test_links_cover_both_sides_once_and_in_order(gold, test):
    found = aligned(gold, test)
    assert [i for link in found for i in link.gold] == list(range(len(gold)))
    assert [j for link in found for j in link.test] == list(range(len(test)))


def zipfian_text(length):
    words = [f"w{rank}." for rank in range(1, 500)]
    return random.Random(1).choices(words, [1 / rank for rank in range(1, 500)], k=length)


def test_alignment_recovers_from_a_lost_and_an_added_paragraph():
    gold = zipfian_text(5000)
    test = [*gold[:1000], *gold[1700:4000], *["new"] * 300, *gold[4000:]]
    assert Counter(links(gold, test)) == {SAME: 4300, (Kind.MISSING, 700, 0): 1, (Kind.EXTRA, 0, 300): 1}


class CountedWords(list):
    reads = 0

    def __getitem__(self, index):
        self.reads += 1
        return super().__getitem__(index)


def test_work_grows_in_step_with_the_text():
    def reads(length):
        text = zipfian_text(length)
        gold = CountedWords(text)
        find_matches(gold, [word for i, word in enumerate(text) if i % 50 and i * 5 // length != 2])
        return gold.reads

    assert reads(16000) < 10 * reads(2000)


def test_a_word_cut_differently_has_no_counterpart():
    test = tokens(["ad", "hoc", "Fix"])
    assert counterparts(tokens(["ad hoc", "fix"]), test) == [None, test[2]]


def test_sentence_ids_tell_which_of_two_equal_sentences_was_lost():
    first, second = (f"<s id={number}>\nyes [yes] IN\n</s>\n" for number in (1, 2))
    for test, kinds in [(first, [Kind.SAME, Kind.MISSING]), (second, [Kind.MISSING, Kind.SAME])]:
        ours, theirs = read_whole(first + second), read_whole(test)
        assert [link.kind for link in ours.align(theirs, meta=True)] == kinds
