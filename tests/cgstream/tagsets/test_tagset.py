import pytest

from cgstream.formats.notation import split_tags
from cgstream.tagsets.loading import load_tagset
from cgstream.tagsets.tagset import Mark, Role, WordClass
from cgstream.tokens import Reading
from tests.cgstream.samples import only_token


def analyse(tagset, tags, lemma="a"):
    return load_tagset(tagset).analyse(Reading(lemma, split_tags(tags)))


@pytest.mark.parametrize(
    ("tagset", "tags", "pos", "tag_string"),
    [
        ("visl", "<poss 3S> DET M S @>N §POS £CLE", "DET", "DET M S"),
        ("visl", "V PCP2 PAS", "V", "V PCP2"),
        ("visl", "V PCP2 AKT", "V", "V PCP2"),
        ("visl", "<fr:98> <f:20> N S ID:4 R:ref:2", "N", "N S"),
        ("giella", "N Sem/Ani_Hum Sg Err/Orth <W:0.0> @SUBJ>", "N", "N Sg"),
        ("giella", "Ex/V Der/las\u030c A Sg", "A", "Ex/V Der/laš A Sg"),
        ("giella", "?", "", ""),
        ("apertium", "vblex pres SELECT:7:name REMOVE:12 ADD:3 SETPARENT:9 fr:3", "vblex", "vblex pres"),
        ("ud", "VERB Mood=Ind|Typo=Yes|Tense=Past @root", "VERB", "VERB Mood=Ind Tense=Past"),
        ("generic", '<x> Sb pl "<a>" @X', "Sb", "Sb pl"),
    ],
)
def test_a_tag_string_is_part_of_speech_and_inflection(tagset, tags, pos, tag_string):
    assert analyse(tagset, tags)[:2] == (pos, tag_string)


def test_a_starred_lemma_is_unknown_but_a_star_is_a_word():
    assert analyse("apertium", "n", "*foo").tags == ""
    assert analyse("apertium", "sym", "*").tags == "sym"


def test_sub_readings_are_part_of_the_tag_string():
    [reading] = only_token('"<teapot>"\n  "pot" N Sg\n    "tea" N Cmp\n', "cohorts").readings
    tagset = load_tagset("giella")
    assert tagset.analyse(reading).tags == "N Sg + N Cmp"
    assert Mark.COMPOUND_PART in tagset.analyse(reading.subs[0]).marks


@pytest.mark.parametrize(
    ("second", "lemmas"),
    [
        ('"see"\tV\t<Correct!>', ["see"]),
        ('"see" V\n\t\t"x" N <Correct>', ["see"]),
        ('"see" V', ["saw", "see"]),
    ],
)
def test_the_reading_marked_correct_wins(second, lemmas):
    token = only_token(f'"<saw>"\n\t"saw" N\n\t{second}\n', "cohorts")
    assert [reading.lemma for reading in load_tagset("generic").candidates(token)] == lemmas


@pytest.mark.parametrize(
    ("tagset", "tags", "classes"),
    [
        ("giella", "N Sem/Ani_Hum Sg", ("A", "H")),
        ("giella", "N Sem/Body Sem/Dummytag", ("Body",)),
        ("giella", "Pron Pers Sg1", ("H",)),
        ("visl", "<tool-cut> <Hprof> <def> N S", ("H", "tool")),
        ("visl", "<HHparty> N S", ("HH",)),
        ("visl", "<Hprof> ADJ", ()),
        ("ud", "PRON Person=3", ()),
    ],
)
def test_nominals_have_classes_without_subclasses(tagset, tags, classes):
    assert analyse(tagset, tags).classes == classes


@pytest.mark.parametrize(
    ("tagset", "tags"),
    [("visl", "PROP"), ("giella", "N Prop"), ("apertium", "np"), ("ud", "PROPN"), ("bnc", "SUBST NP0")],
)
def test_every_tagset_knows_a_proper_noun(tagset, tags):
    assert analyse(tagset, tags).word_class is WordClass.PROPER


@pytest.mark.parametrize(
    ("functions", "role"),
    [
        ("@SUBJ>", Role.SUBJECT),
        ("@<SUBJ", Role.SUBJECT),
        ("@SUBJ→", Role.SUBJECT),
        ("@nsubj:outer", Role.OUTER_SUBJECT),
        ("@nsubj:pass", Role.PASSIVE_SUBJECT),
        ("@obl:agent", Role.AGENT),
        ("@←OBJ", Role.OBJECT),
        ("@nmod:poss", Role.NONE),
        ("@SUBJ> @<ACC", Role.NONE),
    ],
)
def test_a_reading_has_a_role_if_its_functions_agree(functions, role):
    assert analyse("generic", f"N {functions}").role is role
