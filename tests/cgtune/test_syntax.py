"""What vislcg3 compiles is read as vislcg3 reads it."""

import subprocess
from collections import Counter

import pytest

from cgstream.errors import InputError
from cgtune.engine import TraceRunner
from cgtune.grammar.files import grammar_text, parse_grammar, read_grammar, write_grammar
from cgtune.grammar.statements import parse_rule
from cgtune.grammar.syntax import SetName
from cgtune.inputs import read_checked_grammar
from cgtune.porting.translation import rewrite
from cgtune.records import rule_records
from tests.cgeval.commands import call
from tests.cgtune.samples import cohorts, corpus, corpus_flags, grammar, layout, tuned
from tests.cgtune.writing import SHAPES, Writer
from tests.support import run, write

pytestmark = pytest.mark.needs("vislcg3")

TEXT = ["a/det,sg*/n,sg/v b/n,sg*/n,pl/v,pl a/v,sg*/det,pl/n,pl b/n,pl/v,sg* c/det*/n"] * 2
DEEP = "REMOVE (v) " + "(" * 60 + "-1 (det)" + ")" * 60 + " ;"


def vislcg3(path, *options):
    """The output on TEXT, or None if the grammar does not compile."""
    command = ["vislcg3", "-g", path, *options]
    done = subprocess.run(command, input=cohorts(TEXT).encode(), capture_output=True, timeout=60, check=False)
    return None if done.returncode else done.stdout.decode()


def check_against_vislcg3(text, folder):
    """The grammar as we read it, or None if vislcg3 refuses it."""
    output = vislcg3(write(folder / "g.cg3", text))
    if output is None:
        return None
    read = read_grammar(folder / "g.cg3")
    write_grammar(read, folder / "back.cg3")
    assert (folder / "back.cg3").read_bytes() == text.encode()

    # vislcg3's own parse has the same parts, once each statement is set apart from its comments.
    codes = "\n".join(s.code for s in read.statements if s.keyword)
    tree = vislcg3(write(folder / "bare.cg3", codes), "--dump-ast", "--grammar-only")
    assert tree.count("<Rule ") == len(read.rules)
    assert tree.count("<RuleWordform ") == sum(rule.wordform is not None for rule in read.rules)
    assert vislcg3(folder / "bare.cg3") == output

    # A run of ours blames only rules that can remove a reading, so its lines agree with the trace.
    ours = TraceRunner(1).run(read, corpus(TEXT))
    lines = {line for outcomes in ours.outcomes.values() for o in outcomes for line, _ in o.removals}
    assert all(ours.rule_at[line].is_disambiguating for line in lines)
    return read


def test_generated_grammars_are_read_and_written_back_to_the_same_behaviour(tmp_path):
    compiled = Counter()
    for seed in range(80):
        writer = Writer(seed)
        if read := check_against_vislcg3(writer.grammar(), tmp_path):
            assert (read.unknown, [rule.keyword for rule in read.rules]) == ([], writer.rules), seed
            compiled.update(writer.rules)
    assert set(compiled) == set(SHAPES)


@pytest.mark.parametrize(
    ("code", "contexts"),
    [
        ("ADD (x) BEFORE (Inf) TARGET V ;", []),
        ("MAP (@x) AFTER (V) V ;", []),
        ("COPY (x) EXCEPT (y) BEFORE (z) V (1 V) ;", [[1]]),
        ("SUBSTITUTE (x) (y) AFTER (z) V ;", []),
        ("REMOVE V IF (1 (CLB) LINK-1 (N)) ;", [[1, -1]]),
        ("REMOVE TARGETV IF(NOT1 V)(*-2 (a)BARRIERV LINKNOT-3 V);", [[1], [-2, -3]]),
        ("MOVE WITHCHILD (*) V AFTER NOCHILD (2 V) ;", [[2]]),
        ('EXTERNAL ONCE "/bin/cat" V (1 V) ;', [[1]]),
    ],
)
def test_a_rule_has_the_target_and_contexts_that_vislcg3_sees(tmp_path, code, contexts):
    (rule,) = check_against_vislcg3(f"LIST V = V ;\n{code}\n", tmp_path).rules
    assert rule.target == SetName("V")
    assert [[test.position.offset for test in context.tests] for context in rule.contexts] == contexts


def test_rules_of_later_versions_are_read():
    code = "WITH NOMAPPED (n) (1 (v)) { SELECT (n) (jC1 (x)) ; COPYCOHORT (x) (*) TO AFTER (jT (*)) } ;"
    rule = parse_rule(code)
    assert (rule.code, rule.flags, len(rule.contexts)) == (code, ("NOMAPPED",), 1)


def test_a_wordform_on_the_line_above_does_not_restrict_a_rule():
    read = grammar('"<other>"\nREMOVE (v) ;')
    assert read.rules[0].wordform is None
    assert rule_records(TraceRunner().run(read, corpus(["saw/n*/v"])))[read.rules[0]].good == 1


