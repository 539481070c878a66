import pytest
from hypothesis import given
from hypothesis import strategies as st

from cgstream.formats import cohorts
from cgstream.reading import parse_document
from cgstream.tokens import Reading, Token
from tests.cgstream.samples import forms, only_token, problem_lines, spelled
from tests.support import run, write

READINGS = [
    ('"ad hoc" ADJ', "ad hoc|ADJ"),
    ('""" PUNCT', '"|PUNCT'),
    ('"""" N', '""|N'),
    ('"5"x" N', '5"x|N'),
    (r'"\\" SYM', "\\|SYM"),
    (r'"\"" N', '"|N'),
    ('"a" b" N', 'a|b"|N'),
    ('"the "big" one" N', 'the "big|one"|N'),
    ('"<" N', "<|N"),
    ('"a" N "b c" X', 'a|N|"b c"|X'),
    ('"see"\tverb pres\t<Correct!>', "see|verb|pres|<Correct!>"),
    ('"a"\xa0N\u2009SG\r', "a|N|SG"),
]
TEXT_LINES = ['\t"k"wa N', '\t"a"b c" N', '\t"a"N SG', '\t"a\\" N', '\tRE "do" V', '\t<f:9> "a" N', '"a" N']
WORDFORMS = ['"', 'a" b', "\\", "<", ">", 'a>"b', "ad hoc", "a\x85b"]
LAYOUTS = [
    ('"<a>" <f:3> S\n\t"a" N\n', ["a|N"]),
    ('"<a>"\xa0S\n\u2009"a" N\n', ["a|N"]),
    ('"<a>"\r\n\t"a" N\r\n\t"b" V\r\n', ["a|N", "b|V"]),
    ('"<teapot>"\n  "pot" N\n    "tea" N Cmp\n', ["pot|N + tea|N|Cmp"]),
    ('"<a>"\n\t"a" N\n    "b" V\n', ["a|N + b|V"]),
    ('"<a>"\n\t"a" N\n\t\t"b" V\n\t\t\t"c" A\n\t"d" N\n', ["a|N + b|V + c|A", "d|N"]),
    ('"<a>"\n\t\t"a" N\n\t"b" V\n', ["a|N", "b|V"]),
    ('"<a>"\n\t"a" N\n: \n\n: x\u2028y\x85z\n\t"b" V\n', ["a|N", "b|V"]),
    ('"<a>"\n;\t"a" N\n;\t\t"b" V\n\t"c" A\n', ["c|A"]),
]


@pytest.mark.parametrize(("line", "reading"), [*READINGS, (r'"\" SYM', "\\|SYM")])
def test_a_lemma_runs_to_the_quote_before_a_space(line, reading):
    assert spelled(only_token(f'"<a>"\n\t{line}\n', "cohorts").readings) == [reading]


@pytest.mark.parametrize("form", WORDFORMS)
def test_a_wordform_may_hold_quotes_and_brackets(form):
    assert only_token(f'"<{form}>"\n\t"a" N\n', "cohorts").form == form


@pytest.mark.parametrize(("text", "readings"), LAYOUTS)
def test_indents_decide_what_is_a_sub_reading_and_text_closes_no_cohort(text, readings):
    assert spelled(only_token(text, "cohorts").readings) == readings


@pytest.mark.parametrize("line", [*TEXT_LINES, '\t"<b>" X', '\x1b[32m\t"a" N\x1b[0m'])
def test_a_reading_that_cg3_takes_for_text_is_reported_and_not_counted(line):
    document = parse_document(f'"<x>"\n\t"x" N\n"<a>"\n{line}\n', "cohorts")
    assert document.tokens[1].readings == ()
    assert problem_lines(document) == [4]


@pytest.mark.needs("vislcg3")
def test_vislcg3_finds_the_same_cohorts_and_readings(tmp_path):
    text = "".join(
        [f'"<a>"\n\t{line}\n' for line, _ in READINGS]
        + [f'"<a>"\n\t"x" X\n{line}\n' for line in TEXT_LINES]
        + [f'"<{form}>"\n\t"a" N\n' for form in WORDFORMS]
        + [layout for layout, _ in LAYOUTS]
    )
    grammar = write(tmp_path / "mark.cg3", 'DELIMITERS = "<.>" ;\nADD (SEEN) (*) ;\n')
    output = run("vislcg3", "-g", grammar, stdin=text).stdout
    ours, theirs = (parse_document(stream, "cohorts").tokens for stream in (text, output))
    marked = [(t.form, tuple(r._replace(tags=(*r.tags, "SEEN")) for r in t.readings)) for t in ours]
    assert [(token.form, token.readings) for token in theirs] == marked
    assert output.count("SEEN") == sum(len(token.readings) for token in ours)


