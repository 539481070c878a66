"""Whole bootstraps, with the real engines."""

import gzip
import json
import os
import re
import shutil
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest

from cgstream.errors import InputError
from cgstream.tagsets.loading import load_tagset
from cgtune.grammar import runnable
from enrich.rules import Target, write_rules
from enrich.text import enrich, select
from harvest.model.queries import Model
from harvest.read.sources import Corpus
from pipelines.bootstrap.building import run_bootstrap
from pipelines.bootstrap.folder import open_folder
from pipelines.bootstrap.job import Job
from pipelines.bootstrap.rounds import Round, _until_settled
from tests.models import cohort, contents, forms
from tests.support import APERTIUM, ENGLISH_GRAMMAR, ROOT, run, wait_until, write

pytestmark = pytest.mark.needs("vislcg3")

THE, WE, STOP = cohort("the", "the det"), cohort("we", "we prn"), cohort(".", ". sent")
SAW, PLAN = cohort("saw", "saw n", "see vblex"), cohort("plan", "plan n", "plan vblex")
# The grammar decides `saw`. Only context can decide `plan`.
TEXT = (THE + SAW + STOP + WE + SAW + STOP) * 20 + (WE + PLAN + STOP) * 10
RULES = 'DELIMITERS = "<.>" ;\nSECTION\n"<saw>" SELECT (n) IF (-1 (det)) ;\n"<saw>" SELECT (vblex) ;\n'


def job_in(folder, text=TEXT, rules=RULES, **options):
    corpus, source = write(folder / "corpus", text), write(folder / "grammar.cg3", rules)
    return Job([Corpus([corpus])], source, jobs=1, **options)


def run_rounds(job, rounds, out):
    return run_bootstrap(job, out, rounds).rounds


def stamps(out):
    return {path: path.stat().st_mtime_ns for path in out.glob("round-*/**/*") if path.is_file()}


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    folder = tmp_path_factory.mktemp("bootstrap")
    job = job_in(folder)
    return job, folder / "out", run_rounds(job, 9, folder / "out")


@pytest.fixture
def copy(finished, tmp_path):
    return shutil.copytree(finished[1], tmp_path / "out")


def test_the_first_round_skips_ambiguous_words_and_later_ones_count_their_probabilities(finished):
    _, out, _ = finished
    first, second = (forms(Model(out / f"round-{n}/model")) for n in (1, 2))
    assert first["saw", "n"] == second["saw", "n"] == 20
    assert ("plan", "n") not in first
    assert second["plan", "vblex"] > 8
    assert second["plan", "vblex"] + second["plan", "n"] == pytest.approx(10)


def test_rounds_report_what_changed_and_stop_when_nothing_does(finished):
    _, out, report = finished
    share = pytest.approx(100 * 10 / 150)
    assert report.rounds == [Round(1, share, None), Round(2, share, share), Round(3, share, 0)]
    assert contents(out / "model") == contents(out / "round-3/model")
    assert json.loads((out / "report.json").read_text())["chosen"] == 3


@pytest.mark.parametrize(
    ("accuracies", "run_to", "chosen"),
    [([90, 91, 92, 93], 3, 3), ([90, 92, 91, 99], 2, 1), ([90, 92, 92, 99], 2, 2), ([95, 91, 92, 93], 3, 3)],
)
def test_with_gold_the_rounds_end_when_accuracy_stops_rising(accuracies, run_to, chosen):
    report = _until_settled((Round(n, 5, 5, accuracy) for n, accuracy in enumerate(accuracies)), 3)
    assert (report.rounds[-1].round, report.chosen) == (run_to, chosen)


def test_the_grammar_sees_the_last_rounds_tags_and_may_drop_them_or_add_cohorts(tmp_path):
    rules = RULES + "SELECT (<fc>80>) ;\nAFTER-SECTIONS\n"
    rules += 'ADDCOHORT ("<to>" "to" pr) BEFORE ("plan" <fc>80>) ;\nREPLACE (prn) (prn) ;\n'
    report = run_rounds(job_in(tmp_path, rules=rules), 2, tmp_path / "out")
    assert report.rounds[1] == Round(2, 0, 100 * 20 / 160)


def test_a_second_run_redoes_nothing_and_fewer_rounds_choose_an_earlier_model(finished, copy):
    job, _, report = finished
    before = stamps(copy)
    assert run_rounds(job, 9, copy) == report
    assert run_rounds(job, 1, copy).chosen == 1
    assert stamps(copy) == before
    assert contents(copy / "model") == contents(copy / "round-1/model")


