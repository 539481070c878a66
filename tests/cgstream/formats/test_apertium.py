import pytest

from cgstream.errors import InputError
from cgstream.formats import apertium
from cgstream.reading import parse_document
from tests.cgstream.samples import forms, only_token, problem_lines, spelled
from tests.support import run, write

UNITS = [
    (r"^km\/h/km\/h<abbr>$", "km/h", ["km/h|abbr"]),
    (r"^C\+\+/C\+\+<np>$", "C++", ["C++|np"]),
    ("^al/a<pr>+el<det>/al<n>$", "al", ["el|det + a|pr", "al|n"]),
    ("^took part/take<vblex><past># part$", "took part", ["take# part|vblex|past"]),
    ("^irse de/ir<vblex>+se<prn># de$", "irse de", ["se# de|prn + ir|vblex"]),
]


@pytest.mark.parametrize(
    ("text", "form", "readings"),
    [
        *UNITS,
        ("^a+b/*a+b$", "a+b", ["*a+b"]),
        ("^nets/net<n><pl>~2.25~/net<v>+x<y>~-1e-07~$", "nets", ["net|n|pl", "x|y + net|v"]),
        ("^nets/net~2.25~<n><pl>$", "nets", ["net|n|pl"]),
        ("^~1~/~1~<sym>$", "~1~", ["~1~|sym"]),
        ("^=fish/fish<n><sg>$", "fish", ["fish|n|sg"]),
        ("^=/=<sym>$", "=", ["=|sym"]),
        ("^==/=<sym>$", "=", ["=|sym"]),
        ("^=)/*=)$", "=)", ["*=)"]),
        ("^a/a<n><SELECT:3:n/v>/a<v><f=3>$", "a", ["a|n|SELECT:3:n/v", "a|v|<f=3>"]),
        ("^</<<sym>$", "<", ["<|sym"]),
        ("^¬/¬<sym>$", "¬", ["¬|sym"]),
        ("^a/a<n><W:1.5><Correct>$", "a", ["a|n|<W:1.5>|<Correct>"]),
        ("^a/a<v><fSUBJ/H:62>/a<n>$", "a", ["a|v|<fSUBJ/H:62>", "a|n"]),
        ("^a/a<<mv>><v><@<ACC><@>N><@P<><@SUBJ>>$", "a", ["a|<mv>|v|@<ACC|@>N|@P<|@SUBJ>"]),
        ("[[t:b:1]]^a/a<n>$[[/]][^b/b$]", "a", ["a|n"]),
    ],
)
def test_a_unit_has_a_form_and_readings(text, form, readings):
    token = only_token(text, "apertium")
    assert (token.form, spelled(token.readings)) == (form, readings)


def test_a_blank_holds_no_units():
    assert forms(parse_document(r"^km\/h/km\/h<abbr>$[\^x\$] ^C\+\+/C\+\+<np>$")) == ["km/h C++"]


def test_empty_units_are_not_tokens():
    assert forms(parse_document('^a+b/*a+b$ " ^$ ^/$')) == ["a+b"]


def test_a_trace_shows_removed_readings():
    token = only_token("^a/a<n>/¬a<v><REMOVE:2>$", "apertium")
    assert (spelled(token.readings), spelled(token.removed)) == (["a|n"], ["a|v|REMOVE:2"])


@pytest.mark.parametrize("mark", ["<#1→2>", "<#1->2>", r"<#1-\>2>"])
def test_a_dependency_mark_is_no_tag(mark):
    token = only_token(f"^a/a<n>{mark}<@X>$", "apertium")
    assert (spelled(token.readings), token.id, token.head) == (["a|n|@X"], 1, 2)


@pytest.mark.parametrize("text", ["^b/b<n>", "b/b<n>$", "^b<n>$", "^b/b<n> c/c<n>$", "[ ^b/b<n>$ ]"])
def test_a_damaged_unit_is_reported_with_its_line(text):
    document = parse_document(f"^a/a<n>$\n{text}\n^z/z<n>$\n", "apertium")
    assert (forms(document), problem_lines(document)) == (["a z"], [2])


def test_spans_hold_the_tags_of_each_main_part():
    text = "^al/a<pr>+el<det><m>/take<vblex># part$ "
    unit = apertium.parse(text)
    assert [text[start:end] for start, end in unit.spans] == ["<det><m>", "<vblex>"]
    assert [text[start:end] for start, end in unit.other_spans] == ["<pr>"]


def test_escaped_text_and_spelled_tags_read_back():
    word = r"a/^$<b>[\]@"
    escaped = apertium.escape(word)
    token = only_token(f"^{escaped}/{escaped}{apertium.spell('n')}{apertium.spell('<fA/H:6>')}$", "apertium")
    assert (token.form, spelled(token.readings)) == (word, [f"{word}|n|<fA/H:6>"])


@pytest.mark.needs("cg-comp", "cg-proc")
def test_readings_are_the_same_before_and_after_cg_proc(tmp_path):
    run(
        "cg-comp", write(tmp_path / "idle.cg3", 'DELIMITERS = "<.>" ;\nSELECT (x) ;\n'), tmp_path / "idle.bin"
    )
    output = run("cg-proc", tmp_path / "idle.bin", stdin=" ".join(text for text, _, _ in UNITS)).stdout
    assert [spelled(token.readings) for token in parse_document(output).tokens] == [r for _, _, r in UNITS]


@pytest.mark.parametrize(
    "text",
    [
        "^dog<n><sg>/perro<n><m><sg>$",
        "^*zorp/*zorp$ ^*blip/*blip$ ^take# part<vblex><past>/intervenir<vblex>/participar<vblex>$\n",
        "^do<vbdo><pres>/$ ^cat<n><pl>/@cat<n><pl>$",
    ],
)
@pytest.mark.parametrize("format_name", [None, "apertium"])
def test_the_output_of_the_bilingual_dictionary_is_refused(text, format_name):
    with pytest.raises(InputError, match="comes after the bilingual dictionary"):
        parse_document(text, format_name)


def test_a_static_tag_on_one_wordform_is_no_translation():
    assert forms(parse_document("^a<cap>/a<n>$ ^</<<sym>$ ^b/b<n>$")) == ["a < b"]
