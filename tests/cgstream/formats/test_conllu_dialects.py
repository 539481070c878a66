import pytest

from cgstream.errors import InputError
from cgstream.formats.conllu import NAMES
from cgstream.reading import open_raw, parse_document
from tests.cgstream.samples import forms, problem_lines, spelled
from tests.models import contents, model_of
from tests.support import write

ROWS = [
    dict(zip(NAMES, row.split(";"), strict=True))
    for row in (
        "1-2;Dogs'd;_;_;_;_;_;_;_;_",
        "1;Dogs;dog;NOUN;NNS;Number=Plur;2;nsubj;_;SpaceAfter=No",
        "2;bark;bark;VERB;VBP;_;0;root;_;_",
    )
]
STANDARD = " ".join(NAMES)


def table(columns=STANDARD, gap="\t", *, is_declared=True):
    lines = (gap.join(row.get(name, "*") for name in columns.split()) + "\n" for row in ROWS)
    return f"# global.columns = {columns}\n" * is_declared + "# text = Dogs bark\n" + "".join(lines) + "\n"


DIALECTS = {
    "another order": table("ID FORM UPOS LEMMA XPOS FEATS HEAD DEPREL DEPS MISC"),
    "the standard order": table(),
    "an eleventh column": table(f"{STANDARD} PARSEME:MWE"),
    "a column between": table("ID FORM NER LEMMA UPOS FEATS DEPREL HEAD"),
    "further columns without names": table(f"{STANDARD} A B", is_declared=False),
    "runs of spaces": table(gap="    ", is_declared=False),
    "single spaces": table(gap=" ", is_declared=False),
    "names and spaces": table("ID FORM UPOS LEMMA FEATS HEAD DEPREL", "  "),
    "a tight declaration": table("ID FORM UPOS LEMMA FEATS HEAD DEPREL").replace(
        "# global.columns = ", "#global.columns="
    ),
    "no-break spaces": table("ID FORM UPOS LEMMA FEATS HEAD DEPREL").replace(" ", "\xa0"),
    "BOM and CRLF": "\ufeff" + table("ID FORM UPOS LEMMA FEATS HEAD DEPREL").replace("\n", "\r\n"),
}


@pytest.mark.parametrize("text", DIALECTS.values(), ids=DIALECTS)
def test_a_dialect_has_the_words_of_plain_conllu(text):
    document = parse_document(text)
    assert [(t.form, spelled(t.readings), t.id, t.head) for t in document.tokens] == [
        ("Dogs", ["dog|NOUN|Number=Plur|@nsubj"], 1, 2),
        ("bark", ["bark|VERB|@root"], 2, 0),
    ]
    assert (document.problems, document.tokens[1].line) == ([], text.count("\n") - 1)


def test_joined_files_keep_each_its_own_columns(tmp_path):
    text = "".join(text for text in DIALECTS.values() if "global" in text)
    plain = table(is_declared=False) * text.count("global")
    assert contents(model_of(tmp_path, text)) == contents(model_of(tmp_path, plain))


def test_a_declaration_after_plain_conllu_is_reported(tmp_path):
    text = table(is_declared=False) + DIALECTS["another order"]
    assert problem_lines(parse_document(text)) == [6]
    assert model_of(tmp_path, text).manifest.totals["skipped_lines"] == 1


def test_words_without_ids_are_counted():
    document = parse_document("# global.columns = FORM UPOS\n#\tSYM\n1\tNUM\n\nGo\tVERB\n")
    assert [(token.form, token.id) for token in document.tokens] == [("#", 1), ("1", 2), ("Go", 1)]


def test_among_wide_gaps_a_single_space_is_part_of_the_word():
    assert forms(parse_document("1  10 000  10 000  NUM  _  _  0  root  _  _\n")) == ["10 000"]


def test_a_line_whose_spaces_leave_the_columns_in_doubt_names_them():
    [problem] = parse_document(DIALECTS["single spaces"] + "1 10 000 10 000 NUM _ _ 0 root _ _\n").problems
    assert "has spaces between its columns" in problem.cause


def test_a_short_line_is_reported():
    text = DIALECTS["an eleventh column"]
    assert problem_lines(parse_document(text + "1\ta\ta\tX\t_\t_\t0\troot\t_\t_\n")) == [7]


def test_conll_2009_is_not_taken_for_conllu_with_further_columns():
    document = parse_document("1\tDogs\tdog\tdog\tNNS\tNNS\t_\t_\t2\t2\tSBJ\tSBJ\t_\t_\n")
    assert (document.tokens, problem_lines(document)) == ([], [1])


def test_a_stand_off_file_is_refused():
    with pytest.raises(InputError, match="ID NER lack FORM"):
        parse_document(table("ID NER"))


def test_plain_conllu_needs_no_converting(tmp_path):
    assert not open_raw(write(tmp_path / "a", table(is_declared=False))).needs_converting
