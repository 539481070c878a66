import pytest

from cgtune.engine import TraceRunner
from cgtune.grammar.files import check_compiles, grammar_text, parse_grammar, read_grammar
from cgtune.grammar.statements import parse_rule
from cgtune.inputs import read_corpus
from cgtune.records import rule_records
from cgtune.report import report_text, report_tsv
from cgtune.tuning.job import error_cut, is_replaceable
from cgtune.tuning.probing import probe
from cgtune.tuning.recipe import Recipe
from cgtune.tuning.tuner import cross_validate, tune
from cgtune.tuning.variants import for_any_word, relaxed, stricter
from tests.cgeval.commands import call
from tests.cgtune.samples import DELIMITERS, corpus, corpus_flags, grammar, layout, tuned
from tests.support import ENGLISH_GRAMMAR, SHARED, write

pytestmark = pytest.mark.needs("vislcg3")

NOUN, VERB = "the/det saw/n*/vblex", "we/prn saw/n/vblex*"
RASH, SAFE = "SELECT (n) ;", "SELECT (vblex) (-1 (prn)) ;"


@pytest.mark.parametrize(
    ("vary", "rule", "expected"),
    [
        (
            relaxed,
            "SELECT A (-1C B LINK *1C C) ((1C D) OR (2 E)) ;",
            "SELECT A (-1 B LINK *1 C) ((1 D) OR (2 E)) ;",
        ),
        (relaxed, "SELECT A (NOT 1C B) (NEGATE 1 B LINK 1C C) (*1 B CBARRIER C) ;", None),
        (
            stricter,
            "REMOVE A (0 B) (*-1 C LINK 1C D) (NOT 1 E) ;",
            "REMOVE A (0 B) (*-1C C LINK 1C D) (NOT 1 E) ;",
        ),
        (stricter, "REMOVE A (p B) (1C C) ;", None),
    ],
)
def test_c_comes_and_goes_only_where_a_context_looks_for_something(vary, rule, expected):
    variant = vary(parse_rule(rule))
    assert (variant and variant.code) == expected


@pytest.mark.parametrize(
    ("rule", "expected"),
    [
        ('"<saw>" SELECT (n) (-1 (det)) ;', "SELECT (n) (-1 (det)) ;"),
        ("SELECT (n) (0 Tools) (0 (vblex)) (-1 Tools) ;", "SELECT (n) (0 (vblex)) (-1 Tools) ;"),
        ("SELECT (n) (NOT 0 Tools) (0 Tools OR (adj)) (1 (det)) ;", None),
        ('"<saw>" SELECT (n) (0 (vblex)) ;', None),
    ],
)
def test_a_rule_for_any_word_keeps_a_context(rule, expected):
    variant = for_any_word(parse_rule(rule), parse_grammar('LIST Tools = "saw" ("<file>" n) ;').sets)
    assert (variant and variant.code) == expected


@pytest.mark.parametrize(
    "code",
    ["SELECT (n) IF (-1 (det)) ;", '"<saw>" REMOVE:x SAFE (n) ;', "REMOVE $$G (-1 $$G) ;", "SELECT (@X)"],
)
def test_a_probe_foretells_what_the_rule_removes(code):
    sentences = corpus([NOUN, VERB, "la/det,f saw/n,f*/n,m,@X/vblex"])
    bare, whole = grammar("LIST G = m f ;\n"), grammar("LIST G = m f ;\n" + code)
    (foretold,) = probe(TraceRunner(), TraceRunner().run(bare, sentences), whole.rules).values()
    outcomes = TraceRunner().run(whole, sentences).outcomes
    done = {(s, at, key) for s in sentences for at, o in enumerate(outcomes[s]) for _, key in o.removals}
    assert done
    assert {(c.sentence, c.position, key) for c, keys in foretold.items() for key in keys} == done


def test_a_harmful_rule_is_commented_out_and_all_else_stays():
    rules = "SECTION\n# Verbs.\nREMOVE (n)\n  (-1 (det)) ; # Why?\nMAP (@X) (n) ;\n"
    assert grammar_text(tuned(rules, [NOUN], "kill").grammar) == DELIMITERS + (
        "SECTION\n# Verbs.\n# Killed: 0 good and 40 bad removals.\n"
        "# REMOVE (n)\n#   (-1 (det)) ; # Why?\nMAP (@X) (n) ;\n"
    )


def test_a_mostly_right_rule_is_killed_only_if_the_others_do_better():
    sentences = [NOUN, NOUN, VERB]
    assert layout(tuned(f"SECTION\n{RASH}", sentences, "kill")) == [(1, RASH)]
    assert layout(tuned(f"SECTION\n{RASH}\n{SAFE}\nREMOVE (vblex) ;", sentences, "kill"))[0] == (1, SAFE)


