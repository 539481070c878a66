import pytest

from cgstream.reading import parse_document
from tests.cgstream.samples import forms, only_token, problem_lines, spelled


def row(text):
    """A line from its first eight columns, with semicolons for tabs."""
    return text.replace(";", "\t") + "\t_\t_\n"


@pytest.mark.parametrize(
    ("columns", "form", "reading", "head"),
    [
        ("2;was;be;AUX;VBD;Mood=Ind|Tense=Past;3;aux:pass", "was", "be|AUX|Mood=Ind|Tense=Past|@aux:pass", 3),
        ("2;_;_;SYM;_;_;0;root", "_", "_|SYM|@root", 0),
        ("2;10 000;10 000;NUM;_;_;_;_", "10 000", "10 000|NUM", None),
        ("2;#;#;SYM;_;_;2;_", "#", "#|SYM", None),
        ("2;dogs;_;_;NNS;_;_;_", "dogs", "dogs|NNS", None),
    ],
)
def test_a_word_has_its_upos_features_and_relation_as_tags(columns, form, reading, head):
    token = only_token(row(columns), "conllu")
    assert (token.form, spelled(token.readings), token.id, token.head) == (form, [reading], 2, head)


def test_comments_ranges_and_empty_nodes_are_not_tokens():
    rows = ["1-2;do;_;_;_;_;_;_", "1;de;de;ADP;_;_;2;case", "2;o;o;DET;_;_;0;root", "2.1;x;x;X;_;_;_;_"]
    document = parse_document("# text = do\n" + "".join(map(row, rows)))
    assert (forms(document), document.problems) == (["de o"], [])


@pytest.mark.parametrize(
    "line",
    [
        "2 b b X _ _ 1 dep _ _\n",
        "2\tb\tb\tX\n",
        row("2;b;extra;b;X;_;_;1;dep"),
        row("two;b;b;X;_;_;1;dep"),
        row("2;b;b;X;_;_;-1;dep"),
        row("2;;b;X;_;_;1;dep"),
    ],
)
def test_a_damaged_line_is_reported(line):
    document = parse_document(row("1;a;a;X;_;_;0;root") + line, "conllu")
    assert (forms(document), problem_lines(document)) == (["a"], [2])
