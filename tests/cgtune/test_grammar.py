import contextlib
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from cgstream.errors import InputError
from cgtune.grammar.files import grammar_text, parse_grammar, read_grammar, write_grammar
from cgtune.grammar.lexemes import Tag, parse_tag
from cgtune.grammar.statements import parse_rule, parse_statements
from cgtune.grammar.syntax import AFTER_SECTIONS, BEFORE_SECTIONS, SetName, SetOperation, TagList
from tests.support import SPANISH_GRAMMAR, run, write

GRAMMAR = """\
# Données d'essai
DELIMITERS="<.>" "<;>" ; SOFT-DELIMITERS = "<,>";
MAPPING-PREFIX = @ ;
SETS
list N = n (np "São Tomé"i) "#" \\; a#b ; # nouns
LIST N += pron ;
LIST Gender = m f ;
SET Other = N \\ (pron) ;
TEMPLATE near = (1 N) OR (-1 N LINK 1 Gender) ;
TEMPLATE pair = [N, (m)] ;
MAP (@X) TARGET N IF (T:near) ;

SECTION first ;
# Above.
"<a>" select:née(n) if (1*C N barrier Gender)(NEGATE NOT -1 Gender LINK T:near) ; # Beside.
# Below.

# Alone.

CONSTRAINTS
"<b>"
REMOVE SUB:-1 N + $$Gender
    IF ((0 $$Gender) OR (r:rel N)) ;
SUBSTITUTE ("a" n) ("b" n) N ;
SETPARENT N (0 N) TO (-1* N) ;
AFTER-SECTIONS
REMOVE N (1/* N)
SELECT Gender ;
END
not ( a " grammar
"""


def tags(*texts):
    return TagList((tuple(map(Tag, texts)),))


@pytest.mark.needs("vislcg3")
def test_the_sample_grammar_is_one_that_vislcg3_accepts(tmp_path):
    done = run("vislcg3", "--grammar-only", "-g", write(tmp_path / "g.cg3", GRAMMAR))
    assert "7 rules" in done.stderr


@pytest.mark.parametrize("text", [GRAMMAR, GRAMMAR.replace("\n", "\r\n"), "\ufeff" + GRAMMAR, "SELECT (n) ;"])
def test_an_unchanged_grammar_is_written_back_byte_for_byte(tmp_path, text):
    write_grammar(read_grammar(write(tmp_path / "g.cg3", text)), tmp_path / "new.cg3")
    assert (tmp_path / "new.cg3").read_bytes() == text.encode()


@pytest.mark.parametrize(
    ("content", "encoding"),
    [
        (GRAMMAR.encode("utf-16"), None),
        (GRAMMAR.encode("latin-1"), "latin-1"),
        (GRAMMAR.replace("\n", "\r").encode(), None),
        (GRAMMAR.replace("SETS", "\ufeffSETS").encode(), None),
    ],
    ids=["utf-16", "latin-1", "cr", "bom from cat"],
)
def test_a_grammar_that_cg3_cannot_read_comes_out_clean(tmp_path, content, encoding):
    grammar = read_grammar(write(tmp_path / "mes règles.cg3", content), encoding)
    assert grammar_text(grammar).removeprefix("\ufeff") == GRAMMAR


def test_rules_have_the_line_of_their_keyword_and_their_section():
    assert [(r.keyword, r.line, section) for r, section in parse_grammar(GRAMMAR).sections.items()] == [
        ("MAP", 11, BEFORE_SECTIONS),
        ("SELECT", 15, 1),
        ("REMOVE", 22, 2),
        ("SUBSTITUTE", 24, 2),
        ("SETPARENT", 25, 2),
        ("REMOVE", 27, AFTER_SECTIONS),
        ("SELECT", 28, AFTER_SECTIONS),
    ]


def test_a_rule_owns_the_comments_that_touch_it():
    rule = parse_grammar(GRAMMAR).rules[1]
    assert (rule.lead, rule.trail) == ("# Above.\n", " # Beside.\n# Below.\n")


def test_a_rule_shows_its_parts():
    rule = parse_rule('"<a>"i REMOVE:x:y SAFE V IF (NOT *-2C N CBARRIER (cm) LINK p A) ;')
    assert (rule.wordform, rule.name, rule.flags) == (Tag('"<a>"', "i"), "x:y", ("SAFE",))
    assert rule.target == SetName("V")
    first, second = rule.contexts[0].tests
    assert (first.modifiers, first.position[:4], first.target) == ({"NOT"}, (-2, 1, True, ""), SetName("N"))
    assert first.barriers[0][:2] == (tags("cm"), True)
    assert second.position[:4] == (0, 0, False, "p")


def test_or_binds_loosest_and_the_rest_go_from_left_to_right():
    a_and_b = SetOperation("+", (SetName("A"), SetName("B", "$$")))
    assert parse_rule("SELECT A + $$B - (c d) | E ;").target == SetOperation(
        "OR", (SetOperation("-", (a_and_b, tags("c", "d"))), SetName("E"))
    )


def test_a_list_grows_by_appending():
    first, added = parse_grammar(GRAMMAR).sets["N"].operands
    assert first.entries[1:] == (
        (Tag("np"), Tag('"São Tomé"', "i")),
        (Tag('"#"'),),
        (Tag(";"),),
        (Tag("a#b"),),
    )
    assert added == tags("pron")


