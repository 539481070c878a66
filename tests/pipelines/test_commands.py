"""The commands that make and show a model."""

import json
import os
import pty
import shutil
import subprocess
import termios
from contextlib import suppress

import duckdb
import pytest

from cgstream.errors import InputError
from harvest.model.queries import Model
from harvest.views.export import export_model
from harvest.views.lookup import look_up
from tests.models import cohort, model_of, visl
from tests.support import ROOT, SCRIPTS, run, write

COSTS = (
    cohort("cost", "cost V INF") * 3 + cohort("costs", "cost N P") * 2 + cohort("=1+1'", "=1+1' NUM P") * 2
)
COSTS += cohort("Costs", "cost V PR")


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    return model_of(tmp_path_factory.mktemp("it's"), COSTS)


def test_harvest_sums_up_on_stderr_and_reports_what_it_skipped(tmp_path):
    write(tmp_path / "corpus/a.cg", COSTS + cohort("saw", "saw N S", "see V IMPF") + '"<x>"\n\tRE "do" V\n')
    write(tmp_path / "corpus/README", "About this corpus")
    done = run("cgharvest", "harvest", "corpus", "--out", "model", cwd=tmp_path)
    assert done.stdout == ""
    said = " ".join(done.stderr.split())
    for part in (
        "a.cg:21: skipped",
        "tokens 10",
        "4 forms",
        "ambiguous 1",
        "unknown 1",
        "skipped 1",
        "README",
    ):
        assert part in said
    assert "dep-grams none" in said
    assert "Counting" not in said


def test_harvest_shows_a_bar_on_a_terminal(tmp_path):
    ours, theirs = pty.openpty()
    termios.tcsetwinsize(theirs, (24, 100))
    command = [SCRIPTS / "cgharvest", "harvest", write(tmp_path / "a.cg", COSTS), "--out", tmp_path / "model"]
    subprocess.run(command, stderr=theirs, check=True)
    os.close(theirs)
    shown = b""
    with suppress(OSError):
        while chunk := os.read(ours, 4096):
            shown += chunk
    os.close(ours)
    assert b"100%" in shown


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--memory", "lots"], "not a size"),
        (["--memory", "1M"], "too little"),
        (["--ambiguous", "frist"], "Did you mean first"),
        (["--block-size", "64"], "such as 64M"),
        (["--corpora", "list.toml"], "Choose one with --corpus"),
        (["--tagset", "no-such"], "unknown tagset"),
    ],
)
def test_a_bad_flag_is_one_line(tmp_path, flags, cause):
    done = run(
        "cgharvest", "harvest", write(tmp_path / "a.cg", COSTS), "--out", tmp_path / "m", *flags, status=1
    )
    assert cause in done.stderr
    assert done.stderr.count("\n") == 1


def test_merge_reindex_and_info(tmp_path, model):
    copy = shutil.copytree(model.path, tmp_path / "copy")
    run("cgharvest", "merge", model.path, copy, "--out", copy)
    run("cgharvest", "reindex", copy, "--min-count", "7")
    stored = json.loads(run("cgharvest", "info", copy, "--json").stdout)
    assert (stored["format_version"], stored["tokens"], stored["settings"]["min_count"]) == (2, 16, 7)
    assert "min_count 7" in run("cgharvest", "info", copy).stdout


def test_lookup_shows_every_form_of_a_lemma(model):
    lines = run("cgharvest", "lookup", model.path, "Cost").stdout.splitlines()
    assert [" ".join(line.split()) for line in lines[1:]] == [
        "cost cost V INF 3 375000.000 100",
        "costs cost N P 2 250000.000 67",
        "costs cost V PR 1 125000.000 33",
    ]


def test_lookup_takes_quotes_as_text_and_suggests_near_words(model):
    assert [entry.count for entry in look_up(model, "=1+1'")] == [2]
    with pytest.raises(InputError, match="Did you mean 'cost', 'costs'"):
        look_up(model, "cöst")


