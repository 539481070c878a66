"""Dep-grams and their scores."""

import math
from collections import Counter

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from harvest.build import harvest
from harvest.model.queries import Model
from tests.models import cohort, conllu, depgrams, model_of, visl
from tests.support import SHARED

# A sentence the CG way, the UD way, and its dep-grams.
BOTH_WAYS = {
    "auxiliary chain": (
        "cats cat N @SUBJ> 2, may may V @FS-STA 0, have have V @ICL-AUX< 2, often often ADV @ADVL> 3, "
        "eaten eat V @ICL-AUX< 3, mice mouse N @<ACC 5",
        "cats cat NOUN nsubj 5, may may AUX aux 5, have have AUX aux 5, often often ADV advmod 5, "
        "eaten eat VERB root 0, mice mouse NOUN obj 5",
        "cat SUBJ eat, often ADVL eat, mouse ACC eat",
    ),
    "passive": (
        "mice mouse N @SUBJ> 2, were be V @FS-STA 0, eaten eat V PCP2 PAS @ICL-AUX< 2, by by PRP @<PASS 3, "
        "cats cat N @P< 4",
        "mice mouse NOUN nsubj:pass 3, were be AUX aux:pass 3, eaten eat VERB root 0, by by ADP case 5, "
        "cats cat NOUN obl:agent 3",
        "mouse ACC eat, cat SUBJ eat",
    ),
    "coordination": (
        "Ann Ann PROP @SUBJ> 2, buys buy V @FS-STA 0, red red ADJ @>N 6, and and KC @CO 3, "
        "ripe ripe ADJ @>N 3, "
        "pears pear N @<ACC 2, figs fig N @<ACC 6, nuts nut N @<ACC 7",
        "Ann Ann PROPN nsubj 2, buys buy VERB root 0, red red ADJ amod 6, and and CCONJ cc 5, "
        "ripe ripe ADJ conj 3, "
        "pears pear NOUN obj 2, figs fig NOUN conj 6, nuts nut NOUN conj 6",
        "PROP SUBJ buy, red pre pear, ripe pre pear, pear ACC buy, fig ACC buy, nut ACC buy",
    ),
    "preposition": (
        "live live V @FS-STA 0, in in PRP @<ADVL 1, huts hut N @P< 2, of of PRP @N< 3, mud mud N @P< 4, "
        "and and KC @CO 3, caves cave N @P< 3, on on PRP @<ADVL 2, 2 2 NUM @>N 10, hills hill N @P< 8",
        "live live VERB root 0, in in ADP case 3, huts hut NOUN obl 1, of of ADP case 5, "
        "mud mud NOUN nmod 3, "
        "and and CCONJ cc 7, caves cave NOUN conj 3, on on ADP case 10, 2 2 NUM nummod 10, "
        "hills hill NOUN conj 3",
        "hut PRP-in live, mud PRP-of hut, cave PRP-in live, hill PRP-on live, NUM mod hill",
    ),
    "multiword preposition": (
        "ir ir V @FS-STA 0, em=vez=de em=vez=de PRP @<ADVL 1, mim eu PERS @P< 2",
        "ir ir VERB root 0, em em ADP case 5, vez vez NOUN fixed 2, de de ADP fixed 2, mim eu PRON obl 1",
        "eu PRP-em_vez_de ir",
    ),
    "two prepositions, and an adverb on a noun": (
        "run run V @FS-STA 0, out=of out=of PRP @<ADVL 1, even even ADV @>N 4, salt salt N @P< 2",
        "run run VERB root 0, out out ADP case 5, of of ADP case 5, even even ADV advmod 5, "
        "salt salt NOUN obl 1",
        "salt PRP-out_of run, even ADVL salt",
    ),
    "auxiliary with a preposition": (
        "ela ela PERS @SUBJ> 2, está estar V @FS-STA 0, a a PRP @PRT-AUX< 2, ler ler V @ICL-AUX< 3",
        "ela ela PRON nsubj 4, está estar AUX aux 4, a a SCONJ mark 4, ler ler VERB root 0",
        "ela SUBJ ler",
    ),
    "copula": (
        "now now ADV @ADVL> 4, vinho vinho N @SUBJ> 4, tinto tinto ADJ @N< 2, is be V @FS-STA 0, "
        "very very ADV @>A 6, dear dear ADJ @<SC 4",
        "now now ADV advmod 6, vinho vinho NOUN nsubj 6, tinto tinto ADJ amod 2, is be AUX cop 6, "
        "very very ADV advmod 6, dear dear ADJ root 0",
        "now ADVL be, vinho SUBJ be, tinto post vinho, very ADVL dear, dear SC be",
    ),
    "complements": (
        "paint paint V @FS-STA 0, her she PERS @<DAT 1, doors door N @<ACC 1, red red ADJ @<OC 1",
        "paint paint VERB root 0, her she PRON iobj 1, doors door NOUN obj 1, red red ADJ xcomp 1",
        "she DAT paint, door ACC paint, red OC paint",
    ),
}