@given(st.text(st.characters(exclude_categories=["C", "Zl", "Zp"]), min_size=1))
def test_any_word_can_be_spelled_as_a_lemma(word):
    tag = Tag(f'"{word}"', "i")
    assert parse_tag(str(tag)) == tag
    assert parse_rule(f"SELECT ({tag}) ;").target == TagList(((tag,),))


def test_included_rules_count_in_place_and_the_include_is_kept(tmp_path):
    write(tmp_path / "parts/rules.cg3", "LIST N = n ;\nSECTION\nREMOVE N ;\nEND\nnotes")
    grammar = read_grammar(write(tmp_path / "g.cg3", "INCLUDE parts/rules.cg3 ;\nSELECT N ;\n"))
    places = [(Path(rule.source).name, rule.line, section) for rule, section in grammar.sections.items()]
    assert places == [("rules.cg3", 3, 1), ("g.cg3", 2, 1)]
    assert grammar_text(grammar, tmp_path) == "INCLUDE parts/rules.cg3 ;\nSELECT N ;\n"
    assert grammar_text(grammar, tmp_path / "out") == "INCLUDE ../parts/rules.cg3 ;\nSELECT N ;\n"
    assert [rule.keyword for rule in parse_grammar(grammar_text(grammar)).rules] == ["REMOVE", "SELECT"]


def test_a_static_include_gives_sets_but_no_rules(tmp_path):
    write(tmp_path / "other.cg3", "LIST N = n ;\nSECTION\nREMOVE N ;\n")
    grammar = read_grammar(write(tmp_path / "g.cg3", "INCLUDE STATIC other.cg3 ;\nSELECT N ;\n"))
    assert (list(grammar.sets), list(grammar.sections.values())) == (["N"], [BEFORE_SECTIONS])


@pytest.mark.needs("vislcg3", "cg-comp")
def test_a_compiled_grammar_keeps_its_unification(tmp_path):
    source = "LIST G = m f ; LIST P = (a b) ; SET S = G OR P - (c) ; SELECT SUB:* $$G (1 $$G) (2 &&S) ;"
    run("cg-comp", write(tmp_path / "g.cg3", source), tmp_path / "g.bin")
    (rule,) = read_grammar(tmp_path / "g.bin").rules
    assert rule.flags[-1] == "SUB:*"
    assert rule.target.unification == "$$"
    assert sorted(context.tests[0].target.unification for context in rule.contexts) == ["$$", "&&"]


@pytest.mark.needs("vislcg3", "cg-comp")
def test_a_compiled_grammar_writes_the_same_readings_once_it_is_text(tmp_path):
    source = 'APPEND ("b" n sg) (n sg) ; SUBSTITUTE (".*"r) ("*$1"v) ("\\(c\\)"r) ; REMOVE (n sg x) ;'
    run("cg-comp", write(tmp_path / "g.cg3", source), tmp_path / "g.bin")
    write_grammar(read_grammar(tmp_path / "g.bin"), tmp_path / "back.cg3")
    done = run("vislcg3", "-g", tmp_path / "back.cg3", stdin='"<a>"\n\t"a" n sg\n"<c>"\n\t"c" v\n')
    assert done.stdout == '"<a>"\n\t"a" n sg\n\t"b" n sg\n"<c>"\n\t"*c" v\n\n'


@pytest.mark.needs("vislcg3", "apertium-spa-cat")
def test_debians_spanish_grammar_has_971_rules():
    assert len(read_grammar(SPANISH_GRAMMAR).rules) == 971


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("# nothing\n", "g.cg3: the grammar is empty"),
        ("LIST N = n ;\nSELCT N ;", "g.cg3:2: expected a keyword .* found 'SELCT'"),
        ('LIST N = n ;\nLIST W = "a ;\n', "g.cg3:2: expected a closing quote"),
        ("\nSELECT (n) (1 (v) ;", r"g.cg3:2: expected '\)'"),
        ("\nLIST N = n\n\n", "g.cg3:2: .* the end of the file"),
        ("INCLUDE gone.cg3 ;", "g.cg3:1: the included file 'gone.cg3' is missing"),
        ("INCLUDE g.cg3 ;", "g.cg3:1: this file includes itself"),
        ("SELECT (n) " + "(" * 500, "levels of parentheses"),
        (b'\nLIST N = "caf\xe9" ;', "g.cg3:2: not valid UTF-8.*--encoding"),
        (b"LTTB\0\0\0\0", "neither text nor a compiled"),
    ],
    ids=range(10),
)
def test_a_bad_grammar_is_refused_with_its_place_and_cause(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        read_grammar(write(tmp_path / "g.cg3", content))


@given(
    st.lists(
        st.tuples(st.integers(0, len(GRAMMAR)), st.integers(0, 30), st.text('();"\\#\n =[:T', max_size=3))
    )
)
def test_a_damaged_grammar_is_refused_or_kept_whole(edits):
    text = GRAMMAR
    for start, length, junk in edits:
        text = text[:start] + junk + text[start + length :]
    assert "".join(statement.text for statement in parse_statements(text, "g")) == text
    with contextlib.suppress(InputError):
        assert grammar_text(parse_grammar(text)) == text