def test_sql_gives_tsv_that_a_spreadsheet_will_not_run_or_json(model):
    query = "SELECT lemma, count FROM lemmas WHERE pos = 'NUM'"
    assert run("cgharvest", "sql", model.path, query).stdout == "lemma\tcount\n'=1+1'\t2\n"
    assert json.loads(run("cgharvest", "sql", model.path, query, "--json").stdout) == [
        {"lemma": "=1+1'", "count": 2}
    ]


@pytest.mark.parametrize("query", ["", "SELEKT", "FROM nothing", "SELECT form::INTEGER FROM forms"])
def test_a_bad_query_is_an_input_error(model, query):
    with pytest.raises(InputError, match="query: "):
        model.rows(query)


def test_export_lists_frequencies_per_million_without_hapaxes(model):
    listed = run("cgharvest", "export", model.path).stdout
    assert listed == "=1+1'_NUM_P 250000.000\ncost_V_INF 375000.000\ncosts_N_P 250000.000\n"


def test_export_writes_a_database_or_a_table_and_replaces_nothing(tmp_path, model):
    export_model(model, tmp_path / "it's.duckdb")
    with duckdb.connect(tmp_path / "it's.duckdb") as database:
        assert database.sql("FROM forms").fetchall() == model.rows("FROM forms")
    export_model(model, tmp_path / "lemmas.tsv", table="lemmas")
    with pytest.raises(InputError, match=r"cannot be written as \.csv"):
        export_model(model, tmp_path / "lemmas.csv")
    with pytest.raises(InputError, match="not replaced"):
        export_model(model, tmp_path / "lemmas.tsv")
    assert (tmp_path / "lemmas.tsv").read_text().splitlines()[-1] == "cost\tV\t4"


@pytest.fixture
def checkout(tmp_path):
    """What `make harvest` needs of a checkout, with the environment that the tests run in."""
    shutil.copytree(ROOT / "data", tmp_path / "data", ignore=_all_but_the_sample)
    return ["make", "-f", ROOT / "Makefile", "-C", tmp_path, f"BIN={SCRIPTS}", "READY=data", "-o", "data"]


def _all_but_the_sample(folder, names):
    return set(names) - {"sample"} if folder.endswith("corpora") else {"models"}


@pytest.mark.needs("make")
def test_make_harvest_shows_an_enriched_cohort_and_a_command_that_works(tmp_path, checkout):
    shown = run(*checkout, "--silent", "harvest").stdout
    assert all(tag in shown for tag in ("<fr:", "<f:", "<b:", "<S:", "<fSUBJ/"))
    assert "apple" in run(*shown.split("Try next:")[1].split(), cwd=tmp_path).stdout


@pytest.mark.needs("make")
def test_make_harvest_says_where_a_corpus_belongs_and_finds_it_there(tmp_path, checkout):
    name = "my bnc; touch oops"
    assert f"Put them in data/corpora/{name}/" in run(*checkout, "harvest", f"CORPUS={name}", status=2).stderr
    write(tmp_path / "data/corpora" / name / "A01.cg", COSTS)
    run(*checkout, "harvest", f"CORPUS={name}")
    assert Model(tmp_path / "data/models" / name).tokens == 8
    assert not (tmp_path / "oops").exists()


@pytest.mark.parametrize(("noun", "warns"), [("N", True), ("<Azo> N", False)])
def test_harvest_says_when_no_class_but_h_was_found(tmp_path, noun, warns):
    corpus = write(tmp_path / "a.visl", visl(f"she she PERS @SUBJ> 2, saw see V 0, cats cat {noun} @<ACC 2"))
    done = run("cgharvest", "harvest", corpus, "--out", tmp_path / "model")
    assert "dep-grams 2" in " ".join(done.stderr.split())
    assert ("only pronouns have one" in done.stderr) == warns


@pytest.mark.parametrize("command", ["harvest", "merge"])
def test_a_model_is_built_without_pandas(tmp_path, model, command):
    source = ROOT / "data/corpora/sample" if command == "harvest" else model.path
    done = run("python", "-v", SCRIPTS / "cgharvest", command, source, "--out", tmp_path / "model")
    assert "import 'pyarrow'" in done.stderr
    assert "import 'pandas'" not in done.stderr
