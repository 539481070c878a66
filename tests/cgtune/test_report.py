import csv
import re
from collections import Counter

import pytest

from cgstream.errors import InputError
from cgtune.corpus import split
from cgtune.engine import TraceRunner
from cgtune.records import rule_records
from tests.cgeval.commands import call
from tests.cgtune.samples import DELIMITERS, cohorts, corpus, corpus_flags, grammar, paired
from tests.support import ENGLISH_GRAMMAR, SHARED, write

pytestmark = pytest.mark.needs("vislcg3")

SAWS = ["the/det saw/n*/vblex/adj", "the/det saw/n/vblex*", "we/prn saw/n/vblex*"]


def counts(rules, sentences):
    return [(r.good, r.bad) for r in rule_records(TraceRunner().run(grammar(rules), sentences)).values()]


def rows(*arguments):
    return list(
        csv.DictReader(call("cgharvest", "report", "--tsv", *arguments).stdout.split("\n"), delimiter="\t")
    )


@pytest.mark.parametrize(
    ("rules", "expected"),
    [
        ("SELECT (n) (-1 (det)) ;", [(2, 1)]),
        ("SELECT (n) OR (vblex) ;\nREMOVE (n) ;", [(1, 0), (2, 1)]),
        ("REMOVE:x (adj) ; REMOVE:x (n) (-1 (prn)) ; REMOVE:x (adv) ;", [(1, 0), (1, 0), (0, 0)]),
        ('"<saw>"\r\nREMOVE # why\r\n(adj) ;\r\n\r\nIFF (n)\r\n(-1 (det)) ;', [(1, 0), (2, 1)]),
        ("REMOVE (det) ;", [(0, 0)]),
        ("ADD:named (@X) (n) ; REMCOHORT (prn) ; REMOVE (n) ;", [(2, 1)]),
    ],
    ids=["select", "last mark", "one line and name", "many lines", "last reading", "other rule types"],
)
def test_a_removal_goes_to_the_rule_that_made_it(rules, expected):
    assert counts(rules, corpus(SAWS)) == expected


def test_a_removal_by_sub_reading_outranks_an_earlier_mark_on_the_main_reading():
    text = '"<del>"\n\t"el" det\n\t\t"de" pr\n\t"el" det\n\t\t"dar" vblex\n\t"del" n\n'
    sentences = paired(text, '"<del>"\n\t"el" det\n\t\t"de" pr\n')
    assert counts("SELECT (det) ;\nSELECT SUB:1 (vblex) ;", sentences) == [(1, 0), (0, 1)]


def test_no_rule_is_blamed_where_the_gold_reading_is_not_on_offer():
    gold = cohorts(["saw/adv", "saw/vblex"])
    assert counts("REMOVE (n) ;", paired(cohorts(["saw/n/vblex"] * 2), gold)) == [(1, 0)]


def test_a_choice_between_functions_is_not_a_removal_unless_they_are_judged():
    assert counts("REMOVE (@OBJ) ;", corpus(["saw/n,@SUBJ*/n,@OBJ/vblex"])) == [(0, 0)]


def test_the_trace_of_an_earlier_stage_is_ignored():
    text = '"<saw>"\n\t"saw" n SELECT:3\n\t"saw" vblex SELECT:3\n;\t"saw" adj SELECT:3\n'
    assert counts("REMOVE (vblex) ;\nSELECT (adv) ;", paired(text, '"<saw>"\n\t"saw" n\n')) == [
        (1, 0),
        (0, 0),
    ]


def test_input_and_gold_may_differ_in_format_and_tokens():
    sentences = paired("^ad hoc/ad hoc<adj>$ ^saw/saw<n>/saw<vblex>$", cohorts(["ad/pr hoc/prn saw/n"]))
    assert counts("REMOVE (n) ;", sentences) == [(0, 1)]


def test_the_tsv_has_a_row_for_every_rule(tmp_path):
    write(tmp_path / "part.cg3", "\nREMOVE:=1+1 (adv) ;\n")
    source = write(tmp_path / "g.cg3", DELIMITERS + "SELECT (n)\n  (-1 (det)) ;\nINCLUDE part.cg3 ;\n")
    first, second = (list(row.values()) for row in rows(source, *corpus_flags(tmp_path, SAWS)))
    example = 'line 11: the [saw] .: lost "saw" vblex'
    assert first == [str(source), "2", "", "2", "1", "0.6667", "judged", "SELECT (n) (-1 (det)) ;", example]
    assert second[:7] == [str(tmp_path / "part.cg3"), "2", "'=1+1", "0", "0", "", "never acted"]