def test_a_change_that_held_out_sentences_contradict_is_dropped():
    sentences = corpus(([VERB] * 8 + [NOUN] * 2) * 5)
    original = grammar(RASH)
    result, (attempt,) = tune(original, sentences, Recipe(("kill",)), TraceRunner())
    assert (len(attempt.changes), attempt.is_kept, result) == (1, False, original)


@pytest.mark.parametrize(("forgiven", "proposals"), [(0, 1), (1, 0)])
def test_a_single_error_may_be_the_gold_corpuss(forgiven, proposals):
    recipe = Recipe(("kill",), forgiven=forgiven)
    sentences = corpus([VERB] + ["the/det"] * 9)
    assert len(tune(grammar(RASH), sentences, recipe, TraceRunner()).attempts) == proposals


@pytest.mark.parametrize(
    ("step", "new_sections", "expected"),
    [
        ("demote", True, [(1, SAFE), (2, RASH)]),
        ("demote", False, [(1, SAFE), (1, RASH)]),
        ("promote", True, [(1, SAFE), (2, RASH)]),
        ("promote", False, [(1, SAFE), (1, RASH)]),
        ("sort", True, [(1, SAFE), (1, RASH)]),
        ("sort-alone", True, [(1, SAFE), (1, RASH)]),
    ],
)
def test_a_safe_rule_gets_ahead_of_a_rash_one(step, new_sections, expected):
    sentences = [NOUN, NOUN, VERB, "we/prn go/adj/vblex*"]
    assert layout(tuned(f"SECTION\n{RASH}\n{SAFE}", sentences, step, new_sections=new_sections)) == expected


def test_a_rule_that_moves_up_takes_its_comment_and_its_sets_along():
    rules = f"SECTION\n{RASH}\nLIST P = prn ;\nSET S = P ;\n# Subjects.\nSELECT (vblex) (-1 S) ; # End"
    tuning = tuned(rules, [NOUN, VERB, "we/prn go/adj/vblex*"], "promote")
    written = parse_grammar(grammar_text(tuning.grammar))
    check_compiles(written)
    assert written.rules[0].text == (
        "# Subjects.\n# Promoted: 38 good and 0 bad removals.\nSELECT (vblex) (-1 S) ; # End\n"
    )


def test_an_erring_rule_learns_to_wait_for_its_context():
    tuning = tuned("SELECT (n) (-1 (det)) ;", [NOUN, "that/det/prn* saw/n/vblex*"], "strict")
    assert layout(tuning) == [(0, "SELECT (n) (-1C (det)) ;")]


@pytest.mark.parametrize(
    ("step", "rule"),
    [("relax", "SELECT (n) (-1C (det)) ;"), ("wordforms", '"<file>" SELECT (n) (-1 (det)) ;')],
)
def test_a_useful_clone_goes_to_a_bottom_section_before_the_end(step, rule):
    rules = f"SECTION\n{rule}\nAFTER-SECTIONS\nREMOVE (prn) ;\nEND\nNotes."
    tuning = tuned(rules, ["that/det*/prn saw/n*/vblex"], step)
    assert layout(tuning) == [(1, rule), (2, "SELECT (n) (-1 (det)) ;"), (-1, "REMOVE (prn) ;")]


def test_an_unreliable_clone_is_not_added():
    sentences = ["that/det*/prn saw/n*/vblex"] * 4 + ["that/det/prn* saw/n/vblex*"]
    rule = "SELECT (n) (-1C (det)) ;"
    assert [len(layout(tuned(rule, sentences, "relax", max_error=limit))) for limit in (10, 25)] == [1, 2]


def test_templates_fill_a_gap_without_saying_anything_twice():
    tuning = tuned("# No rules, and no final newline", [NOUN, VERB], "templates")
    written = parse_grammar(grammar_text(tuning.grammar))
    assert len(written.rules) == 2
    assert TraceRunner().run(written, corpus([NOUN, VERB])).score.f_score == 100


@pytest.mark.parametrize(
    ("setting", "added"),
    [("STRICT-TAGS += n vblex det ;", 1), ("OPTIONS += no-inline-sets ;", 0)],
)
def test_new_rules_obey_the_grammars_own_limits(setting, added):
    rules = f'{setting}\nLIST N = n ;\nLIST Det = det ;\n"<file>" SELECT N (-1 Det) ;'
    tuning = tuned(rules, [NOUN, VERB, "the/det fine/det*/vblex"], "wordforms", "templates")
    check_compiles(tuning.grammar)
    assert [len(attempt.changes) for attempt in tuning.attempts] == [1] + [1] * added


def test_nothing_is_added_that_the_last_rules_would_do_anyway():
    tuning = tuned("AFTER-SECTIONS\nSELECT (n) ;\n", [NOUN, VERB], "templates")
    assert [code for _, code in layout(tuning)] == ["REMOVE (n) IF (-1C (prn)) ;", "SELECT (n) ;"]


