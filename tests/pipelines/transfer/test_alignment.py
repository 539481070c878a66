"""Which of a corpus's words each cohort spells, and how the tree is carried over."""

from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from cgstream.tagsets.loading import load_tagset
from pipelines.transfer.trees import as_cohorts, as_words
from tests.pipelines.transfer.samples import aligned, treebank


def plain(*sentences):
    return treebank(*(", ".join(f"{form} _ X _ dep 0" for form in s.split()) for s in sentences))


def links(corpus, forms):
    """Each cohort with its words."""
    sentences = aligned(corpus, " ".join(f"^{form}/x<n>$" for form in forms.split("|")))
    return "; ".join(
        f"{cohort.form}={' '.join(words[i].form for i in cohort.words)}"
        for words, cohorts in sentences
        for cohort in cohorts
    )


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


@given(st.lists(st.lists(st.text("abc", min_size=1, max_size=3), min_size=1), min_size=1), st.data())
def test_however_the_text_is_cut_an_aligned_cohort_spells_its_words(sentences, data):
    text = "".join(map("".join, sentences))
    cuts = sorted(data.draw(st.sets(st.integers(0, len(text)))) | {0, len(text)})
    forms = [text[start:end] for start, end in pairwise(cuts)]
    result = aligned(plain(*map(" ".join, sentences)), " ".join(f"^{form}/x<n>$" for form in forms))
    assert [cohort.form for sentence in result for cohort in sentence.cohorts] == forms
    for words, cohorts in result:
        for cohort in (cohort for cohort in cohorts if cohort.words):
            spelt = "".join(words[i].form for i in cohort.words)
            assert cohort.form in spelt if cohort.is_piece else cohort.form == spelt


def arcs(tokens):
    return [(t.readings[0].lemma, *(x for x in t.readings[0].tags if x[0] == "@"), t.head) for t in tokens]


def test_a_joined_reading_is_taken_apart_for_the_tree():
    corpus = treebank("1-2 dalo, da dar VERB _ root 0, lo él PRON _ obj 1, ya ya ADV _ advmod 1")
    (sentence,) = aligned(corpus, "^dalo/dar<vblex>+lo<prn>$ ^ya/ya<adv>$")
    tagset = load_tagset("apertium")
    assert arcs(as_words(sentence, tagset, frozenset())) == [
        ("dar", "@root", 0),
        ("lo", "@obj", 1),
        ("ya", "@advmod", 1),
    ]
    assert arcs(as_cohorts(sentence, tagset, frozenset()))[0] == ("lo", 1)  # the pronoun is not the root


def test_a_multiword_takes_the_place_of_its_top_word_and_a_cut_word_gives_its_place_to_one_piece():
    corpus = treebank("ice ice NOUN _ compound 2, cream cream NOUN _ nsubj 3, re-melts x VERB _ root 0")
    (sentence,) = aligned(corpus, "^ice cream/ice cream<n>$ ^re/re<pr>$^-/-<guio>$^melts/melt<vblex>$")
    assert arcs(as_cohorts(sentence, load_tagset("apertium"), frozenset())) == [
        ("ice cream", "@nsubj", 4),
        ("re", 4),
        ("-", 4),
        ("melt", "@root", 0),
    ]
