"""The labels of spaCy's English models give the dep-grams that UD's do."""

import pytest

from tests.models import conllu, depgrams, model_of

SENTENCES = {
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
}


@pytest.mark.parametrize(("sentence", "expected"), SENTENCES.items(), ids=SENTENCES.values())
def test_spacys_labels_give_dep_grams(tmp_path, sentence, expected):
    assert depgrams(model_of(tmp_path, conllu(sentence))) == {tuple(e.split()) for e in expected.split(", ")}