@pytest.mark.parametrize(
    ("rules", "expected"),
    [
        ("REMOVE (<fr<2>) ;", "REMOVE (<fr<35>) ;"),
        ("LIST Rare = <fr<=45.5> ;\nREMOVE Rare ;", "LIST Rare = <fr<=25> ;"),
    ],
)
def test_a_threshold_moves_to_where_the_rare_readings_stop_being_wrong(rules, expected):
    sentences = [f"saw/n,<fr:{100 - rare}>*/vblex,<fr:{rare}>" for rare in (5, 15, 25)]
    sentences += [f"saw/n,<fr:{100 - rare}>/vblex,<fr:{rare}>*" for rare in (35, 45)]
    assert expected in grammar_text(tuned(rules, sentences, "thresholds").grammar)


def test_the_destination_of_a_jump_is_left_alone():
    assert tuned("JUMP (last) (det) ;\nREMOVE:last (n) ;", [NOUN], "kill").attempts == []
    assert tuned("REMOVE:last (n) ;", [NOUN], "kill").attempts


def test_a_fold_is_scored_by_a_tuning_that_has_not_seen_it():
    sentences = corpus(([VERB] * 10 + [NOUN] * 10) * 5)
    scores = list(cross_validate(grammar(RASH), sentences, Recipe(("kill",)), TraceRunner(), 2))
    assert [(before.found, after.given) for before, after in scores] == [(100, 150), (150, 200)]


def test_the_command_writes_a_grammar_and_says_why(tmp_path):
    part = write(tmp_path / "part.cg3", "REMOVE (n) (-1 (det)) ;\n")
    source = write(tmp_path / "g.cg3", DELIMITERS + "SECTION\nINCLUDE part.cg3 ;\n")
    flags = *corpus_flags(tmp_path, [NOUN] * 50), "--steps", "kill", "--folds", 2
    done = call("cgharvest", "tune", source, *flags, "--out", tmp_path / "new/g.cg3")
    assert "  part.cg3:1: Killed: 0 good and 40 bad removals.\n      REMOVE (n) (-1 (det)) ;\n" in done.stdout
    assert done.stdout.split()[-7:] == ["all", "150", "66.67", "100.00", "66.67", "85.71", "57.14"]
    assert read_grammar(tmp_path / "new/g.cg3").rules == []
    assert part.read_text() == "REMOVE (n) (-1 (det)) ;\n"


@pytest.mark.parametrize("command", ["tune", "port"])
def test_a_file_that_is_not_a_grammar_is_not_replaced(tmp_path, command):
    notes = write(tmp_path / "notes.txt", "Notes: try SELECT (n) later ;\n")
    flags = *corpus_flags(tmp_path, [VERB] * 10), "--out", notes
    done = call("cgharvest", command, write(tmp_path / "g.cg3", RASH), *flags, status=1)
    assert "is not a grammar" in done.stderr
    assert notes.read_text() == "Notes: try SELECT (n) later ;\n"


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (b"", True),
        (b"# An earlier result\nselect (n) ;\n", True),
        (b'\xef\xbb\xbfDELIMITERS = "<.>" ;\r\n# REMOVE (n) ;\r\n', True),
        (b'"<a>"\n\t"a" n SELECT:2\n', False),
        (b"SELECT (n) ;\nThis rule was no good.\n", False),
        (b"Select wisely\n", False),
        (b"SELECT form FROM forms ;\n", False),
        (b"Section one\nWe went home; it rained.\n", False),
        (b"End of term: SELECT (n) ;\n", False),
        (b"# To do\n## SELECT (n) ;\n", False),
        (b"Caf\xe9: SELECT (n) ;\n", False),
        (b"CG3B\0\0 LIST \0", False),
    ],
)
def test_only_an_old_grammar_may_be_replaced(tmp_path, content, expected):
    (tmp_path / "old").write_bytes(content)
    assert is_replaceable(tmp_path / "old") == expected


@pytest.mark.parametrize("report", [report_text, report_tsv])
def test_a_saved_report_is_not_a_grammar(tmp_path, report):
    trace = TraceRunner().run(grammar(RASH), corpus([VERB]))
    assert not is_replaceable(write(tmp_path / "report.txt", report(rule_records(trace), 3)))


@pytest.mark.parametrize("name", ["g.cg3", "link.cg3", "part.cg3", "gold.cg"])
def test_no_input_is_overwritten(tmp_path, name):
    write(tmp_path / "part.cg3", RASH)
    source = write(tmp_path / "g.cg3", "INCLUDE part.cg3 ;\n")
    (tmp_path / "link.cg3").symlink_to(source)
    flags = corpus_flags(tmp_path, [VERB] * 10)
    content = (tmp_path / name).read_bytes()
    assert (
        "would be overwritten"
        in call("cgharvest", "tune", source, *flags, "--out", tmp_path / name, status=1).stderr
    )
    assert (tmp_path / name).read_bytes() == content


