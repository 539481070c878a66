import csv
import io

import pytest
from hypothesis import given
from hypothesis import strategies as st

from cgstream.errors import InputError
from cgstream.tables import (
    Layout,
    format_row,
    parse_count,
    parse_number,
    parse_table,
    read_table,
    write_table,
)
from tests.support import write

CLASSES = Layout({"lemma": ["word"], "class": []}, "dog A")
ANSWERS = Layout({"word": [], "answer": [], "before": [], "after": []}, "", starts_with_any_word=True)
CELLS = st.text("ab0.,;|\"'=+-@# ", min_size=1, max_size=6).map(str.strip).filter(bool)


def rows(tmp_path, content, layout=CLASSES):
    found = read_table(write(tmp_path / "a.tsv", content), layout)
    return [[*row.cells.values(), *row.more] for row in found]


@pytest.mark.parametrize(
    "content",
    [
        "café\tdrink\nice cream\tfood\n",
        "\ufeffLemma;Class\r\ncafé;drink;\r\n;;\r\nice cream;food;",
        'sep=,\n"café","drink"\n"ice cream", "food"\n',
        "# classes\n\n cafe\u0301 | drink \nice cream | food\n",
        '# my classes\ncafé   drink\n"ice cream" food\n',
        "café\tdrink\rice cream\tfood\r".encode("utf-16"),
        "My classes\t\nclass\tword\ndrink\tcafé\nfood\tice cream\n",
        'id,class,remark,lemma,\n1,drink,"Check:\n\n# hot, or not?",café,\n2,food,,ice cream,\n',
        '"# Classes, by hand"\t\n#\t\n"café"\t"drink"\n#tea\tdrink\n"ice cream"\t"food"\n',
    ],
)
def test_a_table_reads_the_same_however_it_was_saved(tmp_path, content):
    assert rows(tmp_path, content) == [["café", "drink"], ["ice cream", "food"]]


@pytest.mark.parametrize("delimiter", "\t;")
def test_punctuation_can_be_an_entry(tmp_path, delimiter):
    text = "".join(f"{sign}{delimiter}sign\n" for sign in '"#,"')
    assert rows(tmp_path, text) == [[sign, "sign"] for sign in '"#,"']


@pytest.mark.parametrize(
    ("line", "cells"),
    [
        ('saw\t"""see"" vblex past"\t"I ,"\t.', ["saw", '"see" vblex past', "I ,", "."]),
        ('saw,"""see"" vblex past",I ;,.', ["saw", '"see" vblex past', "I ;", "."]),
        ('saw;"""see"" vblex past";I ,;.', ["saw", '"see" vblex past', "I ,", "."]),
        ('\'\'s\t"be" vbser\t""" It"\t\'-', ["'s", '"be" vbser', '" It', "-"]),
        ("''\t\"''\" quot\t\"\t'-", ["''", "\"''\" quot", '"', "'-"]),
        ('saw\tskip\t" I\tit . "', ["saw", "skip", '" I', 'it . "']),
        ('saw\tskip\t" No "\t.', ["saw", "skip", '" No "', "."]),
        ('saw\tskip\t"a\tb"\t.', ["saw", "skip", "a\tb", "."]),
        ("#tag\tnone", ["#tag", "none", "", ""]),
        ("word\tnone", ["word", "none", "", ""]),
    ],
)
def test_quotation_marks_are_quoting_only_where_they_can_be(tmp_path, line, cells):
    assert rows(tmp_path, f"# Answers\n{line}\n", ANSWERS) == [cells]


def test_a_first_row_that_may_be_an_entry_is_reported(tmp_path):
    with pytest.warns(UserWarning, match=r"a\.tsv:1: read as a header, with 'sem' for the column 'class'"):
        assert rows(tmp_path, "word\tsem\ndog\tA\n") == [["dog", "A"]]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("\n# nothing\n", "the table is empty"),
        ("lemma\tclass\n", "the table is empty"),
        ("sem\tlemma\nA\tdog\n", r"a\.tsv:1: the header has no column 'class'"),
        ("word\tlemma\tclass\ndogs\tdog\tA\n", r"a\.tsv:1: two columns are headed 'lemma'"),
        ("dog\tA\n\ncat\ncow\tA\n", r"a\.tsv:3: 'cat' is not a row. Write one such as: dog A"),
        ("dog\tA\n\tA\tB\n", r"a\.tsv:2: .* is not a row"),
        ("dog\tA\ncat\0\tA\n", r"a\.tsv:2: .* is not a row"),
    ],
)
def test_a_table_that_would_be_misread_is_an_error(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        rows(tmp_path, content)


@given(st.text('ab\t,;|" #\n\r\0', max_size=30))
def test_any_text_gives_whole_rows_or_an_error(text):
    try:
        table = parse_table(text, CLASSES, "a.tsv")
    except InputError:
        return
    assert all(row.cells["lemma"] and (row.cells["class"] or row.more) for row in table.rows)


@given(
    st.lists(st.tuples(CELLS, st.just('"a" n'), CELLS, CELLS).map(list), min_size=1, max_size=4),
    st.sampled_from("\t,;"),
    st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
)
def test_cells_read_back_unchanged_after_a_spreadsheet_has_saved_them(cells, delimiter, quoting):
    written = "".join(map(format_row, [ANSWERS.columns, *cells]))
    saved = io.StringIO()
    writer = csv.writer(saved, delimiter=delimiter, quoting=quoting, lineterminator="\n")
    writer.writerows(csv.reader(io.StringIO(written), delimiter="\t"))
    assert [list(row.cells.values()) for row in parse_table(saved.getvalue(), ANSWERS, "").rows] == cells


def test_a_row_is_added_in_the_manner_of_its_table():
    table = parse_table('class;note;lemma\nA;"two\nlines";dog\n', CLASSES, "a.csv")
    assert [(row.line, row.last_line) for row in table.rows] == [(2, 3)]
    assert table.format_row({"lemma": "007", "class": "H;"}, ["=A"]) == "\"H;\";;'007;'=A\n"


def test_a_spreadsheet_shows_words_as_text_and_numbers_as_numbers():
    file = io.StringIO()
    write_table(file, ["a"], [["=1+1", "@SUBJ", "'s", '"', "a,b", "3.50", -1.5, None]], ",", bom=True)
    assert file.getvalue() == '\ufeffa\n\'=1+1,\'@SUBJ,\'\'s,"""","a,b",3.50,-1.5,\n'


def test_only_cells_that_a_spreadsheet_would_respell_get_an_apostrophe():
    respelt = ["3.50", "( 713 )", "September 20 1888", "5. Mai", "3/9/2005 11:16:00 PM", "1e5", "True"]
    kept = ["1990", "90s", "V PR 3S", "n p3", "the 3 dogs"]
    assert format_row(respelt + kept)[:-1].split("\t") == [f"'{cell}" for cell in respelt] + kept


@pytest.mark.parametrize("cell", ["1340", "1,340", "1.340", "1\u202f340", "1340.0", "1.34E+03", "1,34E+03"])
def test_a_count_reads_in_any_locale(cell):
    assert parse_count(cell) == 1340


def test_a_number_may_have_a_decimal_comma_but_a_count_is_whole():
    assert (parse_number("0,5"), parse_count("0,5"), parse_number("nan")) == (0.5, None, None)
    assert (parse_number("0,250"), parse_number("1.250"), parse_number("1,250")) == (0.25, 1.25, None)