def test_an_interrupted_run_resumes_to_the_same_model(finished, copy):
    job, out, report = finished
    for name in ("model", "round-3"):
        shutil.rmtree(copy / name)
    (copy / "round-2/model/index.bin").unlink()
    write(copy / ".bootstrap.work/new-annotated", THE)
    kept = {path: time for path, time in stamps(copy).items() if path.name == "annotated"}
    assert run_rounds(job, 9, copy) == report
    assert contents(copy / "model") == contents(out / "model")
    assert kept.items() <= stamps(copy).items()


@pytest.mark.parametrize("change", ["corpus", "included grammar", "setting"])
def test_a_changed_input_starts_the_rounds_again(copy, tmp_path, capsys, change):
    job = job_in(tmp_path, TEXT.replace("plan", "plot") if change == "corpus" else TEXT)
    if change == "included grammar":
        write(tmp_path / "more.cg3", RULES + "SELECT (n) ;\n")
        write(job.grammar, "INCLUDE more.cg3 ;\n")
    write(copy / "notes.txt", "mine")
    run_rounds(replace(job, min_count=5) if change == "setting" else job, 1, copy)
    assert "the rounds start again" in capsys.readouterr().err
    assert [path.name for path in copy.glob("round-*")] == ["round-1"]
    assert (copy / "notes.txt").read_text() == "mine"
    assert (("plan", "n") in forms(Model(copy / "model"))) == (change == "included grammar")


@pytest.mark.parametrize(
    ("rules", "message"), [("SELECT Nouns ;\n", "compile.*Nouns"), (b"CG3B\0\0\0\1", "read")]
)
def test_a_broken_grammar_leaves_earlier_work_alone(copy, tmp_path, rules, message):
    before = stamps(copy)
    with pytest.raises(InputError, match=rf"grammar\.cg3: vislcg3 cannot {message}"):
        run_rounds(job_in(tmp_path, rules=rules), 2, copy)
    assert stamps(copy) == before


@pytest.mark.parametrize("name", ["out", "out/model/thesis.txt", "out/bootstrap.json", "out/round-1/x"])
def test_a_folder_that_is_not_ours_is_not_touched(tmp_path, name):
    job, path = job_in(tmp_path), write(tmp_path / name, "[]")
    before = set(tmp_path.rglob("*"))
    with pytest.raises(InputError, match="not a bootstrap's folder"):
        run_rounds(job, 1, tmp_path / "out")
    assert (path.read_text(), set(tmp_path.rglob("*"))) == ("[]", before)


def test_the_folder_must_be_apart_from_the_inputs(finished, copy):
    for corpus in (copy / "round-1/annotated", copy.parent, copy / "round-*/annotated", copy.parent / "*"):
        with pytest.raises(InputError, match=r"(holds|lies in) the input|is an input"):
            run_rounds(replace(finished[0], corpora=[Corpus([corpus])]), 1, copy)


def test_two_runs_cannot_share_a_folder(finished, copy):
    with open_folder(copy, []), pytest.raises(InputError, match="another bootstrap"):
        run_rounds(finished[0], 1, copy)


def test_files_as_people_save_them_give_the_same_counts(finished, tmp_path):
    half = (THE + SAW + STOP + WE + SAW + STOP) * 10
    write(tmp_path / "in/a; $(b).cg", gzip.compress(half.rstrip().encode("utf-16")))
    write(tmp_path / "in/b.cg", ("\ufeff" + half + "\ufeff" + (WE + PLAN + STOP) * 10).replace("\n", "\r\n"))
    write(tmp_path / "in/README", "Notes.")
    rules = write(tmp_path / "-é g.cg3", RULES.encode("utf-16"))
    with pytest.warns(match="skipped: .*README"):
        run_rounds(Job([Corpus([tmp_path / "in"])], rules, jobs=1), 1, tmp_path / "out")
    assert contents(tmp_path / "out/model") == contents(finished[1] / "round-1/model")


@pytest.mark.needs("cg-proc")
@pytest.mark.parametrize("sets", [[], ["prelude"]])
def test_an_apertium_stream_runs_through_cg_proc_to_the_same_counts(finished, tmp_path, sets):
    rules = (
        RULES
        + "AFTER-SECTIONS\n" * len(sets)
        + write_rules(Target(load_tagset("apertium"), 1), sets, include=True)
    )
    text = (
        "^the/the<det>$ ^saw/saw<n>/see<vblex>$^./.<sent>$ ^we/we<prn>$ ^saw/saw<n>/see<vblex>$^./.<sent>$\n"
    )
    text = text * 20 + "^we/we<prn>$ ^plan/plan<n>/plan<vblex>$^./.<sent>$\n" * 10
    assert run_rounds(job_in(tmp_path, text, rules), 2, tmp_path / "out").rounds == finished[2].rounds[:2]
    assert contents(tmp_path / "out/model") == contents(finished[1] / "round-2/model")