@pytest.mark.parametrize(
    ("sentences", "flags", "message"),
    [
        (10, ["--out", "new.cg3", "--steps", "kil"], "Did you mean kill?"),
        (10, [], "Name the new grammar with --out"),
        (3, ["--out", "new.cg3"], "Give a larger gold corpus"),
    ],
)
def test_a_tuning_that_cannot_run_says_why(tmp_path, sentences, flags, message):
    files = write(tmp_path / "g.cg3", RASH), *corpus_flags(tmp_path, [VERB] * sentences)
    assert message in call("cgharvest", "tune", *files, *flags, status=1, cwd=tmp_path).stderr
    assert not (tmp_path / "new.cg3").exists()


@pytest.mark.needs("shared", "apertium-eng-cat")
def test_tuning_on_a_small_corpus_helps_debians_english_grammar_on_other_text(tmp_path):
    folder = SHARED / "gold/english"
    flags = "--input", folder / "test.ambiguous.cg", "--gold", folder / "test.gold.cg"
    call("cgharvest", "tune", ENGLISH_GRAMMAR, *flags, "--out", tmp_path / "new.cg3")
    sentences = read_corpus(folder / "train.ambiguous.cg", folder / "train.gold.cg", None, None)
    runs = [(read_grammar(path), sentences) for path in (ENGLISH_GRAMMAR, tmp_path / "new.cg3")]
    assert error_cut(*(trace.score for trace in TraceRunner().run_all(runs))) > 15


def recall_before_and_after(rules, texts, *steps, **settings):
    sentences = corpus(texts)
    tuning = tune(grammar(rules), sentences, Recipe(steps, **settings), TraceRunner(1))
    runs = [(grammar(rules), sentences), (tuning.grammar, sentences)]
    return [trace.score.recall for trace in TraceRunner(1).run_all(runs)], layout(tuning)


def test_keeping_recall_adds_the_safe_rule_and_not_the_one_that_only_raises_f():
    sentences = ([NOUN] * 6 + [VERB] * 6 + ["we/prn saw/n*/vblex"]) * 50
    (before, after), _ = recall_before_and_after("", sentences, "templates")
    assert after < before
    recalls, ((_, code),) = recall_before_and_after("", sentences, "templates", keep_recall=True)
    assert recalls == [100, 100]
    assert "(det)" in code


def test_recall_that_one_step_wins_may_be_spent_by_the_next():
    sentences = ([VERB, "so/adv fine/adj*/adv"] * 49 + ["we/prn saw/n*/vblex"]) * 10
    assert recall_before_and_after("", sentences, "templates", keep_recall=True)[0] == [100, 100]
    (before, after), _ = recall_before_and_after(
        "REMOVE (adj) ;", sentences, "kill", "templates", keep_recall=True
    )
    assert before < after < 100


def test_a_threshold_that_keeps_recall_stops_before_the_first_right_reading():
    wrong = [f"saw/n,<fr:75>*/vblex,<fr:{rare}>" for rare in (5, 5, 5, 10, 25, 25, 25, 25)]
    sentences = [*wrong, "saw/n,<fr:75>/vblex,<fr:15>*"] * 50
    for keep, code in ((False, "REMOVE (<fr<75>) ;"), (True, "REMOVE (<fr<15>) ;")):
        _, rules = recall_before_and_after("REMOVE (<fr<2>) ;", sentences, "thresholds", keep_recall=keep)
        assert rules == [(0, code)]


@pytest.mark.parametrize(
    ("command", "flags", "idle"),
    [
        (
            "tune",
            "--steps kill --max-error 5 --no-new-sections --forgive 0",
            ["--max-error", "--no-new-sections"],
        ),
        ("tune", "--steps thresholds --forgive 0 --keep-recall", ["--forgive"]),
        ("tune", "--steps templates --max-error 5 --no-new-sections", []),
        ("port", "--fail-safe none --rounds 0 --steps kill --keep-recall", ["--steps", "--keep-recall"]),
        ("port", "--fail-safe none --rounds 0 --reverse", ["--reverse"]),
    ],
)
def test_a_flag_that_has_no_effect_says_so(tmp_path, command, flags, idle):
    files = write(tmp_path / "g.cg3", RASH), *corpus_flags(tmp_path, [VERB] * 10)
    done = call("cgharvest", command, *files, *flags.split(), "--out", tmp_path / "new.cg3")
    assert [line.split()[0] for line in done.stderr.splitlines() if "has no effect" in line] == idle
