"""The labels of spaCy's English models, TIGER's and UD's give the same dep-grams, with any shipped tagset."""

import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cgstream.tagsets.loading import load_tagset
from harvest.count.block_tables import count_tables
from harvest.model.settings import Counting
from harvest.read.blocks import Segment, read_window
from harvest.read.tokens import read_tokens
from tests.models import model_of

ENGLISH = {
    "eat eat VERB ROOT 0, in in ADP prep 1, parks park NOUN pobj 2": "park PRP-in eat",
    "huts hut NOUN ROOT 0, of of ADP prep 1, mud mud NOUN pobj 2, and and CCONJ cc 3, ice ice NOUN conj 3": (
        "mud PRP-of hut, ice PRP-of hut"
    ),
    "mice mouse NOUN nsubjpass 3, were be AUX auxpass 3, eaten eat VERB ROOT 0, by by ADP agent 3, "
    "cats cat NOUN pobj 4": "mouse ACC eat, cat SUBJ eat",
    "give give VERB ROOT 0, dogs dog NOUN dative 1, food food NOUN dobj 1, today today NOUN npadvmod 1": (
        "dog DAT give, food ACC give, today ADVL give"
    ),
    "cats cat NOUN nsubj 2, are be AUX ROOT 0, never never ADV neg 2, pets pet NOUN attr 2": (
        "cat SUBJ be, never ADVL be, pet SC be"
    ),
    "seem seem VERB ROOT 0, red red ADJ acomp 1": "red SC seem",
    "paint paint VERB ROOT 0, it it PRON dobj 1, red red ADJ oprd 1": "it ACC paint, red OC paint",
    "make make VERB ROOT 0, it it PRON nsubj 3, easy easy ADJ ccomp 1": "it ACC make, easy OC make",
    "make make VERB ROOT 0, sure sure ADJ ccomp 1": "sure SC make",
    "there there PRON expl 2, is be VERB ROOT 0, hope hope NOUN attr 2": "hope SUBJ be",
    "stay stay VERB ROOT 0, because because SCONJ prep 1, of of ADP pcomp 2, rain rain NOUN pobj 2": (
        "rain PRP-because_of stay"
    ),
    "run run VERB ROOT 0, out out ADV prep 1, of of ADP prep 2, salt salt NOUN pobj 3": "salt PRP-out_of run",
    "pet pet NOUN ROOT 0, such such ADJ amod 3, as as ADP prep 1, cat cat NOUN pobj 3": "cat PRP-such_as pet",
    "pets pet NOUN ROOT 0, including include VERB prep 1, cats cat NOUN pobj 2": "cat PRP-including pet",
    "Ann Ann PROPN compound 2, Lee Lee PROPN nsubj 3, sings sing VERB ROOT 0": "PROP SUBJ sing",
    "cook cook NOUN ROOT 0, who who PRON nsubj 3, came come VERB relcl 1": "cook SUBJ come",
}
UNIVERSAL = {
    "problem problem NOUN nsubj:outer 5, is be AUX cop 5, that that SCONJ mark 5, cats cat NOUN nsubj 5, "
    "eat eat VERB root 0, fish fish NOUN obj 5, daily daily ADV advmod 5": (
        "problem SUBJ be, cat SUBJ eat, fish ACC eat, daily ADVL eat"
    ),
    "now now ADV advmod 6, point point NOUN nsubj:outer 6, seems seem AUX cop 6, it it PRON nsubj 6, "
    "is be AUX cop 6, red red ADJ root 0": "now ADVL seem, point SUBJ seem, it SUBJ be, red SC be",
    "she she PRON nsubj 3, is be AUX cop 3, here here ADV root 0": "she SUBJ be, here ADVL be",
    "сказал сказать VERB root 0, что что SCONJ mark 4, он он PRON nsubj 4, прав правый ADJ ccomp 1": (
        "он SUBJ правый"
    ),
}
GERMAN = {
    "Kinder Kind NOUN sb 2, essen essen VERB ROOT 0, rote rot ADJ nk 4, Äpfel Apfel NOUN oa 2, "
    "im in ADP mo 2, Garten Garten NOUN nk 5": (
        "kind SUBJ essen, rot pre apfel, apfel ACC essen, garten PRP-in essen"
    ),
    "Kinder Kind NOUN sb 2, haben haben AUX ROOT 0, oft oft ADV mo 2, Brot Brot NOUN oa 7, "
    "und und CCONJ cd 4, Obst Obst NOUN cj 5, gegessen essen VERB|VerbForm=Part oc 2": (
        "kind SUBJ essen, oft ADVL essen, brot ACC essen, obst ACC essen"
    ),
    "Brot Brot NOUN sb 2, ist sein AUX ROOT 0, gegessen essen VERB|VerbForm=Part oc 4, "
    "worden werden AUX|VerbForm=Part oc 2": "brot ACC essen",
    "wird werden AUX ROOT 0, von von ADP sbp 4, Kindern Kind NOUN nk 2, "
    "gegessen essen VERB|VerbForm=Part oc 1": "kind SUBJ essen",
    "Kinder Kind NOUN sb 2, werden werden AUX ROOT 0, essen essen VERB oc 2": "kind SUBJ essen",
    "ich ich PRON sb 2, will wollen AUX ROOT 0, er er PRON sb 4, kommt kommen VERB|VerbForm=Fin oc 2": (
        "ich SUBJ wollen, er SUBJ kommen"
    ),
    "Herr Herr NOUN sb 3, Evans Evans PROPN nk 1, hilft helfen VERB ROOT 0, Kindern Kind NOUN da 3, "
    "Roms Rom PROPN ag 4": "herr SUBJ helfen, kind DAT helfen, PROP mod kind",
}
STTS = {
    "Brot Brot NN sb 2, wird werden VAFIN ROOT 0, im in APPRART mo 6, alten alt ADJA nk 5, "
    "Haus Haus NN nk 3, gegessen essen VVPP oc 2": "brot ACC essen, haus PRP-in essen, alt pre haus",
}
BNC = {
    "Of of PREP|PRF|<mw-AV0> prep 4, course course SUBST|NN1|<mw> pobj 1, dogs dog SUBST|NN2 nsubj 4, "
    "bark bark VERB|VVB ROOT 0": "dog SUBJ bark",
    "sit sit VERB|VVB ROOT 0, in in PREP|PRP|<mw-PRP> prep 1, front front SUBST|NN1|<mw> pobj 2, "
    "of of PREP|PRF|<mw> prep 3, 2 2 ADJ|CRD nummod 6, huts hut SUBST|NN2 pobj 4": (
        "hut PRP-in_front_of sit, NUM mod hut"
    ),
    "sit sit VERB|VVB root 0, in in PREP|PRP|<mw-PRP> case 3, front front SUBST|NN1|<mw> obl 1, "
    "of of PREP|PRF|<mw> case 5, huts hut SUBST|NN2 nmod 3": "hut PRP-in_front_of sit",
    "dogs dog SUBST|NN2 nsubj 3, not not ADV|XX0 neg 3, bark bark VERB|VVB ROOT 0": "dog SUBJ bark",
}
CASES = {"ud": ENGLISH | UNIVERSAL | GERMAN, "stts": STTS, "bnc": BNC}


