"""`cgharvest train` on a gold standard, and what the other commands make of its weights."""

import os
import re
import shutil
import warnings

import pytest

from cgharvest import InputError, Model, enrich, harvest, merge, select, strip, train
from cgstream.reading import parse_document, read_document
from enrich.choice.chooser import Chooser
from enrich.choice.explanations import explain
from enrich.rewrite.stream import filter_stream
from enrich.text import enricher_for
from harvest.model.index import Index
from pipelines.commands.models import train as command
from pipelines.training.base_model import check_tagset, has_counted_only
from tests.models import cohort, contents
from tests.support import SCRIPTS, run, write
from tests.toy_language import GRAMMAR, texts

pytestmark = [pytest.mark.needs("vislcg3"), pytest.mark.filterwarnings("ignore:.*shows none")]
AMBIGUOUS, GOLD = texts(seed=2, sentences=20)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """The training files, `counts` harvested from the gold, and `model` trained on it with the grammar."""
    folder = tmp_path_factory.mktemp("training")
    for name, text in zip(("input", "gold", "grammar"), (*texts(seed=1), GRAMMAR), strict=True):
        write(folder / name, text)
    harvest(folder / "gold", folder / "counts", jobs=1)
    arguments = ["--input", "input", "--gold", "gold", "--grammar", "grammar", "--out", "model"]
    assert "160 ambiguous cohorts of 480" in run("cgharvest", "train", *arguments, cwd=folder).stderr
    return folder


@pytest.fixture(scope="module")
def trace(folder):
    return run("vislcg3", "--trace", "-g", folder / "grammar", stdin=AMBIGUOUS).stdout.replace("\n\n", "\n")


@pytest.fixture(scope="module")
def over_other_counts(folder):
    """A model trained without a grammar, on the counts of a text in which `run` is a noun."""
    harvest(
        write(folder / "other", texts(seed=3)[1].replace('"run" vblex pres', '"run" n sg')), folder / "base"
    )
    train(folder / "input", folder / "gold", folder / "built", model=folder / "base")
    return folder / "built"


def test_weights_learn_the_agreement_that_the_counts_cannot_see(folder):
    assert select(AMBIGUOUS, folder / "counts") != GOLD
    assert select(AMBIGUOUS, folder / "model") == GOLD
    assert contents(folder / "model") == contents(folder / "counts")


def test_a_reading_that_the_grammar_wrongly_removes_comes_back(folder, trace):
    assert ';\t"run" vblex pres' in trace
    assert run("enrich-cohorts", folder / "model", "--select", stdin=trace).stdout == GOLD


def test_without_weights_for_a_grammar_a_removed_reading_stays_removed(folder, over_other_counts, trace):
    for model in (folder / "counts", over_other_counts):
        assert '"run" vblex' not in select(trace, model)
        assert not re.search("(?m)^;.*<fc:", enrich(trace, model, tags="fc"))


def test_fc_is_shared_among_live_and_removed_readings(folder, trace):
    enriched = enrich(trace, folder / "model", tags="fr,fc")
    (noun, verb), *_ = re.findall(r'\t"run" <fr:100> <fc:(\S+)> n sg\n;\t"run" <fc:(\S+)> vblex', enriched)
    assert float(noun) < 20
    assert float(noun) + float(verb) == pytest.approx(100)
    assert strip(enriched) == trace


def test_cg_procs_trace_gets_the_same_choices(folder):
    def units(cohorts):
        return run("cg-conv", "-c", "-A", stdin=cohorts).stdout

    run("cg-comp", folder / "grammar", folder / "grammar.bin")
    trace = run("cg-proc", "-t", folder / "grammar.bin", stdin=units(AMBIGUOUS)).stdout
    assert "/¬run<vblex>" in trace
    assert select(trace, folder / "model") == units(GOLD)


