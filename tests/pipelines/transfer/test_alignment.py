"""Which of a corpus's words each cohort spells, and which readings the grammar keeps."""

from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cgstream.formats.registry import APERTIUM
from pipelines.transfer.align.cohorts import parse_stream, read_cohorts
from tests.pipelines.transfer.samples import aligned, strings, treebank


def plain(*sentences):
    return treebank(*(", ".join(f"{form} _ X _ dep 0" for form in s.split()) for s in sentences))


def spelt_words(corpus, forms):
    """Each cohort with its words, and whether it is a piece of them."""
    words, cohorts, links = aligned(corpus, " ".join(f"^{form}/x<n>$" for form in forms))
    own = strings(words.spelling.form)
    rows = zip(strings(cohorts.form), *links, strict=True)
    return [(form, own[first : first + size], is_piece) for form, first, size, is_piece in rows]


def links(corpus, forms):
    return "; ".join(f"{form}={' '.join(words)}" for form, words, _ in spelt_words(corpus, forms.split("|")))


@pytest.mark.parametrize(
    ("words", "cohorts", "expected"),
    [
        pytest.param("of course", "of course", "of course=of course", id="the analyser's multiword"),
        pytest.param("do n't", "don't", "don't=do n't", id="the corpus's clitic"),
        pytest.param("Jo's", "Jo|'s", "Jo=Jo's; 's=Jo's", id="the analyser's clitic"),
        pytest.param("is n't it", "isn|'|t|it", "isn=; '=n't; t=n't; it=it", id="crossing cuts"),
        pytest.param('" a $ b', "a|b", "a=a; b=b", id="signs that are passed over"),
        pytest.param("a b", "a|.|b|.", "a=a; b=b", id="added full stops"),
        pytest.param("a 1st b c d", "a|first|b|c|d", "a=a; first=; b=b; c=c; d=d", id="a changed form"),
        pytest.param("a ξξ b c d", "a|b|c|d", "a=a; b=b; c=c; d=d", id="a dropped word"),
        pytest.param("Café l’ co\xadop", "cafe\u0301|l'|coop", "cafe\u0301=Café; l'=l’; coop=co\xadop"),
    ],
)
def test_cohorts_get_the_words_that_they_spell(words, cohorts, expected):
    assert links(plain(words), cohorts) == expected


def test_a_multiword_across_two_sentences_is_not_aligned():
    assert links(plain("come in", "front of us"), "come|in front of|us") == "come=come; in front of=; us=us"


@settings(max_examples=40, derandomize=True)
@given(st.lists(st.lists(st.text("abc", min_size=1, max_size=3), min_size=1), min_size=1), st.data())
def test_however_the_text_is_cut_an_aligned_cohort_spells_its_words(sentences, data):
    text = "".join(map("".join, sentences))
    cuts = sorted(data.draw(st.sets(st.integers(0, len(text)))) | {0, len(text)})
    forms = [text[start:end] for start, end in pairwise(cuts)]
    result = spelt_words(plain(*map(" ".join, sentences)), forms)
    assert [form for form, _, _ in result] == forms
    for form, words, is_piece in result:
        assert form in "".join(words) if is_piece else "".join(words) in (form, "")


def test_the_parts_of_a_contraction_pair_up_although_the_two_sides_spell_them_differently():
    corpus = treebank("1-2 del, de de ADP _ case 3, el el DET _ det 3, rey rey NOUN _ root 0")
    assert links(corpus, "de|l|rey") == "de=de; l=el; rey=rey"


@pytest.mark.parametrize(
    ("left", "kept"),
    [
        pytest.param("^a/a<n>$ ^b/b<v>$ ^c/c<v>$", "10 01 01", id="removed readings"),
        pytest.param("^a/a<n><@x>$ ^b/B<v>$ ^c/c<n>/c<v>$", "10 01 11", id="added tags, and a recased lemma"),
        pytest.param("^a/a<n>$ ^c/c<v>$", "10 11 01", id="a removed cohort"),
        pytest.param("^a/a<n>$ ^x/x<n>$ ^b/b<v>$ ^c/c<v>$", "10 01 01", id="an added cohort"),
        pytest.param("^a b/a b<n>$ ^c/c<v>$", "11 11 01", id="merged cohorts"),
        pytest.param("", "11 11 11", id="no cohort is left"),
    ],
)
def test_the_grammars_verdict_reaches_the_right_readings(left, kept):
    offered = parse_stream("^a/a<n>/a<v>$ ^b/b<n>/b<v>$ ^c/c<n>/c<v>$", APERTIUM)
    cohorts = read_cohorts(offered, parse_stream(left, APERTIUM))
    assert cohorts.is_kept.tolist() == [digit == "1" for digit in kept.replace(" ", "")]
