import pytest

from cgeval.levels import Level
from cgeval.reports.doubts import doubts
from cgeval.reports.significance import compare_runs
from cgeval.tally import MatchCounts
from cgstream.decoding import read_chunks
from tests.cgeval.samples import evaluate
from tests.support import SHARED


def f_scores(evaluation):
    return {level: round(score.f_score, 2) for level, score in evaluation.scores.items()}


@pytest.mark.needs("shared")
@pytest.mark.parametrize(
    "name",
    [
        "corpora/english-ewt/dev.conllu.gz",
        "corpora/kazakh/traced.cg",
        "corpora/north-sami/ambiguous.cg",
        "corpora/north-sami/parsed.cg",
        "corpora/portuguese-bosque/bosque.visl",
        "corpora/tatar/marked.cg",
        "gold/spanish/test.ambiguous.apertium",
    ],
)
def test_a_corpus_scores_100_against_itself(name):
    start = next(read_chunks(SHARED / name)).rpartition("\n")[0]
    evaluation = evaluate(start, start, test_marks=True)
    assert set(f_scores(evaluation).values()) == {100}


@pytest.mark.needs("shared")
def test_the_same_text_scores_100_across_formats():
    gold, test = ((SHARED / f"gold/spanish/test.gold.{end}").read_text("utf-8") for end in ("cg", "apertium"))
    assert set(f_scores(evaluate(gold, test)).values()) == {100}


def test_tag_order_secondary_tags_and_traces_do_not_count():
    gold, test = "cats [cat] <Azo> N P NOM @SUBJ>\n", '"<Cats>"\n\t"Cat" <fr:9> @SUBJ> NOM P N SELECT:3\n'
    assert f_scores(evaluate(gold, test)) == dict.fromkeys(
        ["lemma", "pos", "morphology", "function", "reading"], 100
    )


def test_functions_match_many_to_many():
    score = evaluate("it [it] PERS @SUBJ> @ACC>\n", "it [it] PERS @ACC> @P< @SC>\n").scores[Level.FUNCTION]
    assert (score.recall, round(score.precision, 2), round(score.f_score, 2)) == (50, 33.33, 40)


GOLD = "^a/a<det>$ ^saw/saw<n><sg>$"
AMBIGUOUS = "^a/a<det>$ ^saw/see<vblex><past>/saw<n><sg>/saw<vblex><inf>$"


def test_ambiguous_output_keeps_its_recall_and_loses_precision():
    score = evaluate(GOLD, AMBIGUOUS).scores[Level.READING]
    assert (score.recall, score.precision, score.accuracy, score.ambiguity) == (100, 50, 50, 2)


def test_first_cuts_a_cohort_to_one_reading():
    score = evaluate(GOLD, AMBIGUOUS, first=True).scores[Level.READING]
    assert (score.recall, score.precision, score.accuracy, score.ambiguity) == (50, 50, 50, 1)


def test_correct_marks_choose_the_gold_reading_but_do_not_answer_for_the_run():
    marked = '"<saw>"\n\t"see" V IMPF\n\t"saw" N S <Correct!>\n"<it>"\n\t"it" PERS NOM\n\t"it" PERS ACC\n'
    evaluation = evaluate(marked, marked)
    assert evaluation.scores[Level.READING] == MatchCounts(
        tokens=1, correct=0, wanted=1, found=1, given=2, right=1
    )
    assert evaluation.undecided == 1


@pytest.mark.parametrize(("part", "recall"), [("first", 50), ("last", 100)])
def test_a_split_multiword_is_scored_by_one_part_and_the_next_word_too(part, recall):
    gold, test = "ad=hoc [ad=hoc] ADJ\nfix [fix] N\n", "ad [ad] N\nhoc [hoc] ADJ\nfix [fix] N\n"
    assert evaluate(gold, test, multiword=part).scores[Level.POS].recall == recall


def test_punctuation_can_be_left_out():
    gold, test = "^go/go<vblex>$^./.<sent>$", "^go/go<n>$^./.<sent>$"
    assert [f_scores(evaluate(gold, test, punctuation=flag))["pos"] for flag in (True, False)] == [50, 0]