@pytest.mark.parametrize(("cg", "ud", "expected"), BOTH_WAYS.values(), ids=BOTH_WAYS)
def test_cg_and_ud_trees_give_the_same_depgrams(tmp_path, cg, ud, expected):
    pairs = {tuple(pair.split()) for pair in expected.split(", ")}
    assert depgrams(model_of(tmp_path, visl(cg))) == pairs
    assert depgrams(model_of(tmp_path, conllu(ud))) == pairs


def test_names_count_as_a_category_and_keep_their_class(tmp_path):
    text = "Peter “Peter” <hum> PROP @SUBJ #1->2\n"
    text += "ate “eat” V IMPF #2->0\napples “apple” <fruit> N P @ACC #6->2\n"
    rows = model_of(tmp_path, text).rows("SELECT dep, relation, head, classes FROM dep_classes")
    assert rows == [("PROP", "SUBJ", "eat", "H"), ("apple", "ACC", "eat", "fruit")]


def test_punctuation_self_loops_and_heads_outside_the_sentence_give_nothing(tmp_path):
    text = visl("a a N @SUBJ> 1, b b N @<ACC 9, go go V 0, ! ! PU @<ACC 3, c c N @<ACC 4", *["go go V 0"] * 6)
    assert depgrams(model_of(tmp_path, text)) == set()


def test_an_ambiguous_token_links_others_but_gives_no_depgram(tmp_path):
    text = (
        cohort("sit", "sit V INF #1->0")
        + cohort("on", "on PRP @<ADVL #2->1", "on ADV @<ADVL #2->1")
        + cohort("mats", "mat N P @P< #3->2")
        + cohort("saw", "saw N S @<ACC #4->1", "see V IMPF @<ACC #4->1")
    )
    assert depgrams(model_of(tmp_path, text)) == {("mat", "PRP-on", "sit")}


WORD = st.sampled_from(
    ["go N @SUBJ>", "go N @<ACC", "go V @ICL-AUX<", "go PRP @<ADVL", "go N @P<", "go ADJ @CJT"]
)


@settings(max_examples=10)
@given(
    st.lists(st.lists(st.tuples(WORD, st.integers(0, 5)), min_size=1, max_size=5), min_size=30, max_size=30)
)
def test_any_graph_gives_finite_scores(tmp_path_factory, sentences):
    text = visl("go go N @<ACC 0, go go N @SUBJ> 1, go go N @<ACC 2")
    text += visl(*(", ".join(f"go {word} {head}" for word, head in words) for words in sentences))
    scores = model_of(tmp_path_factory.mktemp("graphs"), text).rows(
        "SELECT strength, score, log_dice FROM depgrams"
    )
    assert scores
    assert all(math.isfinite(value) for row in scores for value in row)


def test_the_example_is_the_sentence_nearest_a_good_length_whatever_the_order(tmp_path):
    short = "Cats cat N @SUBJ> 2, sleep sleep V 0"
    good = "Old old ADJ @>N 2, cats cat N @SUBJ> 3, sleep sleep V 0" + ", on on ADV 0" * 7 + ", $. $. PU 0"
    for order in ((short, good), (good, short)):
        model = model_of(tmp_path, visl(*order))
        rows = model.rows(
            "SELECT text, dep_at, head_at FROM depgrams JOIN examples ON id = example WHERE dep = 'cat'"
        )
        assert rows == [("Old cats sleep" + " on" * 7 + " .", 1, 2)]


@pytest.mark.needs("shared")
@pytest.mark.parametrize(
    "name", ["portuguese-bosque/bosque.visl", "english-ewt/train.conllu.gz", "north-sami/parsed.cg"]
)
def test_stored_scores_agree_with_a_plain_computation(tmp_path, name):
    harvest(SHARED / "corpora" / name, tmp_path / "model")
    model = Model(tmp_path / "model")
    p = Counter()
    for table in ("forms", "categories", "particle_verbs"):
        for lemma, pos, count in model.rows(f"SELECT lemma, pos, count FROM {table}"):
            p[lemma, pos] += count / model.tokens
    rows = model.rows(
        "SELECT dep, dep_pos, relation, head, head_pos, count, strength, score, log_dice FROM depgrams"
    )
    as_dep, as_head = Counter(), Counter()
    for row in rows:
        as_dep[row[:3]] += row[5]
        as_head[row[2:5]] += row[5]
    assert len(rows) > 10_000
    for row in rows:
        strength = 0.5 * math.log2((row[5] / model.tokens) ** 2 / (p[row[:2]] * p[row[3:5]]))
        log_dice = 14 + math.log2(2 * row[5] / (as_dep[row[:3]] + as_head[row[2:5]]))
        assert math.dist(row[6:], (strength, max(0, 10 + strength), log_dice)) < 1e-9