def test_the_terminal_report_puts_the_worst_rule_first_and_lists_the_idle_ones(tmp_path):
    source = write(tmp_path / "g.cg3", DELIMITERS + "REMOVE (adj) ;\nREMOVE (vblex) ;\nREMOVE (adv) ;\n")
    done = call("cgharvest", "report", source, *corpus_flags(tmp_path, SAWS), "--examples", 1)
    assert done.stdout.split("\n")[1:] == [
        "   1    2   0.33  g.cg3:3  REMOVE (vblex) ;",
        '        line 11: the [saw] .: lost "saw" vblex',
        "   1    0   1.00  g.cg3:2  REMOVE (adj) ;",
        "",
        "Rules that never acted: 1",
        "g.cg3:4  REMOVE (adv) ;",
        "",
    ]
    assert "Recall 77.78, precision 77.78" in done.stderr


def test_a_grammar_that_vislcg3_refuses_is_named_with_the_line(tmp_path):
    source = write(tmp_path / "g.cg3", "# A comment.\n\nSELECT Missing ;\n")
    done = call("cgharvest", "report", source, *corpus_flags(tmp_path, SAWS), status=1)
    assert re.fullmatch(rf"{source}: vislcg3 cannot compile .*'Missing' on line 3.*\n", done.stderr)


@pytest.mark.parametrize(
    ("ambiguous", "gold", "message"),
    [
        (cohorts(SAWS), cohorts(["other/adj text/n"]).replace(".", "!"), "no token has its reading"),
        (cohorts(SAWS, gold=True), cohorts(SAWS), "no scored token has a wrong reading"),
    ],
    ids=["another text", "swapped"],
)
def test_files_that_cannot_judge_a_grammar_are_refused(ambiguous, gold, message):
    with pytest.raises(InputError, match=message):
        paired(ambiguous, gold)


@pytest.mark.parametrize("size", [5, 7, 26, 1000])
def test_every_sentence_is_in_exactly_one_fold(size):
    folds = [split(range(size), 5, fold) for fold in range(5)]
    assert Counter(number for _, inside in folds for number in inside) == Counter(range(size))
    assert all(inside and sorted(outside + inside) == list(range(size)) for outside, inside in folds)


@pytest.mark.needs("shared", "apertium-eng-cat")
def test_the_bad_removals_of_debians_english_grammar_add_up_to_its_loss_of_recall():
    folder = SHARED / "gold/english"
    table = rows(ENGLISH_GRAMMAR, "--input", folder / "test.ambiguous.cg", "--gold", folder / "test.gold.cg")
    assert 100 - 100 * sum(int(row["bad"]) for row in table) / 5302 == pytest.approx(96.66, abs=0.1)


@pytest.mark.parametrize("command", [("report",), ("tune", "--folds", "2")])
def test_an_endless_search_is_stopped(command, tmp_path):
    scans = "**1 (*) LINK **-1 (*) LINK " * 8
    endless = write(tmp_path / "g.cg3", f"REMOVE (N) ({scans} 1 (X)) ;\n")
    both = write(tmp_path / "a.cg", '"<a>"\n\t"a" N <Correct>\n\t"a" V\n\n' * 200)
    files = ("--input", both, "--gold", both)
    done = call("cgharvest", *command, endless, *files, "--timeout", "1", "--jobs", "1", status=1)
    assert "vislcg3: stopped after 1 s without progress" in done.stderr


def test_gold_with_wrong_readings_behind_a_semicolon_is_its_own_input(tmp_path):
    gold = write(tmp_path / "gold.cg", '"<a>"\n\t"a" det\n;\t"a" n\n\n' * 50)
    source, files = write(tmp_path / "g.cg3", "REMOVE (det) ;\n"), ("--input", gold, "--gold", gold)
    (row,) = rows(source, *files)
    assert (row["good"], row["bad"]) == ("0", "50")
    assert row["examples"].startswith('line 1: [a]: lost "a" det | line 5:')
    assert "Killed" in call("cgharvest", "tune", source, *files, "--out", tmp_path / "new.cg3").stdout


def test_one_pipe_may_be_both_input_and_gold(tmp_path):
    source, gold = write(tmp_path / "g.cg3", "REMOVE (det) ;\n"), '"<a>"\n\t"a" det\n;\t"a" n\n\n' * 3
    done = call("cgharvest", "report", source, "--input", "-", "--gold", "-", stdin=gold)
    assert done.stdout.splitlines()[1].split()[:2] == ["0", "3"]
