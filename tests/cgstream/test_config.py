import pytest
from hypothesis import given
from hypothesis import strategies as st

from cgstream.config import read_rows, read_toml, spreadsheet_cell
from cgstream.errors import InputError
from tests.support import write


def rows(tmp_path, content):
    return [cells for _, cells in read_rows(write(tmp_path / "a.tsv", content), "dog A", ["lemma"])]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_toml_is_read_in_any_unicode_encoding(tmp_path, encoding):
    assert read_toml(write(tmp_path / "a.toml", "a = 'é'\r\n".encode(encoding))) == {"a": "é"}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("a = 1\nb = “x”\n", r"a\.toml:2: not valid TOML"),
        ('path = "C:\\corpora"\n', "single quotes around paths"),
        (b"a = 1\nb = '\xe9'\n", r"a\.toml:2: not valid UTF-8. Save the file as UTF-8"),
        ("a = " + "[" * 2000, "nested too deep"),
        ("a = " + "9" * 5000, "number too long"),
    ],
    ids=["typographic quotes", "backslash", "latin-1", "nesting", "digits"],
)
def test_bad_toml_is_an_error_with_a_remedy(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        read_toml(write(tmp_path / "a.toml", content))


@pytest.mark.parametrize(
    "content",
    [
        "café\tdrink\nice cream\tfood\n",
        "\ufeffLemma;Class\r\ncafé;drink;\r\n;;\r\nice cream;food;",
        'sep=,\n"café","drink"\n"ice cream", "food"\n',
        "# classes\n\n cafe\u0301 | drink \nice cream | food\n",
        'café   drink\n"ice cream" food\n',
        "café\tdrink\rice cream\tfood\r".encode("utf-16"),
    ],
)
def test_a_table_reads_the_same_however_it_was_saved(tmp_path, content):
    assert rows(tmp_path, content) == [["café", "drink"], ["ice cream", "food"]]


def test_punctuation_can_be_an_entry(tmp_path):
    assert rows(tmp_path, '"\tsign\n#\tsign\n,\tsign\n') == [['"', "sign"], ["#", "sign"], [",", "sign"]]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("\n# nothing\n", "the table is empty"),
        ("lemma\tclass\n", "the table is empty"),
        ("class\tlemma\nA\tdog\n", r"a\.tsv:1: the column 'lemma' must come first"),
        ("dog\tA\n\ncat\ncow\tA\n", r"a\.tsv:3: 'cat' is not a row. Write one such as: dog A"),
        ("dog\tA\ncat\0\tA\n", r"a\.tsv:2: .* is not a row"),
    ],
)
def test_a_table_that_would_be_misread_is_an_error(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        rows(tmp_path, content)


@given(st.text('ab\t,;|" #\n\r\0', max_size=30))
def test_any_text_gives_whole_rows_or_an_error(tmp_path, text):
    try:
        found = rows(tmp_path, text)
    except InputError:
        return
    assert found
    assert all(len(cells) > 1 and cells[0] for cells in found)


@pytest.mark.parametrize(
    ("value", "cell"),
    [
        ("=1+1", "'=1+1"),
        ("@SUBJ", "'@SUBJ"),
        ("'s", "''s"),
        ('"', '""""'),
        ("a\tb", '"a\tb"'),
        (-1.5, "-1.5"),
        (None, ""),
    ],
)
def test_a_spreadsheet_shows_words_as_text_and_numbers_as_numbers(value, cell):
    assert spreadsheet_cell(value) == cell
