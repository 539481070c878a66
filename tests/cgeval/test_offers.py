import json

import pytest

from cgeval.offers import on_offer
from cgstream.reading import parse_document
from tests.cgeval.commands import call
from tests.support import write

GOLD = '"<a>"\n\t"a" det\n;\t"a" n\n'


def offer(ambiguous, gold=None):
    document = on_offer(parse_document(ambiguous), parse_document(gold or ambiguous))
    return "".join(piece.text for piece in document.pieces)


@pytest.mark.parametrize(
    ("gold", "expected"),
    [
        (GOLD, '"<a>"\n\t"a" det\n\t"a" n\n'),
        (GOLD.rstrip(), '"<a>"\n\t"a" det\n\t"a" n\n'),
        ('"<a>"\n\t"a" n SELECT:3:x\n; "a" det SELECT:3:x\n', '"<a>"\n\t"a" det\n\t"a" n\n'),
        ('"<a>"\n\t"a" n @SUBJ MAP:9 #1->2\n;\t"a" det\n', '"<a>"\n\t"a" det #1->2\n\t"a" n #1->2\n'),
        ('"<a>"\n\t"a" n @SUBJ\n;\t"a" n @OBJ\n', '"<a>"\n\t"a" n @OBJ\n\t"a" n @SUBJ\n'),
        ('"<a>"\n\t"a" n\n;\t"a" n\n;\t\t"e" cop REMOVE:2\n', '"<a>"\n\t"a" n\n\t"a" n\n\t\t"e" cop\n'),
        ('<s>\n"<a>" S\n;\t"a" n\n\t"a" det\n: x\n\n', '<s>\n"<a>" S\n\t"a" det\n\t"a" n\n: x\n\n'),
    ],
    ids=["plain", "no newline", "order and marks", "added function", "functions", "sub-reading", "text"],
)
def test_wrong_readings_come_back_and_nothing_shows_which_is_right(gold, expected):
    assert offer(gold) == expected


def test_a_copy_with_other_line_ends_is_still_the_gold_standard():
    assert len(parse_document(offer(GOLD.replace("\n", "\r\n"), GOLD)).tokens[0].readings) == 2


def test_what_an_earlier_grammar_removed_is_not_on_offer():
    traced = '"<a>"\n\t"a" det\n\t"a" pr\n;\t"a" n REMOVE:1\n'
    assert offer(traced, GOLD) == traced


def test_eval_cg_takes_one_file_as_gold_and_input(tmp_path):
    gold = write(tmp_path / "gold.cg", GOLD * 2)
    done = call("eval-cg", gold, "-", "--input", gold, "--json", stdin='"<a>"\n\t"a" det\n"<a>"\n\t"a" n\n')
    assert json.loads(done.stdout)["levels"]["offered"]["accuracy"] == 50
