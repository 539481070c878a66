"""The opt-in tags on a lemma."""

import pytest

from enrich.text import enrich, strip
from tests.models import cohort, model_of, visl
from tests.support import run, write

ALL = "fr,f,b,function,class,role,attachment,valency"
EATS = "Dogs dog <Azo> N P @SUBJ> §AG 2, eat eat V PR 0, meat meat <food> N S @<ACC §PAT 2"
BITES = "Fleas flea N P @SUBJ> 2, bite bite V PR 0, dogs dog <Azo> <H> N P @<ACC §PAT 2"
RELIES = "We we PERS @SUBJ> 2, rely rely V PR 0, on on PRP @<PIV 2, luck luck N S @P< 3"
BOOK = "book book N S @NPHR 0, on on PRP @N< 1, art art N S @P< 2"
OF = "end end N S @NPHR 0, out=of out=of PRP @N< 1, art art N S @P< 2"
STREAMS = {
    "cohorts": '"<eat>"\r\n\t"eat" <vt> V PR\r\n"<rely>"\r\n\t"rely" V PR <vi>\r\n"<on>"\r\n\t"on" PRP\r\n',
    "visl": "eat \t[eat] <vt> V PR #1->0\nrely\t[rely] V PR <vi>\ndogs \t[dog] N P\n",
    "apertium": "^eat/eat<V><PR>$ ^rely/rely<V><PR><vi>$ ^on/on<PRP>$ ^dogs/dog<N><P>$\n",
}


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    text = visl(
        *[EATS] * 6,
        *[BITES] * 2,
        *[RELIES] * 7,
        *[BOOK] * 3,
        *[OF] * 5,
        *["I i PERS @SUBJ> 2, go go V PR 0"] * 20,
    )
    return model_of(tmp_path_factory.mktemp("usage"), text)


def tags(model, kind, reading):
    return " ".join(tag for tag in enrich(cohort("w", reading), model, tags=kind).split() if tag[0] == "<")


@pytest.mark.parametrize(
    ("kind", "reading", "expected"),
    [
        ("function", "Dog N S", "<fFUN/SUBJ→:75> <fFUN/←ACC:25>"),
        ("class", "dog N S", "<fSEM/A:88> <fSEM/H:13>"),
        ("role", "dog N S", "<fROLE/AG:75> <fROLE/PAT:25>"),
        ("attachment", "on PRP", "<fATT/V:70> <fATT/N:30>"),
        ("attachment", "out=of PRP", "<fATT/N:100> <fATT/V:0>"),
        ("valency", "eat V PR", "<vt> <fVAL/vt:100>"),
        ("valency", "rely V PR", "<on^vp> <fVAL/on^vp:100> <vi> <fVAL/vi:100>"),
    ],
)
def test_each_kind_gives_percentages_of_the_lemmas_tokens(model, kind, reading, expected):
    assert tags(model, kind, reading) == expected


@pytest.mark.parametrize("lemma", ["flea", "unheard"])
def test_a_rare_lemma_has_the_functions_of_its_part_of_speech(model, lemma):
    expected = "<fFUN/P←:38> <fFUN/NPHR:21> <fFUN/SUBJ→:21> <fFUN/←ACC:21>"
    assert tags(model, "function,class,role", f"{lemma} N S") == expected


@pytest.mark.parametrize("reading", ["on ADV", "dog ADJ", "under PRP"])
def test_tags_belong_to_a_lemma_with_its_part_of_speech(model, reading):
    assert tags(model, "class,role,attachment,valency", reading) == ""


def test_functions_that_differ_only_in_their_arrow_keep_apart(tmp_path):
    model = model_of(tmp_path, visl(*["now now ADV @>ADVL 0"] * 4, "now now ADV @<ADVL 0"))
    assert tags(model, "function", "now ADV") == "<fFUN/→ADVL:80> <fFUN/←ADVL:20>"


def test_the_tags_are_opt_in(model):
    assert not any(name in enrich(STREAMS["cohorts"], model) for name in ("fFUN", "fATT", "fVAL"))


@pytest.mark.parametrize("name", STREAMS)
def test_strip_undoes_the_tags_and_leaves_the_analysers_valency(model, name):
    text = STREAMS[name]
    once = enrich(text, model, tags=ALL)
    assert ("<on\\^vp>" if name == "apertium" else "<on^vp>") in once
    assert strip(once) == text
    assert enrich(once, model, tags=ALL) == once
    assert enrich(once, model) == enrich(text, model)


@pytest.mark.needs("vislcg3")
def test_a_grammar_can_test_the_tags(model, tmp_path):
    rules = """
        SELECT (<fFUN/SUBJ→>70>) ;
        SELECT (<on^vp> <fVAL/on^vp>90>) IF (1 ("on")) ;
        MAP (@<ADVL) (<fATT/V>60>) ;
    """
    text = (
        cohort("dogs", "dog N P", "dog V PR")
        + cohort("rely", "rely N S", "rely V PR")
        + cohort("on", "on PRP")
    )
    output = run(
        "vislcg3", "-g", write(tmp_path / "g.cg3", rules), stdin=enrich(text, model, tags=ALL)
    ).stdout
    expected = cohort("dogs", "dog N P") + cohort("rely", "rely V PR") + cohort("on", "on PRP @<ADVL")
    assert strip(output).split() == expected.split()
