import sys
from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

from cgstream.errors import InputError
from cgstream.limits import MAX_SIZE
from cgstream.reading import NotAnnotatedError, open_annotated, parse_document, read_document
from cgstream.tagsets.loading import detect_tagset
from tests.cgstream.samples import SAMPLES, keys
from tests.support import SHARED, run, write

CORPORA = [
    ("corpora/portuguese-bosque/bosque.visl", 100_179, "visl", "visl"),
    ("corpora/portuguese-bosque/bosque.conllu.gz", 227_827, "conllu", "ud"),
    ("corpora/english-ewt/train.conllu.gz", 204_577, "conllu", "ud"),
    ("corpora/english-ewt/dev.conllu.gz", 25_147, "conllu", "ud"),
    ("corpora/north-sami/parsed.cg", 35_036, "cohorts", "giella"),
    ("corpora/north-sami/ambiguous.cg", 2_552, "cohorts", "giella"),
    ("corpora/kazakh/traced.cg", 3_684, "cohorts", "apertium"),
    ("corpora/tatar/marked.cg", 2_877, "cohorts", "apertium"),
    ("gold/english/train.gold.cg", 24_181, "cohorts", "apertium"),
    ("gold/spanish/train.gold.apertium", 18_777, "apertium", "apertium"),
]
GOLD = [("english/test.gold", 5_987), ("spanish/test.ambiguous", 4_709)]


@pytest.mark.needs("shared")
@pytest.mark.parametrize(("path", "count", "format_name", "tagset"), CORPORA)
def test_real_corpora_have_their_published_token_counts(path, count, format_name, tagset):
    text = open_annotated(SHARED / path)
    sample, tokens, problems = [], 0, []
    for spelling, times in Counter(text.format.split("".join(text.chunks))).items():
        unit = text.format.parse(spelling)
        tokens += times if unit.token else 0
        problems += unit.problems
        if unit.token and len(sample) < 500:
            sample.append(unit.token)
    assert (tokens, problems, text.format_name, detect_tagset(sample).name) == (
        count,
        [],
        format_name,
        tagset,
    )


@pytest.mark.needs("shared")
@pytest.mark.parametrize(("name", "count"), GOLD)
def test_real_texts_read_the_same_as_cohorts_and_as_an_apertium_stream(name, count):
    cohorts, stream = (
        read_document(SHARED / f"gold/{name}.{suffix}").tokens for suffix in ("cg", "apertium")
    )
    assert len(cohorts) == count
    assert [(t.form, t.readings) for t in cohorts] == [(t.form, t.readings) for t in stream]


@pytest.mark.parametrize("name", SAMPLES)
def test_the_format_is_detected_from_content(tmp_path, name):
    assert open_annotated(write(tmp_path / "corpus.txt", SAMPLES[name])).format_name == name


@pytest.mark.parametrize("name", sorted(SAMPLES.keys() - {"bnc"}))
def test_a_token_has_the_same_key_in_every_format(tmp_path, name):
    assert keys(read_document(write(tmp_path / "a", SAMPLES[name]))) == [
        [("josé", "josé", "PROP S"), ("vê", "ver", "V PR"), (".", ".", "PU")],
        [("vê", "ver", "V IMP")],
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "the file is empty"),
        ("\ufeff\n \n", "the file is empty"),
        ('He said "no" twice.\nIt cost $5 [sic], or 2^3.\n', "looks like plain text"),
        ("<html><p>Hello</p></html>\n", "looks like plain text"),
    ],
)
def test_a_file_that_is_no_corpus_says_what_it_is(tmp_path, text, message):
    with pytest.raises(NotAnnotatedError, match=message):
        read_document(write(tmp_path / "a", text))


@pytest.mark.parametrize(
    ("actual", "named"), [(actual, named) for actual in SAMPLES for named in SAMPLES if actual != named]
)
def test_naming_the_wrong_format_is_an_error(tmp_path, actual, named):
    with pytest.raises(InputError):
        read_document(write(tmp_path / "a", SAMPLES[actual]), named)


def test_a_misspelt_format_gets_a_suggestion():
    with pytest.raises(InputError, match="Did you mean conllu"):
        parse_document(SAMPLES["conllu"], "conll")


def test_a_dash_reads_stdin():
    code = "from cgstream import decoding, reading; print(len(reading.read_document(decoding.STDIN).tokens))"
    assert run(sys.executable, "-c", code, stdin=SAMPLES["cohorts"]).stdout == "4\n"


def test_the_readers_import_no_heavy_library():
    code = "import sys, cgstream.reading, cgstream.tagsets.loading; print(*sys.modules)"
    modules = run(sys.executable, "-c", code).stdout.split()
    assert {"numpy", "pyarrow", "pandas", "duckdb", "typer", "urllib.request"}.isdisjoint(modules)


DEBRIS = [bytes([byte]) for byte in b'\0\t\n\r "<>[]^$/\\#;&|+9\xff'] + [
    b"",
    b"\xef\xbb\xbf",
    b"\xe2\x80\xa8",
]
EDITS = st.lists(
    st.tuples(st.integers(0, 250), st.integers(0, 9), st.sampled_from(DEBRIS)), min_size=1, max_size=6
)


@pytest.mark.parametrize("name", SAMPLES)
@given(edits=EDITS, is_named=st.booleans())
def test_damaged_input_is_read_or_refused_in_one_line(tmp_path, name, edits, is_named):
    data = SAMPLES[name].encode()
    for place, length, debris in edits:
        data = data[:place] + debris + data[place + length :]
    try:
        document = read_document(write(tmp_path / "a", data), name if is_named else None)
    except InputError as error:
        messages = [str(error)]
    else:
        assert keys(document)
        messages = [problem.cause for problem in document.problems]
    assert all(len(message.splitlines()) == 1 for message in messages)


@pytest.mark.parametrize(
    ("name", "start", "repeated"),
    [
        ("visl", "a [a] ", " ["),
        ("visl", "a [a] ", ' "<'),
        ("visl", "a", " "),
        ("cohorts", "", " "),
        ("cohorts", '\t"a" ', "<a "),
        ("apertium", "^a/a", "<"),
        ("apertium", "", "\\^"),
    ],
)
def test_a_long_line_of_open_brackets_does_not_hang(name, start, repeated):
    """At this length a pattern that takes quadratic time runs for minutes."""
    text = SAMPLES[name] + start + repeated * (MAX_SIZE // 4 // len(repeated)) + "$\n"
    assert [token.form for token in parse_document(text).tokens[:2]] == ["José", "vê"]