def test_gold_for_another_text_is_refused_before_any_round(tmp_path):
    job = job_in(tmp_path, test=write(tmp_path / "test", THE + SAW), gold=write(tmp_path / "gold", WE + STOP))
    with pytest.raises(InputError, match="none of its readings"):
        run_rounds(job, 1, tmp_path / "out")
    assert not list(tmp_path.glob("out/round-*"))


def test_the_sample_gains_on_its_grammar(tmp_path):
    done = run("cgharvest", "bootstrap", "--corpus", "sample", "--rounds", 3, "--out", tmp_path, cwd=ROOT)
    alone, *_, last = json.loads((tmp_path / "report.json").read_text())["rounds"]
    assert last["accuracy"] > alone["accuracy"] + 1
    assert done.stdout.split()[-3:] == [f"{last[name]:.2f}" for name in ("accuracy", "recall", "precision")]


@pytest.mark.needs("apertium-eng-cat")
def test_the_bnc_feeds_its_sentences_to_the_analyser_of_a_named_corpus(tmp_path):
    words = "".join(
        f'<w c5="X" hw="x" pos="X">{w} </w>' for w in ["The", "costs", "rose", "by", "$5", "[sic]"]
    )
    write(tmp_path / "corpora/bnc/A/A00.xml", f'<bncDoc><s n="1">{words}<c c5="PUN">.</c></s></bncDoc>')
    (tmp_path / "eng.bin").symlink_to(APERTIUM / "apertium-eng-cat/eng-cat.automorf.bin")
    entry = f"analyser = [['apertium-destxt'], ['lt-proc', 'eng.bin']]\ngrammar = '{ENGLISH_GRAMMAR}'"
    corpora, out = write(tmp_path / "corpora.toml", f"[bnc]\n{entry}"), tmp_path / "out"
    run("cgharvest", "bootstrap", "--corpus", "bnc", "--corpora", corpora, "--rounds", 2, "--out", out)
    assert forms(Model(out / "model"))["costs", "n pl"] > 0.5
    assert "<fc:" in enrich("^costs/cost<n><pl>$", out / "model", tags="fc")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "nothing to annotate"),
        (["x"], "no grammar"),
        (["x", "--grammar", "g", "--test", "t"], "--test and --gold go together"),
        (["x", "--grammar", "g", "--analyser", "a | b"], "Give each step its own --analyser"),
        (["x", "--grammar", "g", "--analyser", "a 'b"], "open quote"),
    ],
)
def test_an_incomplete_command_says_what_is_missing(tmp_path, arguments, message):
    assert message in run("cgharvest", "bootstrap", *arguments, "--out", tmp_path / "out", status=1).stderr
    assert not (tmp_path / "out").exists()


def test_a_choice_that_the_grammar_settles_one_way_only_is_not_taken_for_the_language(tmp_path):
    stone, wall = cohort("stone", "stone n nom", "stone n attr"), cohort("wall", "wall n acc")
    text = (THE + stone + STOP) * 30 + (THE + stone + wall + STOP) * 20 + (WE + PLAN + STOP) * 6
    job = job_in(tmp_path, text, 'DELIMITERS = "<.>" ;\nSELECT (nom) IF (1 (sent)) ;\n')
    said = run(
        "cgharvest", "bootstrap", tmp_path / "corpus", "--grammar", job.grammar, "--out", tmp_path / "out"
    ).stderr
    assert re.search(r"20 +n nom +n attr +stone +one-sided: 30 for the first; the second is presumed", said)
    assert re.search(r"6 +n +vblex +plan +none", said)
    chosen = select(THE + stone + wall + STOP + THE + stone + STOP, tmp_path / "out/model")
    assert re.findall('"stone" n (.*)', chosen) == ["attr", "nom"]