def test_a_comment_may_be_in_another_encoding(tmp_path):
    assert len(read_grammar(write(tmp_path / "g.cg3", b"# caf\xe9\nREMOVE (v) ;\n")).rules) == 1


def test_what_is_not_understood_is_kept_named_once_and_not_judged(tmp_path):
    code = "REMOVE (v) (-1 (det)) SELECT (x) ;"
    source = write(tmp_path / "g.cg3", f"SECTION\n{code}\nREMOVE (n) (-1 (det)) ;\n")
    flags = corpus_flags(tmp_path, ["the/det saw/n*/v/adj"] * 50)
    report = call("cgharvest", "report", source, *flags, "--tsv")
    assert [row.split("\t")[1:5] for row in report.stdout.splitlines()[1:]] == [["3", "", "0", "50"]]
    tuning = call("cgharvest", "tune", source, *flags, "--out", tmp_path / "new.cg3")
    assert f"SECTION\n{code}\n# Killed" in (tmp_path / "new.cg3").read_text()
    relaxation = call("cgharvest", "relax", "-g", source, stdin=cohorts(TEXT))
    assert [done.stderr.count("g.cg3:2: not understood") for done in (report, tuning, relaxation)] == [
        1,
        1,
        1,
    ]


def test_a_valid_statement_is_not_blamed_for_an_error_elsewhere():
    with pytest.raises(InputError, match=r"vislcg3 cannot compile .*'Missing' on line 2"):
        parse_grammar(f"{DEEP}\nSELECT Missing ;\n")


@pytest.mark.parametrize("keyword", ["LIST-TAGS", "STRICT-TAGS"])
def test_declared_tags_serve_as_sets(keyword):
    rules = f'{keyword} += n v det ;\n"<file>" SELECT n (-1 det) ;\n'
    assert layout(tuned(rules, ["the/det saw/n*/v"], "wordforms"))[-1] == (1, "SELECT n (-1 det) ;")
    assert {"n", "det"} <= set(grammar(rules).sets)
    ported = parse_grammar(grammar_text(rewrite(grammar(rules), {}, {"n": ["N", "Sg"]})))
    assert TraceRunner().run(ported, corpus(["the/det file/N,Sg*/N,Pl"])).score.f_score == 100


def compiled(source, folder):
    run("cg-comp", write(folder / "source.cg3", source), folder / "g.bin")
    return folder / "g.bin"


@pytest.mark.needs("cg-comp")
def test_a_compiled_grammar_adds_and_moves_the_same_cohorts_once_it_is_text(tmp_path):
    binary = compiled('ADDCOHORT:x ("<d>" "d" n) BEFORE (sent) ; MOVE ("c") AFTER (1 ("d")) ;', tmp_path)
    write_grammar(read_grammar(binary), tmp_path / "back.cg3")
    assert '"<d>"' in vislcg3(binary)
    assert vislcg3(tmp_path / "back.cg3") == vislcg3(binary)


@pytest.mark.needs("cg-comp")
@pytest.mark.parametrize("source", ["TEMPLATE t = 1 (n) ; SELECT (v) (T:t) ;", "ADD (x) BEFORE (y) (n) ;"])
def test_a_compiled_grammar_that_does_not_come_back_asks_for_its_source(tmp_path, source):
    with pytest.raises(InputError, match="Name the grammar's source"):
        read_checked_grammar(compiled(source, tmp_path), None)


@pytest.mark.parametrize(
    "rest", ["REMOVE (n) ;", "\nREMOVE (n) ;", " (n) ;", "(n) ;", "SELECT:b#2 (v) ;\n(n) ;"]
)
@pytest.mark.parametrize("name", ["a#1", "#1"])
def test_a_hash_in_a_name_takes_in_the_rest_of_the_line(tmp_path, name, rest):
    source = write(tmp_path / "g.cg3", f"SELECT:{name} (v) IF (-1 (det)) ;\n{rest}\n")
    assert '"b" v pl' not in vislcg3(source)
    with pytest.warns(UserWarning, match="g.cg3:1: the rule's name has a #, so CG-3 reads the rest"):
        read = read_grammar(source)
    (record,) = rule_records(TraceRunner().run(read, corpus(["the/det saw/n/v*"] * 4))).values()
    assert (record.good, record.bad) == (0, 4)


def test_a_hash_in_a_name_is_blamed_if_the_grammar_then_fails_to_compile():
    with pytest.raises(InputError, match="grammar:2: the rule's name has a #"):
        grammar("SELECT:a#1 (v) IF (-1 (det)) ;\n")


def test_an_escaped_hash_is_part_of_a_name():
    rule = parse_rule("SELECT:a\\#1 (v) ;")
    assert (rule.name, rule.run_on_names) == ("a\\#1", ())