@pytest.mark.parametrize("size", [1, 37, 500])
def test_the_values_do_not_depend_on_how_the_text_arrives(folder, trace, size):
    chunks = [trace[at : at + size] for at in range(0, len(trace), size)]
    new_rewriter = enricher_for(folder / "model", "fc", False, pytest.fail)
    output = "".join(filter_stream(chunks, new_rewriter, "cohorts", "text", pytest.fail))
    assert output == enrich(trace, folder / "model", tags="fc")


def test_weights_correct_the_model_that_they_build_on(folder, over_other_counts):
    assert '"run" vblex' not in select(AMBIGUOUS, folder / "base")
    assert select(AMBIGUOUS, over_other_counts) == GOLD
    assert contents(over_other_counts) == contents(folder / "base")


def test_a_second_run_gives_the_same_weights_even_over_the_golds_own_counts(folder, tmp_path):
    files = folder / "input", folder / "gold"
    train(*files, tmp_path / "again", model=folder / "model", grammar=folder / "grammar")
    assert (tmp_path / "again/weights.parquet").read_bytes() == (
        folder / "model/weights.parquet"
    ).read_bytes()


def test_the_gold_is_known_by_its_content_and_not_by_its_name(folder, tmp_path):
    copy = write(tmp_path / "copy", (folder / "gold").read_text())
    harvest([folder / "gold", write(tmp_path / "more", GOLD)], tmp_path / "both", jobs=1)
    harvest(
        write(tmp_path / "other/copy", copy.read_text().replace("big", "red")), tmp_path / "other/m", jobs=1
    )
    assert has_counted_only(Index(folder / "counts"), read_document(copy))
    with pytest.warns(UserWarning, match="has counted .*copy already"):
        assert not has_counted_only(Index(tmp_path / "both"), read_document(copy))
    with warnings.catch_warnings(action="error"):
        assert not has_counted_only(Index(tmp_path / "other/m"), read_document(copy))


def test_a_models_own_tagset_is_used_when_its_file_is_gone_and_no_other_is_accepted(tmp_path):
    cohorts, gold = (write(tmp_path / name, text) for name, text in zip("ab", texts(1, 3), strict=True))
    mine = write(tmp_path / "mine.toml", "extends = 'apertium'\n")
    harvest(gold, tmp_path / "base", tagset=mine, jobs=1)
    check_tagset(Index(tmp_path / "base"), mine)
    mine.unlink()
    assert train(cohorts, gold, tmp_path / "model", model=tmp_path / "base").weights
    with pytest.raises(InputError, match="counted with the tagset mine"):
        train(cohorts, gold, tmp_path / "model", model=tmp_path / "base", tagset="apertium")


def test_an_unknown_tagset_is_refused_with_answers_too(folder):
    arguments = ["--input", "input", "--answers", "gold", "--model", "counts", "--out", "new"]
    done = run("cgharvest", "train", *arguments, "--tagset", "no-such", cwd=folder, status=1)
    assert "unknown tagset 'no-such'" in done.stderr


def test_unknown_words_count_as_not_offered_as_in_the_evaluation(folder, tmp_path):
    unknown = '"<zork>"\n\t"*zork"\n'
    cohorts = write(tmp_path / "a", AMBIGUOUS + unknown * 2)
    gold = write(tmp_path / "b", GOLD + unknown + cohort("zork", "zork n sg"))
    assert train(cohorts, gold, tmp_path / "model", model=folder / "counts").unoffered == 2