def treebank(sentence):
    """CoNLL-U from `form lemma TAGS relation head, …`, with `|` before each feature."""
    lines = []
    for number, word in enumerate(sentence.split(", "), 1):
        form, lemma, tags, relation, head = word.split()
        pos, _, features = tags.partition("|")
        lines.append(f"{number}\t{form}\t{lemma}\t{pos}\t_\t{features or '_'}\t{head}\t{relation}\t_\t_\n")
    return "".join(lines) + "\n"


@pytest.mark.parametrize(
    ("tagset", "sentence", "expected"),
    [pytest.param(name, *case, id=case[1]) for name, cases in CASES.items() for case in cases.items()],
)
def test_a_parsers_labels_give_dep_grams(tagset, sentence, expected):
    found = counted(treebank(sentence), tagset)["depgrams"]
    assert {" ".join((row["dep"], row["relation"], row["head"])) for row in found} == set(
        expected.split(", ")
    )


def test_no_word_of_a_multiword_unit_is_part_of_a_compound():
    text = treebank("Of of PREP|PRF|<mw-AV0> _ _, course course SUBST|NN1|<mw> _ _, dogs dog SUBST|NN2 _ _")
    assert counted(text, "bnc")["compounds"] == []
    assert counted(text.replace("|<mw>", ""), "bnc")["compounds"] == [
        {"first": "course", "last": "dog", "count": 1}
    ]


def test_the_inflections_of_a_penn_tag_are_one_headword(tmp_path):
    text = treebank("cats cat NNS nsubj 2, ate eat VBD ROOT 0") + treebank(
        "cat cat NN nsubj 2, eats eat VBZ ROOT 0"
    )
    model = model_of(tmp_path, text, tagset="penn")
    assert model.rows("SELECT dep_pos, head_pos, count FROM depgrams") == [("NN", "VB", 2)]
    assert model.rows("SELECT tags FROM forms WHERE lemma = 'eat'") == [("VBD",), ("VBZ",)]


TAGS = ("SUBST", "VERB", "ADJ", "PREP", "PREP|<mw-PRP>", "ADV|<mw-AV0>", "SUBST|<mw>", "PREP|<mw>")
LABELS = (
    "prep pobj pcomp amod case cop nsubj nsubj:outer ccomp expl attr prt svp nk oc cd cj conj fixed relcl"
)
WORD = st.tuples(st.sampled_from(TAGS), st.sampled_from(LABELS.split()), st.integers(0, 6))


@settings(max_examples=25)
@given(st.lists(st.lists(WORD, min_size=1, max_size=6), min_size=20, max_size=20))
def test_any_graph_with_any_labels_keeps_each_depgram_within_its_sentence(sentences):
    text = "".join(
        treebank(
            "".join(f"w{n} w{n} {tags} {label} {head}, " for tags, label, head in words) + ". . STOP _ 0"
        )
        for n, words in enumerate(sentences)
    )
    for row in counted(text, "bnc")["depgrams"]:
        assert set(re.findall("w[0-9]+", f"{row['head']} {row['relation']}")) == {row["dep"]}


def counted(text, tagset):
    """The rows of each table of one block, which takes a fraction of the time of a whole model."""
    counting = Counting(load_tagset(tagset).definition)
    window = read_window(Segment("text", 0, len(text.encode()), text.encode()), "conllu")
    words, tokens, _ = read_tokens([window], "conllu", counting, None)
    return {name: table.to_pylist() for name, table in count_tables(words, tokens, counting).items()}
