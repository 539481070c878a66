"""Relative pronouns count as their antecedents."""

import pytest

from tests.models import cohort, conllu, depgrams, model_of, visl


def ud(sentence):
    """CoNLL-U in which the part of speech REL stands for a pronoun with PronType=Rel."""
    return conllu(sentence).replace("REL\t_\t_", "PRON\t_\tPronType=Int,Rel")


BOTH_WAYS = {
    "object": (
        "cake cake N @NPHR 0, that that <rel> INDP @ACC> 4, she she PERS @SUBJ> 4, ate eat V @FS-N< 1",
        "cake cake NOUN root 0, that that REL obj 4, she she PRON nsubj 4, ate eat VERB acl:relcl 1",
        "cake ACC eat, she SUBJ eat",
    ),
    "subject of a passive, and a name": (
        "Ann Ann PROP @NPHR 0, who who <rel> INDP @SUBJ> 3, was be V @FS-N<PRED 1, "
        "seen see V PAS @ICL-AUX< 3",
        "Ann Ann PROPN root 0, who who REL nsubj:pass 4, was be AUX aux:pass 4, seen see VERB acl 1",
        "PROP ACC see",
    ),
    "preposition": (
        "hut hut N @NPHR 0, in in PRP @ADVL> 4, which which <rel> INDP @P< 2, live live V @FS-N< 1",
        "hut hut NOUN root 0, in in ADP case 3, which which REL obl 4, live live VERB acl:relcl 1",
        "hut PRP-in live",
    ),
    "embedded verb": (
        "cake cake N @NPHR 0, that that <rel> INDP @ACC> 4, tried try <mv> V @FS-N< 1, eat eat V @ICL-<ACC 3",
        "cake cake NOUN root 0, that that REL obj 4, tried try VERB acl:relcl 1, eat eat VERB xcomp 3",
        "cake ACC eat",
    ),
    "two clauses": (
        "cat cat N @NPHR 0, that that <rel> INDP @SUBJ> 3, came come V @FS-N< 1, "
        "that that <rel> INDP @SUBJ> 5, went go V @FS-N< 3",
        "cat cat NOUN root 0, that that REL nsubj 3, came come VERB acl:relcl 1, "
        "that that REL nsubj 5, went go VERB conj 3",
        "cat SUBJ come, cat SUBJ go",
    ),
    "a clause without an antecedent inside one that has": (
        "cook cook N @NPHR 0, that that <rel> INDP @SUBJ> 3, knows know <mv> V @FS-N< 1, "
        "who who <rel> INDP @SUBJ> 5, came come V @FS-<ACC 3",
        "cook cook NOUN root 0, that that REL nsubj 3, knows know VERB acl:relcl 1, "
        "who who REL nsubj 5, came come VERB ccomp 3",
        "cook SUBJ know, who SUBJ come",
    ),
}


@pytest.mark.parametrize(("cg", "tree", "expected"), BOTH_WAYS.values(), ids=BOTH_WAYS)
def test_the_antecedent_takes_the_pronouns_place(tmp_path, cg, tree, expected):
    pairs = {tuple(pair.split()) for pair in expected.split(", ")}
    assert depgrams(model_of(tmp_path, visl(cg))) == pairs
    assert depgrams(model_of(tmp_path, ud(tree))) == pairs


def test_a_pronoun_that_heads_its_own_clause_stays(tmp_path):
    text = "cook cook NOUN root 0, what what REL obj 4, burnt burn VERB acl:relcl 2, ate eat VERB acl 1"
    assert depgrams(model_of(tmp_path, ud(text))) == {("what", "ACC", "eat")}


def test_a_lemma_is_enough_where_the_corpus_has_no_tag(tmp_path):
    text = conllu("торт торт NOUN root 0, который который PRON obj 3, ели есть VERB acl:relcl 1")
    assert depgrams(model_of(tmp_path, text)) == {("торт", "ACC", "есть")}


def test_an_ambiguous_antecedent_leaves_the_pronoun(tmp_path):
    text = cohort("saw", "saw N S @NPHR #1->0", "saw N P @NPHR #1->0")
    text += cohort("that", "that <rel> INDP @SUBJ> #2->3") + cohort("cuts", "cut V PR @FS-N< #3->1")
    assert depgrams(model_of(tmp_path, text)) == {("that", "SUBJ", "cut")}


@pytest.mark.parametrize(("tag", "expected"), [("<org> ", "org"), ("", "H")])
def test_the_class_is_the_antecedents_or_else_the_pronouns(tmp_path, tag, expected):
    text = visl(f"firm firm {tag}N @NPHR 0, who who <rel> INDP @SUBJ> 3, pays pay V @FS-N< 1")
    model = model_of(tmp_path, text)
    assert model.rows("SELECT dep, classes FROM dep_classes") == [("firm", expected)]
    assert model.rows("SELECT dep_at, head_at FROM depgrams") == [(0, 2)]
