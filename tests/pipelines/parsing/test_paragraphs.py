import textwrap

import pytest

from pipelines.parsing.paragraphs import MAX_LENGTH, read_paragraphs
from tests.support import ROOT

PARAGRAPHS = [" ".join(line.split()) for line in (ROOT / "data/tutorial/test.txt").read_text().splitlines()]
LONG = [" ".join(PARAGRAPHS[:6]), " ".join(PARAGRAPHS[6:])]


def read(text, size=7):
    is_wrapped, paragraphs = read_paragraphs(text[at : at + size] for at in range(0, len(text), size))
    return is_wrapped, list(paragraphs)


@pytest.mark.parametrize(
    ("text", "is_wrapped"),
    [
        ("\x1b[32m" + "\n".join(LONG), False),
        ("\n\n \n".join(LONG).replace(" ", " \t\xa0"), False),
        ("\n\n".join(textwrap.fill(each, 72) for each in LONG), True),
        ("\n\n".join(textwrap.fill(each, 50) for each in LONG).replace("\n", "\r\n") + "\x1a", True),
        ("\n".join(textwrap.fill(each, 64, initial_indent="    ") for each in LONG), True),
    ],
    ids=["a line each", "odd spaces", "wrapped", "DOS", "indented"],
)
def test_every_layout_gives_the_same_paragraphs(text, is_wrapped):
    found, paragraphs = read(text)
    assert (found, [paragraph.text for paragraph in paragraphs]) == (is_wrapped, LONG)


def test_a_transcript_with_no_stops_has_a_sentence_on_each_line():
    lines = [
        "yes",
        "i went to the shop on the corner and then came home",
        "did you",
        "well i had to",
        "no",
    ] * 9
    assert [paragraph.text for paragraph in read("\n".join(lines))[1]] == lines


def test_a_long_paragraph_is_cut_after_full_stops():
    text = "Cats chase mice. " * 1000
    pieces = read(text, 1000)[1]
    assert " ".join(piece.text for piece in pieces) == text.strip()
    assert {(piece.text[-1], piece.is_cut) for piece in pieces} == {(".", False)}


@pytest.mark.parametrize("unit", ["word ", "字"])
def test_an_endless_sentence_is_cut_and_counted_once(unit):
    pieces = read("Fine.\n" + unit * 100_000, 10_000)[1]
    assert [piece.line for piece in pieces if piece.is_cut] == [2]
    assert max(len(piece.text) for piece in pieces) <= MAX_LENGTH
    assert sum(piece.text.count(unit.strip()) for piece in pieces) == 100_000
