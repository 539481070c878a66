import pytest

from cgstream.formats import visl
from cgstream.reading import parse_document
from tests.cgstream.samples import forms, only_token, problem_lines, spelled


@pytest.mark.parametrize("lemma", ["[gato]", '"gato"', "“gato”"])
@pytest.mark.parametrize("gap", [" ", "\t", " \t  "])
def test_any_run_of_spaces_and_tabs_separates_fields(lemma, gap):
    token = only_token(gap.join(["gato", lemma, "<Azo>", "N", "S", "@SUBJ>", "#2->3", "\n"]), "visl")
    assert (token.form, token.id, token.head) == ("gato", 2, 3)
    assert spelled(token.readings) == ["gato|<Azo>|N|S|@SUBJ>"]


@pytest.mark.parametrize(
    ("line", "form", "readings", "number", "head"),
    [
        ("$. #9->0", "$.", [], 9, 0),
        ('$" PU @PU #1->0', '$"', ['$"|PU|@PU'], 1, 0),
        ("$/ \t[$/] KC @CO #4->3", "$/", ["$/|KC|@CO"], 4, 3),
        ("seu \t[seu] <poss 3S> DET @>N §POS £CLE #1->2", "seu", ["seu|<poss 3S>|DET|@>N|§POS|£CLE"], 1, 2),
        (
            "Vale \t[vale] <Ltop> N @P< \t[valer] V PR #5->4",
            "Vale",
            ["vale|<Ltop>|N|@P<", "valer|V|PR"],
            5,
            4,
        ),
        (
            "Porto=Alegre \t[Porto=Alegre] PROP @P< @APP",
            "Porto=Alegre",
            ["Porto=Alegre|PROP|@P<|@APP"],
            0,
            None,
        ),
        ("ad hoc\t[ad hoc] ADJ", "ad hoc", ["ad hoc|ADJ"], 0, None),
        ("] []] PU", "]", ["]|PU"], 0, None),
        ("# [#] N", "#", ["#|N"], 0, None),
        ("<3 [<3] IN", "<3", ["<3|IN"], 0, None),
        ("vê [ver]\xa0V\xa0PR\xa0#2->1\xa0", "vê", ["ver|V|PR"], 2, 1),
    ],
)
def test_a_line_is_one_token(line, form, readings, number, head):
    token = only_token(line, "visl")
    assert (token.form, spelled(token.readings), token.id, token.head) == (form, readings, number, head)


@pytest.mark.parametrize(
    "line",
    ["<s id=1>", "</s>", '<s text="see [1] here">', "<ß>", "<!-- note -->", "# note", "# gato \t[gato] N"],
)
def test_markup_and_comments_are_not_tokens(line):
    document = parse_document(line + "\n", "visl")
    assert (document.tokens, document.problems) == ([], [])


@pytest.mark.parametrize(
    "line", ["gato N M S", "gato [gato]N", "\t[gato] N", "<s> gato [gato] N", "\x1b[32mgato [gato] N\x1b[0m"]
)
def test_a_line_that_cannot_be_read_is_reported_and_the_rest_is_kept(line):
    document = parse_document(f"o [o] DET\n{line}\nmia [miar] V\n", "visl")
    assert " ".join(forms(document)) == "o mia"
    assert problem_lines(document) == [2]


def test_spans_hold_the_tags_of_each_reading():
    line = "Vale \t[vale] N S\t[valer] V #5->4\n"
    assert [line[start:end] for start, end in visl.parse(line).spans] == [" N S", " V #5->4\n"]
