import pytest

from cgstream.config import read_toml
from cgstream.errors import InputError
from tests.support import write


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
