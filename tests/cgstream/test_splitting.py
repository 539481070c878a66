import pytest
from hypothesis import given
from hypothesis import strategies as st

from cgstream.errors import InputError
from cgstream.formats.registry import APERTIUM, COHORTS, FORMATS
from cgstream.limits import MAX_SIZE
from cgstream.reading import parse_document, read_pieces
from cgstream.splitting import FLUSH, IGNORE, RESUME, Splitter
from tests.cgstream.samples import SAMPLES, forms

STREAMS = ["visl", "cohorts", "apertium", "conllu"]
FRAGMENTS = [
    *'\n\r\0\\[]^$" \ufeff',
    *(f"{command}\n" for command in (FLUSH, IGNORE, RESUME)),
    *(line for name in STREAMS for line in SAMPLES[name].splitlines(keepends=True)[:2]),
]


def released(splitter, text):
    return "".join(unit for run in splitter.feed(text) for unit in run.units)


@pytest.mark.parametrize("name", STREAMS)
@given(fragments=st.lists(st.sampled_from(FRAGMENTS), min_size=4, max_size=25), size=st.integers(1, 12))
def test_pieces_add_up_to_the_text_and_do_not_depend_on_chunk_size(name, fragments, size):
    text = "".join(fragments)
    whole = list(read_pieces([text], FORMATS[name], "a"))
    chunks = [text[start : start + size] for start in range(0, len(text), size)]
    assert list(read_pieces(chunks, FORMATS[name], "a")) == whole
    assert "".join(piece.text for piece in whole) == text


@pytest.mark.parametrize("end", ["\n", "\r\n", " \n"])
def test_flush_releases_the_cohort_and_the_command_at_once(end):
    text = f'"<hi>"\n\t"hi" IJ\n{FLUSH}{end}'
    assert released(Splitter(COHORTS, "a"), text) == text


def test_nul_releases_the_unit_and_itself_at_once():
    assert released(Splitter(APERTIUM, "a"), "^hi/hi<ij>$\0") == "^hi/hi<ij>$\0"


def test_a_cohort_waits_while_more_readings_may_come():
    splitter = Splitter(COHORTS, "a")
    assert released(splitter, '"<a>"\n\t"a" N\n: \n') == ""
    assert released(splitter, '\t"a" V\n"<b>"\n') == '"<a>"\n\t"a" N\n: \n\t"a" V\n'


@pytest.mark.parametrize("end", ["\n", "\r\n", " \n"])
def test_ignored_lines_are_not_parsed(end):
    document = parse_document(f'"<a>"\n{IGNORE}{end}"<b>"\n\t"b"x\n{RESUME}{end}"<c>"\n')
    assert (forms(document), document.problems, document.tokens[1].line) == (["a", "c"], [], 6)


@pytest.mark.parametrize(
    ("name", "endless"), [("visl", "x"), ("conllu", "x"), ("cohorts", '\t"a" N\n'), ("apertium", "[x")]
)
def test_an_endless_unit_is_refused_as_soon_as_it_passes_the_limit(name, endless):
    chunk = endless * (MAX_SIZE // 3 // len(endless))
    chunks = iter([SAMPLES[name], *[chunk] * 10])
    with pytest.raises(InputError, match=r"a:\d: a line or cohort is longer than the limit of 512 KiB"):
        list(read_pieces(chunks, FORMATS[name], "a"))
    assert len(list(chunks)) >= 6


def test_the_limit_is_on_one_unit_and_not_on_the_text():
    line = "a [a] " + "N" * (MAX_SIZE - 7) + "\n"
    assert len(parse_document(line * 2, "visl").tokens) == 2
    with pytest.raises(InputError, match="text:2: a line"):
        parse_document(line + "a" + line, "visl")
