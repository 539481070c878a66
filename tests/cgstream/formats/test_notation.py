import pytest

from cgstream.formats.notation import numeric_tag, tag_name
from tests.support import run, write


@pytest.mark.parametrize(
    ("tag", "expected"),
    [
        ("<fr:64>", ("fr", 64)),
        ("<fSUBJ/H:-.5>", ("fSUBJ/H", -0.5)),
        ("<f:1e3>", None),
        ("<a:b:1>", None),
        ("<f>", None),
    ],
)
def test_a_numeric_tag_has_a_name_and_a_plain_number(tag, expected):
    assert numeric_tag(tag) == expected


def test_a_multiword_preposition_gets_underscores():
    assert tag_name("em=vez=de") == "em_vez_de"


@pytest.mark.needs("vislcg3")
def test_vislcg3_can_compare_any_tag_name(tmp_path):
    words = ["em=vez=de", "nsubj:pass", "P<", "SUBJ>", "a b", "(;\\)", "à!", "😀" * 300]
    names = [f"f{tag_name(word)}/{tag_name(word)}" for word in words]
    rules = "".join(f"SELECT (<{name}>60>) ;\n" for name in names)
    text = "".join(f'"<a>"\n\t"low" <{name}:9>\n\t"high" <{name}:62>\n' for name in names)
    output = run(
        "vislcg3", "-g", write(tmp_path / "g.cg3", f'DELIMITERS = "<.>" ;\n{rules}'), stdin=text
    ).stdout
    assert (output.count('"high"'), output.count('"low"')) == (len(words), 0)
