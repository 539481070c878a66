"""Particle verbs and pronouns as headwords."""

import pytest

from enrich.text import enrich
from harvest.merging import merge
from harvest.model.queries import Model
from tests.models import cohort, conllu, contents, depgrams, model_of, visl

GAVE_UP = "gave give VERB root 0, up up ADP compound:prt 1, sugar sugar NOUN obj 1"
SPLIT = "rufen rufen VERB root 0, Ärzte Arzt NOUN obj 1, an an ADP compound:prt 1"
JOINED = "Ärzte Arzt NOUN obj 2, angerufen anrufen VERB root 0"


def counts(model):
    return model.rows("SELECT dep, head, count, head_count FROM depgrams WHERE relation = 'ACC'")


def test_a_particle_verb_is_a_headword_while_lemmas_still_count_words(tmp_path):
    model = model_of(tmp_path, conllu(GAVE_UP, "gave give VERB root 0, alms alms NOUN obj 1"))
    assert counts(model) == [("alms", "give", 1, 2), ("sugar", "give up", 1, 1)]
    assert model.rows("FROM lemmas WHERE pos IN ('VERB', 'ADP')") == [("give", "VERB", 2), ("up", "ADP", 1)]
    assert model.rows("FROM particle_verbs") == [("give up", "VERB", "give", "up", 1, 0)]


@pytest.mark.parametrize(
    ("corpus", "expected"),
    [
        (conllu(SPLIT, JOINED), [("arzt", "anrufen", 2, 2)]),
        (conllu(SPLIT.replace("compound:prt", "svp")), [("arzt", "anrufen", 1, 1)]),
        (
            conllu("belt opbellen VERB root 0, Jan jan NOUN obj 1, op op ADP compound:prt 1"),
            [("jan", "opbellen", 1, 1)],
        ),
        (
            conllu("set set VERB root 0, up up ADP prt 1, it it PRON dobj 1", "upset upset VERB root 0"),
            [("it", "set up", 1, 1)],
        ),
        (
            visl("took take vblex 0, hats hat n @obj 1, off off adv @prt 1"),
            [("hat", "take# off", 1, 1)],
        ),
        (
            visl("gav give V 0, op op ADV @MV< 1, sukker sukker N @<ACC 1", "giv=op give=op V 0"),
            [("sukker", "give=op", 1, 2)],
        ),
    ],
    ids=["German", "TIGER", "Dutch lemma", "set up is not upset", "Apertium", "VISL multiword"],
)
def test_it_is_spelt_as_the_corpus_spells_the_two_together(tmp_path, corpus, expected):
    assert counts(model_of(tmp_path, corpus)) == expected


def test_the_spelling_is_the_same_for_blocks_and_for_a_merge(tmp_path):
    parts = conllu(*[SPLIT] * 20), conllu(*[JOINED] * 20)
    merge([model_of(tmp_path, part, examples=3) for part in parts], tmp_path / "merged")
    whole = model_of(tmp_path, "".join(parts), examples=3, block_size="1K")
    assert counts(whole) == [("arzt", "anrufen", 40, 40)]
    assert contents(whole) == contents(tmp_path / "merged")
    assert len(Model(tmp_path / "merged").table("concordance")) == 2


def test_a_verb_gets_the_shares_of_the_bare_verb_unless_its_reading_holds_the_particle(tmp_path):
    off = "took take V 0, hats hat N <clo> @<ACC 1, off off ADV @MV< 1"
    model = model_of(tmp_path, visl(*[off, "took take V 0, cooks cook N <Hprof> @<ACC 1"] * 3))
    text = cohort("took", "take V") + '"<took off>"\n\t"take off" V\n'
    assert enrich(text, model, tags="rel").splitlines()[1::2] == [
        '\t"take" <fACC/H:100> V',
        '\t"take off" <fACC/clo:100> <fACC/H:0> V',
    ]


def test_pronouns_that_share_one_lemma_keep_their_identity_and_class(tmp_path):
    model = model_of(
        tmp_path, visl(*(f"{form} prpers prn p3 @nsubj 2, hopes hope vblex 0" for form in ("She", "it")))
    )
    assert depgrams(model) == {("she", "SUBJ", "hope"), ("it", "SUBJ", "hope")}
    assert model.rows("SELECT dep, classes FROM dep_classes") == [("she", "H")]
    assert model.rows("FROM lemmas WHERE pos = 'prn'") == [("prpers", "prn", 2)]
