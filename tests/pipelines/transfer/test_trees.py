"""How a corpus's tree is carried over to cohorts, and which dep-grams come of it."""

import re

import pytest

from cgstream.tagsets.loading import load_tagset
from pipelines.transfer.trees import carry_tree
from pipelines.transfer.words import as_words, is_glued
from tests.pipelines.transfer.samples import aligned, strings, treebank

TAGSET = load_tagset("apertium")


def arcs(block, **options):
    """The lemma, function and head of each cohort. Heads count from 1, and 0 is none."""
    tree = carry_tree(block, TAGSET, (), **options)
    functions = [re.sub(r" <\S+>", "", tags) for tags in strings(tree.tags)]
    rows = zip(strings(block.cohorts.lemma), functions, tree.head, strict=True)
    return ", ".join(f"{lemma}{tags} {head + 1}" for lemma, tags, head in rows)


def test_a_joined_reading_is_taken_apart_for_the_tree():
    corpus = treebank("1-2 dalo, da dar VERB _ root 0, lo él PRON _ obj 1, ya ya ADV _ advmod 1")
    block = aligned(corpus, "^dalo/dar<vblex>+lo<prn>$ ^ya/ya<adv>$")
    assert arcs(as_words(block, TAGSET)) == "dar @root 0, lo @obj 1, ya @advmod 1"
    assert arcs(block) == "lo 1, ya @advmod 1"  # the pronoun is not the root


def test_a_multiword_takes_the_place_of_its_top_word_and_a_cut_word_gives_its_place_to_one_piece():
    corpus = treebank("ice ice NOUN _ compound 2, cream cream NOUN _ nsubj 3, re-melts x VERB _ root 0")
    block = aligned(corpus, "^ice cream/ice cream<n>$ ^re/re<pr>$^-/-<guio>$^melts/melt<vblex>$")
    assert arcs(block) == "ice cream @nsubj 4, re 4, - 4, melt @root 0"


@pytest.mark.parametrize(
    ("corpus", "expected"),
    [
        pytest.param(
            "look look VERB _ root 0, for for ADP _ case 3, maps map NOUN _ obl 1, keys key NOUN _ conj 3",
            "look# for @root 0, map @obj 1, key @conj 2",
            id="UD",
        ),
        pytest.param(
            "look look VERB _ ROOT 0, for for ADP _ prep 1, maps map NOUN _ pobj 2, keys key NOUN _ conj 3",
            "look# for @ROOT 0, map @obj 1, key @conj 2",
            id="spaCy",
        ),
        pytest.param(
            "look look VERB _ STA 0, for for ADP _ <PIV 1, maps map NOUN _ P< 2, keys key NOUN _ P< 3",
            "look# for @STA 0, map @obj 1, key @obj 1",
            id="CG",
        ),
        pytest.param(
            "look look VERB _ root 0, for for ADP _ prt 1, maps map NOUN _ nsubj 1, keys key NOUN _ obl 1",
            "look# for @root 0, map @nsubj 1, key @obl 1",
            id="a particle governs no noun",
        ),
    ],
)
def test_the_noun_of_a_preposition_that_is_part_of_the_verb_is_its_object(corpus, expected):
    block = aligned(treebank(corpus), "^look for/look<vblex># for$ ^maps/map<n>$ ^keys/key<n>$")
    assert arcs(block, for_depgrams=True) == expected


def test_a_multiword_preposition_hangs_on_its_noun_where_ud_has_it_as_a_phrase():
    corpus = treebank(
        "sit sit VERB _ root 0, in in ADP _ case 3, front front NOUN _ obl 1, of of ADP _ case 5, "
        "doors door NOUN _ nmod 3"
    )
    block = aligned(corpus, "^sit/sit<vblex>$ ^in front of/in front of<pr>$ ^doors/door<n>$")
    assert arcs(block, for_depgrams=True) == "sit @root 0, in front of @case 3, door @obl 1"


def test_the_corpus_fills_in_the_words_and_signs_that_the_analyser_lacks():
    corpus = treebank('" " PUNCT _ punct 3, Quokkas quokka NOUN _ nsubj 3, hop hop VERB _ root 0')
    block = as_words(aligned(corpus, '" ^Quokkas/*Quokkas$ ^hop/hop<vblex>$'), TAGSET)
    assert arcs(block) == '" @punct 3, quokka @nsubj 3, hop @root 0'
    assert [block.cohorts.shapes[shape].tags for shape in block.cohorts.shape] == [(), ("n",), ("vblex",)]


def test_words_are_glued_as_in_the_text_unless_they_are_respelt():
    corpus = treebank(
        "1-2 don't, do do AUX _ root 0, n't not PART _ dep 1, 3-4 del, de de ADP _ dep 1, el el DET _ dep 1, "
        "e-mail e-mail NOUN _ dep 1"
    )
    stream = "^don't/do<vbdo>+not<adv>$ ^del/de<pr>+el<det>$ ^e/e<n>$^-/-<guio>$^mail/mail<n>$"
    block = as_words(aligned(corpus, stream), TAGSET)
    pairs = zip(strings(block.cohorts.form), is_glued(block), strict=True)
    assert "".join(form + " " * (not glued) for form, glued in pairs) == "don't de el e-mail "


def test_a_multiword_starts_a_unit_of_the_bnc_although_its_top_word_is_a_later_one():
    corpus = treebank("of of PREP <mw-AV0> case 2, course course SUBST <mw> obl 3, go go VERB _ root 0")
    block = aligned(corpus, "^of course/of course<adv>$ ^go/go<vblex>$", "conllu", "bnc")
    assert strings(carry_tree(block, TAGSET, ()).tags)[0] == " <mark:UNIT_START> @obl"


@pytest.mark.parametrize(
    ("pos", "readings", "expected"),
    [
        pytest.param("PROPN", "worm<n><sg>", ["np"], id="a name that the analyser has as a noun"),
        pytest.param("NOUN", "Worm<np><cog>", ["n"], id="a noun that it has as a name"),
        pytest.param("ADJ", "worm<vblex><pp>", ["vblex pp"], id="other classes are the analyser's"),
        pytest.param("VERB", "worm<vblex><pp>/worm<vblex><past>", ["vblex pp"], id="doubt about inflection"),
        pytest.param("VERB", "worm<vblex>/worm<n>", ["vblex", "n"], id="doubt about the part of speech"),
    ],
)
def test_the_readings_that_a_word_has_in_depgrams(pos, readings, expected):
    cohorts = as_words(aligned(treebank(f"Worm worm {pos} _ root 0"), f"^Worm/{readings}$"), TAGSET).cohorts
    assert [" ".join(cohorts.shapes[shape].tags) for shape in cohorts.shape] == expected