def test_heads_agree_although_a_split_renumbers_them():
    gold = "New=York [New=York] PROP @SUBJ> #1->2\nwon [win] V @FMV #2->0\nit [it] PERS @<ACC #3->2\n"
    test = "New [new] ADJ @>N #1->2\nYork [York] PROP @SUBJ> #2->3\nwon [win] V @FMV #3->0\n"
    wrong_label = f_scores(evaluate(gold, test + "it [it] PERS @<DAT #4->3\n"))
    wrong_head = f_scores(evaluate(gold, test + "it [it] PERS @<ACC #4->2\n"))
    assert (wrong_label["attachment"], wrong_label["labelled"]) == (100, 66.67)
    assert (wrong_head["attachment"], wrong_head["labelled"]) == (66.67, 66.67)


def test_a_reading_never_offered_is_reported_apart_from_the_confusions():
    gold = "^ax/ax<adj>$ ^saw/saw<n>$ ^cut/cut<n>$ ^run/run<vblex>$ ^a/a<det>$"
    test = "^ax/ax<n>$ ^saw/saw<vblex>$ ^cut/cut<vblex>$ ^run/run<n>$ ^a/a<det>$"
    offered = "^ax/ax<n>$ ^saw/saw<n>/saw<vblex>$ ^cut/cut<n>/cut<vblex>$ ^run/run<n>/run<vblex>$ ^a/a<det>$"
    evaluation = evaluate(gold, test, offered)
    confusions = evaluation.confusions.on_level(Level.POS, only_offered=True)
    assert [case[:3] for case in confusions] == [("n", "vblex", 2), ("vblex", "n", 1)]
    assert [case.gold for case in evaluation.confusions.unoffered()] == ['"ax" adj']
    assert (f_scores(evaluation)["reading"], f_scores(evaluation)["offered"]) == (20, 25)


def sentences(tags):
    return "".join(f"<s>\nw{i} [w] {tag}\n</s>\n" for i, tag in enumerate(tags))


def change(new, old):
    gold = sentences("N" * len(new))
    return compare_runs(evaluate(gold, sentences(new)), evaluate(gold, sentences(old)))[Level.POS]


def test_the_bootstrap_interval_agrees_with_the_normal_approximation():
    found = change("N" * 60 + "V" * 20 + "N" * 320, "V" * 60 + "N" * 340)
    assert (found.baseline_f_score, found.difference, found.better, found.worse) == (85, 10, 60, 20)
    margin = 100 * 1.96 * ((0.2 - 0.1**2) / 400) ** 0.5
    assert found.interval == pytest.approx((10 - margin, 10 + margin), abs=0.5)


def test_the_bootstrap_draws_the_same_sentences_for_both_runs():
    assert change("NVNVVN", "NVNVVN").interval == (0, 0)


def test_one_sentence_gives_no_interval():
    assert change("N", "V").interval is None


@pytest.mark.parametrize(
    ("gold", "test", "doubt"),
    [
        (GOLD, "^other/other<adj>$", "both hold the same text"),
        (GOLD, "a [a] ART S\nsaw [saw] N S NOM\n", "has visl tags"),
        (AMBIGUOUS, GOLD, "gold standard is named first"),
    ],
)
def test_wrongly_prepared_files_raise_one_doubt(gold, test, doubt):
    (found,) = doubts(evaluate(gold, test))
    assert doubt in found


@pytest.mark.parametrize(
    ("setting", "usable"),
    [("meta", "<s id=1>\nsaw [saw] N\n"), ("test_marks", '"<saw>"\n\t"saw" N <Correct>\n\t"see" V\n')],
)
def test_a_flag_with_nothing_to_work_on_says_so(setting, usable):
    assert not list(doubts(evaluate(usable, usable, **{setting: True})))
    warnings = set(doubts(evaluate(GOLD, GOLD, **{setting: True})))
    assert [warning.partition(", so ")[2] for warning in warnings] == [
        f"--{setting.replace('_', '-')} has no effect."
    ]
