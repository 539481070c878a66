import random

import pytest

from cgeval.levels import Level
from cgeval.reports import significance
from cgeval.reports.figures import build_report
from cgeval.reports.significance import compare_runs
from cgeval.streaming import windows
from cgeval.streaming.files import AnnotatedFile
from tests.cgeval.samples import evaluate, evaluate_and_mark


@pytest.fixture(autouse=True)
def small_windows(monkeypatch):
    monkeypatch.setattr(windows, "WINDOW", 40)


def parsed_lines(seed, *, is_faulty):
    """Sixty sentences of seven words. A faulty run errs, drops, adds and splits, and loses a chapter."""
    words, faults = random.Random(0), random.Random(seed)
    for sentence in range(60):
        lines = [f"<s id={sentence}>\n"]
        for number in range(1, 8):
            word, tags, head = f"w{words.randrange(300)}z", "N @P<", number - 1
            fault = faults.randrange(60) if is_faulty else None
            tags, head = {0: ("V @P<", head), 1: ("N @>N", head), 2: (tags, 0)}.get(fault, (tags, head))
            line = f"{word} [{word}] {tags} #{number}->{head}\n"
            lines += {3: [], 4: ["um [um] IN\n", line], 5: ["w [w] N\n", line[1:]]}.get(fault, [line])
        if not (is_faulty and 20 <= sentence < 35):
            yield from lines


@pytest.mark.parametrize(("seed", "meta"), [(0, False), (1, False), (2, True)])
def test_passages_give_the_figures_and_markers_of_whole_files(monkeypatch, seed, meta):
    monkeypatch.setattr(significance, "SAMPLES", 20)
    gold = "".join(parsed_lines(seed, is_faulty=False))
    test, offered, baseline = ("".join(parsed_lines(seed + n, is_faulty=True)) for n in (0, 10, 20))

    def results():
        evaluation, marked = evaluate_and_mark(gold, test, offered, meta=meta)
        changes = compare_runs(evaluation, evaluate(gold, baseline, offered, meta=meta))
        return build_report(evaluation, changes, 999), marked

    files = [AnnotatedFile.from_text(text) for text in (gold, test, offered)]
    assert len(list(windows.parallel_passages(files, meta=meta))) > 4
    in_passages = results()
    monkeypatch.setattr(windows, "WINDOW", 10**6)
    assert in_passages == results()


SENTENCE = '"<a>"\n\t"a" ART\n"<.>"\n\t"." PU\n'
AMBIGUOUS = '"<saw>"\n\t"saw" N\n\t"see" V\n'


def test_a_passage_is_no_longer_in_a_longer_text():
    files = [AnnotatedFile.from_text(SENTENCE * 500)] * 2
    assert max(len(gold.cohorts) for gold, _ in windows.parallel_passages(files)) <= 40


def test_a_mark_at_the_end_leaves_an_ambiguous_cohort_at_the_start_undecided():
    text = AMBIGUOUS + SENTENCE * 100 + AMBIGUOUS
    assert evaluate(text.removesuffix("\n") + " <Correct>\n", text).undecided == 1
    assert evaluate(text, text).undecided == 0


def test_a_trace_at_the_end_shows_what_was_offered_at_the_start():
    gold = SENTENCE * 100
    test = gold.replace("ART", "N", 1)
    assert Level.OFFERED not in evaluate(gold, test).scores
    traced = evaluate(gold, test + ';\t"." N REMOVE:1\n')
    assert (traced.unoffered, traced.scores[Level.OFFERED].tokens) == (1, 199)


def test_a_function_at_the_end_brings_out_the_markers_at_the_start():
    gold, test = SENTENCE.replace("ART", "ART @>N") * 100, SENTENCE * 99
    assert "*S" not in evaluate_and_mark(gold, test + SENTENCE)[1]
    assert "*S1(0/0:@>N)" in evaluate_and_mark(gold, test + SENTENCE.replace("ART", "ART @>N"))[1]
