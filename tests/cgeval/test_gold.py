from cgeval.gold import GoldStandard, accuracy
from cgeval.tally import MatchCounts
from cgstream.reading import parse_document
from tests.support import write

GOLD = "^Saw/see<vblex><past>$ ^cut/cut<n>$ ^ax/ax<adj>$ ^Zu/*Zu$"
OFFERED = "^Saw/Saw<n>/See<vblex><past>$ ^cut/cut<vblex>/cut<n>$ ^ax/ax<n>$ ^Zu/*Zu$"


def test_accuracy_takes_the_first_reading_of_the_tokens_that_could_be_right(tmp_path):
    files = {"gold": write(tmp_path / "gold", GOLD), "offered": write(tmp_path / "offered", OFFERED)}
    assert accuracy(OFFERED, **files) == 0
    assert accuracy(OFFERED.replace("Saw<n>/", ""), **files) == 50
    assert accuracy(GOLD, **files) == 100


def test_a_string_serves_as_a_path(tmp_path):
    gold, offered = write(tmp_path / "gold", GOLD), write(tmp_path / "offered", OFFERED)
    assert accuracy(OFFERED.replace("Saw<n>/", ""), gold=str(gold), offered=str(offered)) == 50


def test_a_token_that_the_run_lost_is_wrong():
    standard = GoldStandard(parse_document(GOLD).tokens, parse_document(OFFERED).tokens)
    score = standard.score(parse_document("^cut/cut<n>$").tokens)
    assert score == MatchCounts(tokens=2, correct=1, wanted=2, found=1, given=1, right=1)
