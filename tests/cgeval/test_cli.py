import json
import re

import pytest

from tests.cgeval.commands import call
from tests.support import ROOT, run, write

GOLD = '"<a>"\n\t"a" ART S\n"<saw>"\n\t"saw" N S\n'
WRONG = GOLD.replace("N S", "V S")


@pytest.fixture
def eval_cg(tmp_path):
    write(tmp_path / "gold.cg", GOLD)
    write(tmp_path / "wrong.cg", WRONG)
    write(tmp_path / "plain.txt", "a saw\n")
    write(tmp_path / "bare.cg", '"<a>"\n"<saw>"\n')
    return lambda arguments, **options: call("eval-cg", *arguments.split(), cwd=tmp_path, **options)


def test_the_marked_file_comes_first_and_the_scores_after_it(tmp_path):
    output = run("eval-cg", write(tmp_path / "gold.cg", GOLD), "-", stdin=WRONG).stdout
    assert output.startswith(WRONG.replace("V S", "V S  *P3(N)"))
    assert ["pos", "2", "50.00", "50.00", "50.00", "50.00", "1.00"] in map(str.split, output.splitlines())


def test_json_holds_the_scores_and_the_change_from_a_baseline(eval_cg):
    report = json.loads(eval_cg("gold.cg gold.cg --json --baseline wrong.cg --fail-if-worse").stdout)
    assert report["levels"]["pos"]["f_score"] == 100
    assert [report["changes"]["pos"][name] for name in ("difference", "better", "worse")] == [50, 1, 0]


def test_a_traced_run_shows_what_the_analyser_offered(eval_cg):
    traced = WRONG.replace("ART S", "N S") + ';\t"saw" N S REMOVE:4\n'
    report = json.loads(eval_cg("gold.cg - --json", stdin=traced).stdout)
    assert [case["form"] for case in report["unoffered"]["commonest"]] == ["a"]


def test_a_marked_file_scores_100_against_its_copy(eval_cg, tmp_path):
    marked = WRONG + '\t"saw" N S <Correct>\n'
    write(tmp_path / "marked.cg", marked)
    assert "is a copy" in eval_cg("marked.cg - --fail-under 100", stdin=marked).stderr


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        ("gold.cg wrong.cg --fail-under pos.recall=50.1", 3, "pos recall is 50.00, under the required 50.1"),
        ("gold.cg wrong.cg --fail-under function=1", 3, "function has no score"),
        ("gold.cg wrong.cg --baseline gold.cg --fail-if-worse", 3, "pos f_score fell by 50 (0 tokens better"),
        ("gold.cg wrong.cg --fail-if-worse", 1, "--baseline"),
        ("gold.cg wrong.cg --fail-under poss=9", 1, "Did you mean pos?"),
        ("gold.cg wrong.cg --fail-under 101", 1, "not a percentage"),
        ("gold.cg absent.cg", 1, "absent.cg: "),
        ("gold.cg plain.txt", 1, "plain.txt:1: this looks like plain text"),
        ("bare.cg gold.cg", 1, "no token has a reading"),
        ("- -", 1, "only once"),
    ],
)
def test_the_exit_status_tells_a_missed_threshold_from_bad_input(eval_cg, arguments, status, message):
    assert message in eval_cg(arguments, status=status).stderr


def test_thresholds_that_are_met_pass_in_silence(eval_cg):
    assert eval_cg("gold.cg wrong.cg --fail-under 50 --fail-under lemma=100").stderr == ""


def test_a_traced_run_shows_what_was_offered_to_the_baseline_too(eval_cg):
    traced = GOLD + ';\t"saw" V S REMOVE:4\n'
    report = json.loads(eval_cg("gold.cg - --json --baseline wrong.cg", stdin=traced).stdout)
    assert report["changes"]["offered"]["baseline_f_score"] == 50


def test_the_guide_shows_what_the_command_prints(eval_cg, tmp_path):
    marked, scores = re.findall(
        r"```text\n(.*?)```", (ROOT / "docs/guides/evaluation.md").read_text("utf-8"), re.S
    )
    write(tmp_path / "saw.cg", '"<a>"\n\t"a" det\n"<saw>"\n\t"saw" n sg\n')
    output = eval_cg("saw.cg -", stdin=re.sub(r"  \*.*", "", marked)).stdout
    assert output.startswith(marked)
    assert scores in output
