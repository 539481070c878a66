import pytest

from cgstream.errors import InputError
from cgtune.grammar.files import parse_grammar
from cgtune.relaxation.rules import soften
from cgtune.relaxation.weights import reweighted
from tests.support import write

GRAMMAR = parse_grammar("SELECT (A) ;\nREMOVE (B) ; REMOVE (C) ;\nSELECT (D) ;\nIFF (E) ;\n", "here/eng.cg3")
HEADER = "file\tline\tgood\tbad\tworth\n"


@pytest.mark.parametrize(
    ("rule", "cause"),
    [
        ("MAP (@X) (N)", "the rule type MAP"),
        ("SELECT SUB:1 (N)", "the flag SUB:1"),
        ("SELECT $$G (1 $$G)", "unification"),
        ("SELECT (N) (p (V))", "the position p"),
        ("SELECT (N) (*1W (V))", "the position *1W"),
        ("SELECT (N) (T:np)", "a template"),
        ("SELECT (N) (NONE 1 (V))", "ALL or NONE"),
        ("SELECT (N) (NOT **1 (V))", "NOT with the scan **1"),
        ("SELECT G ^ (V)", "the set operator ^"),
        ("SELECT (N ^V)", "the tag ^V"),
        ('SELECT ("$1"v)', 'the tag "$1"v'),
        ("SELECT (VAR:x)", "the tag VAR:x"),
        ('SELECT ("[[:upper:]]"r)', 'the ICU pattern "[[:upper:]]"r'),
        (r'SELECT ("\\p{Lu}"r)', r'the ICU pattern "\\p{Lu}"r'),
        ("SELECT Missing", "the undefined set Missing"),
        ("SELECT Loop", "the undefined set Loop"),
    ],
)
def test_a_rule_that_cannot_be_soft_is_listed_with_its_cause(rule, cause):
    soft = soften(parse_grammar(f"LIST G = m f ; SET Loop = Loop OR G ; {rule} ;"))
    assert (soft.rules, list(soft.skipped.values())) == ([], [cause])


def test_rules_that_never_run_are_neither_used_nor_listed():
    assert soften(parse_grammar("NULL-SECTION\nSELECT (N) ;")) == ([], {})


def weights(report, tmp_path):
    return [r.weight for r in reweighted(soften(GRAMMAR).rules, GRAMMAR, write(tmp_path / "r.tsv", report))]


def test_a_report_weighs_the_rules_that_it_names(tmp_path):
    rows = "eng.cg3\t1\t30\t0\t1\nC:\\g\\eng.cg3\t2\t0\t0\t\n../eng.cg3\t2\t5\t5\t0.5\neng.cg3\t4\t1\t0\t1\n"
    assert weights(HEADER + rows, tmp_path) == [10, -2, 0, 60]


@pytest.mark.parametrize(
    "report",
    [
        "Bad;Good;Line;File\r\n0;6;3;eng.cg3\r\n;;;\r\n".encode("utf-16"),
        'A title\nname,file,line,good,bad,rule\n,eng.cg3,3,6.0,0,"SELECT\n(D) ;"\n',
        '"rule";"file";"line";"good";"bad"\n"SELECT (a) (1 (b)) ;";"eng.cg3";"3";"6,00E+00";"0"\n',
    ],
)
def test_a_report_may_come_back_from_a_spreadsheet(report, tmp_path):
    assert weights(report, tmp_path) == [60, -50, -50, 6]


@pytest.mark.parametrize(
    ("report", "message"),
    [
        (HEADER + "eng.cg3\t9\t1\t0\t1\n", "r.tsv:2: here/eng.cg3 has no rule left for eng.cg3:9"),
        (HEADER + "spa.cg3\t1\t1\t0\t1\n", "another grammar"),
        (HEADER + "eng.cg3\t1\t-3\t0\t1\n", "r.tsv:2: good is '-3'"),
        (HEADER + "eng.cg3\t1\t3\n", "r.tsv:2: bad is ''"),
        ("file\tline\tworth\n", "no rows under a header with file, line, good, bad"),
        (HEADER, "no rows"),
    ],
)
def test_a_report_that_does_not_fit_is_refused(report, message, tmp_path):
    with pytest.raises(InputError, match=message):
        weights(report, tmp_path)
