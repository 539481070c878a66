import pytest

from cgstream.dictionaries.translation import translate
from cgstream.errors import InputError
from cgtune.engine import TraceRunner
from cgtune.grammar.files import check_compiles, grammar_text, parse_grammar, read_grammar
from cgtune.porting.fail_safes import add_fail_safes
from cgtune.porting.port import port_grammar
from cgtune.porting.translation import read_tag_map
from tests.cgeval.commands import call
from tests.cgtune.samples import DELIMITERS, corpus, corpus_flags, grammar
from tests.support import APERTIUM, write

pytestmark = pytest.mark.needs("vislcg3")

SPANISH = ["la/det casa/n*/vblex", "él/prn casa/n/vblex*"]
DIX = """<?xml version="1.0" encoding="UTF-8"?>
<dictionary><section id="main" type="standard">
  <e><p><l>house<s n="n"/></l><r>casa<s n="n"/><s n="f"/></r></p></e>
  <e r="RL"><p><l>house<s n="n"/></l><r>hogar<s n="n"/></r></p></e>
  <e><p><l>take<g><b/>part</g><s n="vblex"/></l><r>participar<s n="vblex"/></r></p></e>
  <e><i>anim</i><p><l>al</l><r>al</r></p><par n="noun"/></e>
  <e><re>[0-9]+</re><p><l>th</l><r>º</r></p></e>
</section></dictionary>
"""


def ported(tmp_path, rules, words, tags="x y"):
    tag_map = read_tag_map(write(tmp_path / "tags.tsv", tags))
    return port_grammar(
        parse_grammar(rules), corpus(SPANISH), [write(tmp_path / "words.tsv", words)], tag_map
    )


def test_words_and_tags_change_and_nothing_else_does(tmp_path):
    rules = (
        'LIST W = "house"i "<House>" "house.*"r "dog" "." PR (PR S) ; # "house"\n"<the>" SELECT (N) (1 W) ;'
    )
    port = ported(tmp_path, rules, "house\tcasa\nthe\tla\n", "N\tn\nPR\tvblex pri\n")
    assert grammar_text(port.grammar) == (
        'LIST W = "casa"i "<Casa>" "house.*"r "dog" "." (vblex pri) (vblex pri S) ; # "house"\n'
        '"<la>" SELECT (n) (1 W) ;'
    )
    assert port[1:] == (3, ['"dog"'], ["S", "pri"])


def test_the_translation_that_the_corpus_uses_wins(tmp_path):
    port = ported(tmp_path, 'SELECT ("house") ;', "house,hogar,la\nhouse,casa,remark\n")
    assert grammar_text(port.grammar) == 'SELECT ("casa") ;'


def test_a_translation_cannot_become_a_rule(tmp_path):
    port = ported(tmp_path, 'SELECT ("a" N) ;', 'a\tx") ; REMOVE ("y\n', "N\t);#\n")
    check_compiles(port.grammar)
    assert [tag.text for tag in port.grammar.rules[0].target.entries[0]] == ['"x") ; REMOVE ("y"', ");#"]


@pytest.mark.parametrize("encoding", ["UTF-8", "UTF-16", "ISO-8859-1"])
def test_a_dix_gives_lemmas_as_the_analyser_spells_them(tmp_path, encoding):
    dix = write(tmp_path / "eng-spa.dix", DIX.replace("UTF-8", encoding).encode(encoding))
    expected = {"house": ["casa"], "take# part": ["participar"], "animal": ["animal"]}
    assert translate([*expected, "th"], [dix], []) == expected
    assert translate(["hogar"], [dix], [], reverse=True) == {"hogar": ["house"]}