@pytest.mark.parametrize("size", [1, 15])
def test_more_text_does_not_turn_the_few_settled_cases_of_a_word_into_a_rule(tmp_path, size):
    """Only `his` before a full stop is settled, as a pronoun. Before a noun it is like `the`."""
    his, dog = cohort("his", "his det", "his prn"), cohort("dog", "dog n")
    text = (his + STOP + (his + dog + STOP) * 9 + (THE + dog + STOP) * 3 + (WE + dog + STOP)) * size
    job = job_in(tmp_path, text, 'DELIMITERS = "<.>" ;\nSELECT (prn) IF (1 (sent)) ;\n')
    run_rounds(job, 3, tmp_path / "out")
    assert select(his + dog + STOP, tmp_path / "out/model") == cohort("his", "his det") + dog + STOP


def test_a_grammar_that_resolves_nothing_draws_a_warning(tmp_path):
    with pytest.warns(match=r"grammar\.cg3: resolves no ambiguity"):
        run_rounds(job_in(tmp_path, rules='DELIMITERS = "<.>" ;\nSELECT (NOUN) ;\n'), 1, tmp_path / "out")


@pytest.mark.parametrize(
    ("target", "is_ours"),
    [
        *((tag, True) for tag in ("<fc>80>", "<fr=MAX>", "<fSUBJ/H<=2>", "<b:0>", "<S.*>r", "/^f:[5-9]$/r")),
        *((tag, False) for tag in ("n f", "<W>5>", '"<f.*>"r', '".*ing"ri', "<mv>", "<H.*>r", "<b>")),
    ],
)
def test_a_grammar_is_known_to_test_our_tags_as_text_and_compiled(tmp_path, target, is_ours):
    source = write(tmp_path / "g.cg3", f"SELECT ({target}) ;\n")
    run("cg-comp", source, tmp_path / "g.bin")
    assert [runnable.tests_our_tags(path) for path in (source, tmp_path / "g.bin")] == [is_ours] * 2


@pytest.fixture
def engine_runs(tmp_path, monkeypatch):
    """Cut the corpus into many blocks, and log each run of the real vislcg3 that gets cohorts."""
    log = write(tmp_path / "log", "")
    script = f"#!/bin/sh\ntee -a '{log}' | '{shutil.which('vislcg3')}' \"$@\"\n"
    write(tmp_path / "bin/vislcg3", script).chmod(0o755)
    monkeypatch.setenv("PATH", f"{tmp_path / 'bin'}{os.pathsep}{os.environ['PATH']}")
    monkeypatch.setattr("pipelines.bootstrap.texts.BLOCK_SIZE", 600)
    return lambda: log.read_text().count(PLAN) / TEXT.count(PLAN)


@pytest.mark.usefixtures("engine_runs")
def test_blocks_and_workers_do_not_change_the_result(finished, tmp_path):
    assert run_rounds(replace(job_in(tmp_path), jobs=2), 9, tmp_path / "out") == finished[2]
    assert contents(tmp_path / "out/model") == contents(finished[1] / "model")


def test_a_stopped_run_resumes_by_block_and_the_grammar_runs_once(
    finished, tmp_path, monkeypatch, engine_runs
):
    with monkeypatch.context() as patch:
        patch.setattr("pipelines.bootstrap.folder.Folder.join", lambda *_, **__: sys.exit())
        with pytest.raises(SystemExit):
            run_rounds(job_in(tmp_path), 9, tmp_path / "out")
    assert engine_runs() == 1
    assert run_rounds(job_in(tmp_path), 9, tmp_path / "out") == finished[2]
    assert engine_runs() == 2  # the second is for the trace
    assert not (tmp_path / "out/.bootstrap.blocks").exists()


def test_a_cluster_with_a_killed_worker_gives_the_local_model(finished, tmp_path, monkeypatch, cluster):
    address, workers, _ = cluster
    monkeypatch.setattr("pipelines.bootstrap.texts.BLOCK_SIZE", 100)
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(run_rounds, job_in(tmp_path, cluster=address), 9, tmp_path / "out")
        wait_until(lambda: running.done() or any(tmp_path.glob("out/.bootstrap.blocks/*/choices")))
        workers[0].kill()
        assert not (tmp_path / "out/round-2").exists()
        assert running.result() == finished[2]
    assert contents(tmp_path / "out/model") == contents(finished[1] / "model")


def test_a_malformed_line_is_reported_in_the_users_own_file(tmp_path):
    paths = [write(tmp_path / "a", TEXT), write(tmp_path / "b", THE + '\t"k"wa N\n' + THE)]
    with pytest.warns(match=re.escape(f"{paths[1]}:3: skipped")):
        run_rounds(replace(job_in(tmp_path), corpora=[Corpus(paths)]), 1, tmp_path / "out")