@pytest.mark.needs("cg-proc")
def test_the_suggested_pipe_runs_the_grammar_on_an_apertium_stream(folder, tmp_path, capsys, monkeypatch):
    cohorts, gold = (
        write(tmp_path / name, run("cg-conv", "-c", "-A", stdin=text).stdout)
        for name, text in (("INPUT", AMBIGUOUS), ("gold", GOLD))
    )
    run("cg-comp", folder / "grammar", grammar := tmp_path / "a b.bin")
    common = {"gold": gold, "model": folder / "counts"}
    command.train(cohorts, tmp_path / "model", grammar=grammar, **common)
    pipe = capsys.readouterr().err.partition("Tag with: ")[2]
    monkeypatch.setenv("PATH", f"{SCRIPTS}:{os.environ['PATH']}")
    done = run("sh", "-c", pipe, cwd=tmp_path)
    assert (pipe.startswith("cg-proc -t"), done.stdout, done.stderr) == (True, gold.read_text(), "")

    mode = write(tmp_path / "a.mode", f"lt-proc a.bin | cg-proc '{grammar}' | apertium-tagger -g a.prob")
    command.train(cohorts, tmp_path / "by-mode", mode=str(mode), **common)
    assert "cgharvest mode" in capsys.readouterr().err
    assert Model(tmp_path / "by-mode").table("weights").equals(Model(tmp_path / "model").table("weights"))


def test_gold_with_its_wrong_readings_behind_semicolons_is_its_own_input(folder, tmp_path):
    both = write(tmp_path / "both", (cohort("run", "run vblex pres") + ';\t"run" n sg\n') * 5)
    assert train(both, both, tmp_path / "model", model=folder / "counts").taught == 5
    assert not Chooser.of_model(Index(tmp_path / "model")).weighs_removed


def test_the_weights_are_a_table_with_names(folder):
    query = "SELECT weight FROM weights WHERE (place, trait, clue) = (?, ?, ?)"
    ((weight,),) = Model(folder / "model").rows(query, ["nearest after agrees", "adj pl", "n pl"])
    assert weight > 0


def test_the_weights_can_be_exported(folder):
    header, *rows = run("cgharvest", "export", folder / "model", "--table", "weights").stdout.splitlines()
    assert header.split("\t") == ["place", "trait", "clue", "weight"]
    assert len(rows) == len(Model(folder / "model").table("weights"))


def test_a_new_index_keeps_the_weights_and_a_merge_says_that_it_drops_them(folder, tmp_path):
    model = shutil.copytree(folder / "model", tmp_path / "model")
    merge([model], model)
    assert select(AMBIGUOUS, model) == GOLD
    assert "are left out" in run("cgharvest", "merge", model, folder / "counts", "--out", model).stderr
    assert not (model / "weights.parquet").exists()
    assert select(AMBIGUOUS, model) != GOLD


def test_changed_weights_are_refused(folder, tmp_path):
    model = shutil.copytree(folder / "model", tmp_path / "model")
    write(model / "weights.parquet", "")
    with pytest.raises(InputError, match=r"weights\.parquet has changed"):
        select(AMBIGUOUS, model)


@pytest.mark.parametrize(
    ("cohorts", "gold", "message"),
    [
        (GOLD, GOLD, "no ambiguous cohort"),
        (AMBIGUOUS, cohort("dog", "dog n sg") * 100, "is another text"),
        (*texts(seed=1, sentences=1), "only one sentence"),
    ],
    ids=["unambiguous", "another text", "too short"],
)
def test_files_that_teach_nothing_give_an_error_and_no_model(tmp_path, cohorts, gold, message):
    with pytest.raises(InputError, match=message):
        train(write(tmp_path / "input", cohorts), write(tmp_path / "gold", gold), tmp_path / "model", jobs=1)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["gold", "input"]


@pytest.mark.parametrize(("name", "ambiguous"), [("model", 40), ("counts", 20)])
def test_only_a_model_that_weighs_removed_readings_explains_them(folder, trace, name, ambiguous):
    found = list(explain(Chooser.of_model(Index(folder / name)), parse_document(trace).sentences))
    assert len(found) == ambiguous


def test_explain_names_the_agreement_and_the_overruled_grammar(folder, trace):
    output = run("cgharvest", "explain", folder / "model", stdin=trace).stdout
    assert re.match(
        r'line 1: \[big\] very very .*\n.*"big" adj.*\n.*\n +\+.*agreement with a word after', output
    )
    assert re.search(r'\[run\] \.\n.*"run" vblex pres  \(removed by the grammar\)\n', output)