@pytest.mark.needs("lt-proc", "apertium-eng-cat", "apertium-spa-cat")
def test_compiled_dictionaries_lead_from_english_through_catalan_to_spanish():
    chain = [
        APERTIUM / "apertium-eng-cat/eng-cat.autobil.bin",
        APERTIUM / "apertium-spa-cat/cat-spa.autobil.bin",
    ]
    found = translate(["dog", "^$/["], chain, [("n", "m", "sg"), ("vblex", "inf")])
    assert list(found) == ["dog"]
    assert "perro" in found["dog"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (DIX.replace("</l>", "", 1), "words:3: not valid XML"),
        ("<dictionary/>", "no <section> has an entry"),
        ("house\n", "words:1: 'house' is not a row"),
        (b"LTTB\0\0", "a compiled dictionary has one direction"),
    ],
    ids=range(4),
)
def test_a_bad_dictionary_is_refused(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        translate(["house"], [write(tmp_path / "words", content)], [], reverse=True)


@pytest.mark.parametrize(
    ("content", "message"),
    [("N\tn\tremark\n", "tags:1: .* more than two cells"), ("N n\nN np\n", "tags:2: .* twice")],
)
def test_an_unclear_tag_map_is_refused(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        read_tag_map(write(tmp_path / "tags", content))


@pytest.mark.parametrize(
    ("kind", "word", "left"),
    [
        ("max", "w/n,<fr:60>*/vblex,<fr:30>/adj", {"n"}),
        ("min", "w/n,<fr:60>*/n,pl,<fr:30>/n,sp,<fr:10>/adj", {"n", "n pl"}),
        ("min", "w/n,<fr:100>*/vblex", {"n"}),
        ("min", "w/n,<fr:50>*/vblex,<fr:50>", {"n", "vblex"}),
    ],
)
def test_a_fail_safe_never_removes_the_most_frequent_reading(kind, word, left):
    sentences = corpus([word])
    trace = TraceRunner().run(add_fail_safes(grammar("SECTION\n"), kind, sentences), sentences)
    assert {answer.reading.tags for answer in trace.outcomes[sentences[0]][0].kept} == left


def test_fail_safes_need_frequencies():
    with pytest.raises(InputError, match="Name a model with --model"):
        add_fail_safes(grammar(""), "max", corpus(SPANISH))


def test_the_command_translates_adds_rules_and_tunes(tmp_path):
    flags = corpus_flags(tmp_path, [*SPANISH, "mi/adj casa/n*/vblex", "casa/n*/vblex"] * 50)
    call("cgharvest", "harvest", tmp_path / "gold.cg", "--out", tmp_path / "model", "--jobs", 1)
    source = write(tmp_path / "eng.cg3", DELIMITERS + 'SECTION\nREMOVE (N) (-1 ("the")) ;\n')
    tables = "--dictionary", write(tmp_path / "words", "the la"), "--tag-map", write(tmp_path / "tags", "N n")
    done = call(
        "cgharvest",
        "port",
        source,
        *flags,
        *tables,
        "--model",
        tmp_path / "model",
        "--out",
        tmp_path / "spa.cg3",
    )
    assert "Translated 1 of 1 words." in done.stderr
    assert '# REMOVE (n) (-1 ("la")) ;' in (tmp_path / "spa.cg3").read_text()
    codes = [rule.code for rule in read_grammar(tmp_path / "spa.cg3").rules]
    assert codes == ["REMOVE (n) IF (-1C (prn)) ;", "SELECT (<fr=MAX>) ;"]


MONOLINGUAL = """<dictionary><pardefs><pardef n="n"><e><p><l>s</l><r><s n="n"/></r></p></e></pardef></pardefs>
<section id="main"><e lm="casa"><i>casa</i><par n="n"/></e></section></dictionary>"""


@pytest.mark.parametrize("content", [MONOLINGUAL, b"HFST\0\x99"], ids=["dix", "hfst"])
def test_an_analyser_is_not_taken_for_a_dictionary(tmp_path, content):
    with pytest.warns(UserWarning, match="analyser, not a bilingual dictionary"):
        assert translate(["casa"], [write(tmp_path / "words", content)], []) == {}


@pytest.mark.needs("lt-proc", "apertium-spa-cat")
@pytest.mark.parametrize(
    ("name", "word", "kind"),
    [
        ("automorf", "casa", "an analyser"),
        ("automorf", "zzz", "an analyser"),
        ("autogen", "casa", "a generator"),
    ],
)
def test_a_compiled_transducer_of_one_language_is_named_for_what_it_is(name, word, kind):
    path = APERTIUM / f"apertium-spa-cat/spa-cat.{name}.bin"
    with pytest.warns(UserWarning, match=f"this is {kind}, not a bilingual dictionary"):
        assert translate([word], [path], [("n", "f", "sg")]) == {}


@pytest.mark.needs("vislcg3")
@pytest.mark.parametrize("kind", ["max", "min"])
def test_fail_safes_obey_the_grammars_own_limits(kind):
    strict = grammar("STRICT-TAGS += det ;\nOPTIONS += no-inline-sets strict-secondary ;\n")
    sentences = corpus(["saw/n,<fr:90>*/vblex,<fr:10>"])
    assert TraceRunner().run(add_fail_safes(strict, kind, sentences), sentences).score.f_score == 100


@pytest.mark.parametrize(
    "content", ["PR\tvblex pri\n", '"Remark";"To";"From"\r\n"check";"vblex pri";"PR"\r\n']
)
def test_a_tag_map_may_come_back_from_a_spreadsheet(tmp_path, content):
    assert read_tag_map(write(tmp_path / "tags", content)) == {"PR": ["vblex", "pri"]}
