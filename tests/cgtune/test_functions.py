import pytest

from cgstream.errors import InputError
from cgtune.engine import TraceRunner
from cgtune.functions import with_functions
from cgtune.grammar.files import read_grammar
from cgtune.records import rule_records
from tests.cgeval.commands import call
from tests.cgtune.samples import DELIMITERS, cohorts, grammar, paired
from tests.support import write

pytestmark = pytest.mark.needs("vislcg3")

PLAIN, GOLD = ["dogs/n see/v cats/n"], ["dogs/n,@SUBJ see/v cats/n,@OBJ"]
MAPPING = "MAP (@SUBJ @OBJ) (n) ;\nSECTION\n"


def judged(rules, ambiguous=PLAIN, gold=GOLD):
    sentences = paired(cohorts(ambiguous), cohorts(gold))
    return with_functions(sentences, grammar(rules), TraceRunner(1))


def counts(rules, *texts):
    records = rule_records(TraceRunner(1).run(grammar(rules), judged(rules, *texts)))
    return [(record.good, record.bad) for record in records.values()]


@pytest.mark.parametrize(
    ("rule", "expected"),
    [("SELECT (@SUBJ) (1 (v)) ;", (1, 0)), ("REMOVE (@OBJ) ;", (1, 1)), ("REMOVE (@SUBJ) (1 (v)) ;", (0, 1))],
)
def test_functions_are_judged_whether_the_grammar_or_the_input_offers_them(rule, expected):
    assert counts(MAPPING + rule) == [expected]
    assert counts(rule, ["dogs/n,@SUBJ,@OBJ see/v cats/n,@SUBJ/n,@OBJ"]) == [expected]


def test_no_rule_is_blamed_where_the_gold_function_is_not_on_offer():
    assert counts(MAPPING + "REMOVE (@OBJ) ;", PLAIN, ["dogs/n,@SUBJ see/v cats/n,@ADVL"]) == [(1, 0)]


def test_a_grammar_without_functions_is_judged_by_its_readings():
    assert counts("REMOVE (v) (1 (v)) ;\nREMOVE (n) ;", ["dogs/n/v see/v cats/n/v"]) == [(1, 0), (0, 1)]


def test_removing_the_right_reading_before_it_has_a_function_is_bad():
    sentences = judged(MAPPING, ["dogs/n/v see/v cats/n"])
    (record,) = rule_records(TraceRunner(1).run(grammar("REMOVE (n) ;\n" + MAPPING), sentences)).values()
    assert (record.good, record.bad) == (0, 1)


def test_a_grammar_does_not_gain_by_mapping_less():
    assert TraceRunner(1).run(grammar("SECTION\n"), judged(MAPPING)).score.recall == 50


def test_an_input_that_leaves_nothing_to_choose_is_refused():
    with pytest.raises(InputError, match="no scored token has a wrong reading"):
        judged("REMOVE (@OBJ) ;", GOLD)


def test_the_commands_name_and_mend_a_wrong_choice_of_function(tmp_path):
    source = write(tmp_path / "g.cg3", DELIMITERS + MAPPING + "REMOVE (@SUBJ) (1 (v)) ;\n")
    ambiguous, gold = (
        write(tmp_path / "in.cg", cohorts(PLAIN * 50)),
        write(tmp_path / "gold.cg", cohorts(GOLD * 50)),
    )
    files = source, "--input", ambiguous, "--gold", gold
    report = call("cgharvest", "report", *files)
    assert 'line 1: [dogs] see cats .: lost "dogs" n @SUBJ' in report.stdout
    assert "Judging functions on 100 of the 100 tokens" in report.stderr
    assert (
        "no scored token has a wrong"
        in call("cgharvest", "report", *files, "--no-functions", status=1).stderr
    )

    call("cgharvest", "tune", *files, "--out", tmp_path / "new.cg3")
    assert TraceRunner(1).run(read_grammar(tmp_path / "new.cg3"), judged(MAPPING)).score.f_score == 100