@pytest.mark.parametrize(
    "line", ['"<b>"x', '"<b>', ' "<b>"', '\f"<b>"', 'text\u2028"<b>"', ': \ufeff"<b>"', ': \r"<b>"']
)
def test_the_readings_of_a_damaged_wordform_line_do_not_join_the_cohort_above(line):
    document = parse_document(f'"<a>"\n\t"a" N\n{line}\n\t"b" V\n', "cohorts")
    assert [spelled(token.readings) for token in document.tokens] == [["a|N"]]
    assert problem_lines(document) == [3, 4]


def test_a_reading_on_the_wordform_line_is_reported():
    assert problem_lines(parse_document('"<a>"\t"a" N\n', "cohorts")) == [1]


def test_a_second_sub_reading_of_one_line_is_reported():
    document = parse_document('"<a>"\n\t"a" N\n    "b" V\n    "c" A\n', "cohorts")
    assert spelled(document.tokens[0].readings) == ["a|N + b|V"]
    assert problem_lines(document) == [4]


def test_removed_readings_are_kept_apart():
    token = only_token('"<saw>"\n\t"see" V SELECT:7:name\n;\t"saw" N REMOVE:12\n', "cohorts")
    assert spelled(token.readings) == ["see|V|SELECT:7:name"]
    assert spelled(token.removed) == ["saw|N|REMOVE:12"]


def test_a_removed_cohort_leaves_nothing_on_its_neighbour():
    token = only_token('"<a>"\n\t"a" N\n; "<b>"\n;\t"b" V REMCOHORT:3\n', "cohorts")
    assert (spelled(token.readings), token.removed) == (["a|N"], ())


def test_sentence_marks_are_not_tokens_but_the_letter_s_is():
    text = '"<s>"\n"<a>"\n\t"a" N\n"</s>"\n"<s>"\n"<s>"\n\t"s" N\n"<,>"\n'
    assert forms(parse_document(text)) == ["a", "s ,"]


@pytest.mark.parametrize(
    ("mark", "number", "head"),
    [("#2->", 2, None), ("#3->3", 3, None), ("#1→2", 1, 2), ("#4->0", 4, 0), ("\xa0#4->5", 4, 5)],
)
def test_an_empty_head_or_a_self_loop_is_no_head(mark, number, head):
    token = only_token(f'"<dog>"\n\t"dog" N {mark}\n', "cohorts")
    assert (spelled(token.readings), token.id, token.head) == (["dog|N"], number, head)


def test_only_live_main_readings_have_spans_to_tag():
    text = '"<teapot>"\n  "pot" N\n    "tea" N Cmp\n;\t"teapot" V\n: \n'
    unit = cohorts.parse(text)
    assert [text[start:end] for start, end in unit.spans] == [" N"]
    assert [text[start:end] for start, end in unit.other_spans] == [" N Cmp", " V"]


@given(st.text('a" \\>*é', min_size=1, max_size=6))
def test_a_written_cohort_reads_back(lemma):
    token = Token("a", (Reading(lemma, ("N",), (Reading("b", ("V",)),)),), id=2, head=1, line=1)
    assert only_token(cohorts.write(token), "cohorts") == token


@pytest.mark.parametrize("line", [' " ', ' "', '" ', ' ", "', ' -"', '"... "', ' "[<b>]', '"," - '])
def test_quotation_marks_between_cohorts_are_plain_text(line):
    document = parse_document(f'"<a>"\n\t"a" N\n{line}\n"<b>"\n\t"b" N\n', "cohorts")
    assert (forms(document), document.problems) == (["a b"], [])


@pytest.mark.needs("cg-conv")
def test_what_cg_conv_makes_of_quoted_speech_has_no_malformed_line():
    stream = '^a/a<n>$ " ^b/b<n>$ " ^c/c<n>$ "^d/d<n>$" -"^e/e<n>$ ""^f/f<n>$\n'
    document = parse_document(run("cg-conv", "-a", "-C", stdin=stream).stdout)
    assert (len(document.tokens), document.problems) == (6, [])
