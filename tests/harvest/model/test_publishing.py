"""Nothing is lost: interruptions, full disks, two writers, and damaged models."""

import json
import os
import resource
import signal
import subprocess

import pytest

from cgstream.errors import InputError
from enrich.text import enrich
from harvest.build import harvest
from harvest.merging import merge
from harvest.model.publishing import workspace
from harvest.model.queries import Model
from tests.models import cohort, contents, model_of, visl
from tests.support import SCRIPTS, run, wait_until, write

CAT = cohort("cat", "cat N S")
LONG = visl(*(f"cat{n} cat{n} N S @SUBJ> 2, runs run V PR 0" for n in range(3000)))


@pytest.fixture
def old(tmp_path):
    return model_of(tmp_path, CAT * 2).path


@pytest.mark.parametrize(
    ("stop", "moment"),
    [
        (signal.SIGKILL, "blocks"),
        (signal.SIGKILL, "scratch/model/forms.parquet"),
        (signal.SIGINT, "blocks"),
        (signal.SIGINT, "scratch/model/forms.parquet"),
    ],
    ids=["killed while counting", "killed while summing", "Ctrl-C while counting", "Ctrl-C while summing"],
)
def test_a_stopped_harvest_leaves_the_old_model_and_the_next_one_resumes(tmp_path, old, stop, moment):
    corpus, before = write(tmp_path / "long.visl", LONG), contents(old)
    command = [SCRIPTS / "cgharvest", "harvest", corpus, "--out", old, "--block-size", "20K", "--jobs", "1"]
    # A shell starts background jobs with Ctrl-C ignored, and children inherit that.
    with subprocess.Popen(command, stderr=subprocess.PIPE) as process:
        work = old.with_name(f".{old.name}.work")
        wait_until(lambda: len(list(work.glob("blocks/" + "?" * 32))) > 1 and any(work.glob(moment)))
        process.send_signal(stop)
        assert b"Traceback" not in process.stderr.read()
    assert process.returncode
    assert contents(old) == before
    assert harvest(corpus, old, block_size="20K").reused_blocks > 0
    assert contents(old) == contents(model_of(tmp_path, LONG))
    assert not list(tmp_path.glob(".*"))


@pytest.mark.parametrize("limit", [2_000, 60_000], ids=["while counting", "while summing"])
def test_a_write_that_fails_is_one_line_and_leaves_the_old_model(tmp_path, old, limit):
    before = contents(old)
    done = run(
        *("cgharvest", "harvest", write(tmp_path / "long.visl", LONG), "--out", old, "--block-size", "30K"),
        status=1,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit)),
    )
    assert "free space" in done.stderr
    assert "{" not in done.stderr
    assert done.stderr.count("\n") == 1
    assert contents(old) == before


def test_a_rerun_notices_changed_input_changed_settings_and_damaged_blocks(tmp_path):
    first, last = write(tmp_path / "a", CAT * 3), tmp_path / "b"

    def rerun(change, **options):
        write(first, CAT * 3)
        write(last, CAT + '"<x>"\n' + '\t"k"wa N\n' * 3)
        with pytest.raises(InputError):
            harvest([first, last], tmp_path / "model", block_size=len(CAT) * 3)
        change()
        summary = harvest(first, tmp_path / "model", block_size=len(CAT) * 3, **options)
        return summary.reused_blocks, Model(tmp_path / "model").rows("SELECT form, count FROM forms")

    def edit_in_place():
        stamp = first.stat()
        os.utime(write(first, CAT.replace("cat", "dog") * 3), ns=(stamp.st_atime_ns, stamp.st_mtime_ns))

    assert rerun(lambda: None) == (1, [("cat", 3)])
    assert rerun(edit_in_place) == (0, [("dog", 3)])
    assert rerun(lambda: None, ambiguous="first") == (0, [("cat", 3)])
    assert rerun(lambda: [write(p, b"") for p in tmp_path.glob(".*/blocks/*/forms.*")]) == (
        0,
        [("cat", 3)],
    )


def test_a_running_filter_outlives_the_replacement_of_its_model(tmp_path, old):
    with subprocess.Popen(
        [SCRIPTS / "enrich-cohorts", old], stdin=subprocess.PIPE, stdout=subprocess.PIPE
    ) as process:
        process.stdin.write(b'"<a>"\n<STREAMCMD:FLUSH>\n')
        process.stdin.flush()
        process.stdout.readline()
        harvest(write(tmp_path / "dogs", cohort("dog", "dog N S")), old)
        process.stdin.write(CAT.encode())
        process.stdin.close()
        assert b"<f:1000000000>" in process.stdout.read()


def test_two_runs_do_not_write_one_model(tmp_path, old):
    with workspace(old):
        done = run("cgharvest", "harvest", write(tmp_path / "cats", CAT), "--out", old, status=1)
    assert "another run is writing" in done.stderr


@pytest.mark.parametrize("name", ["thesis", "folder/thesis", "folder/manifest.json"])
def test_what_is_not_a_model_is_never_replaced(tmp_path, name):
    precious = write(tmp_path / name, '{"mine": 1}')
    with pytest.raises(InputError, match="is not a model"):
        harvest(write(tmp_path / "cats", CAT), tmp_path / name.split("/")[0])
    assert precious.read_text() == '{"mine": 1}'


@pytest.mark.parametrize(
    ("out", "cause"), [(".", "working directory"), ("-", "not -"), ("m\udce9", "not UTF-8")]
)
def test_a_place_that_cannot_hold_a_model_is_refused(tmp_path, old, monkeypatch, out, cause):
    monkeypatch.chdir(old)
    with pytest.raises(InputError, match=cause):
        harvest(write(tmp_path / "cats", CAT), out)


def test_a_harvest_that_counts_nothing_replaces_no_model(tmp_path, old):
    with pytest.raises(InputError, match="every token is ambiguous"):
        harvest(write(tmp_path / "saw", cohort("saw", "saw N S", "see V IMPF")), old)
    assert Model(old).tokens == 2


def test_a_users_files_in_a_model_survive_a_new_harvest(tmp_path, old):
    note = write(old / "notes/forms.parquet", "mine")
    harvest(write(tmp_path / "cats", CAT * 5), old)
    assert (Model(old).tokens, note.read_text()) == (5, "mine")


def test_a_model_left_aside_by_a_swap_in_two_steps_comes_back(tmp_path, old):
    work = old.with_name(f".{old.name}.work")
    work.mkdir()
    old.rename(work / "previous")
    merge([old], old)
    assert Model(old).tokens == 2


@pytest.mark.parametrize("name", ["manifest.json", "forms.parquet"])
@pytest.mark.parametrize("damage", [lambda data: data[:-9], lambda data: data[:1] + b"#" + data[2:]])
def test_a_damaged_model_is_refused(old, name, damage):
    write(old / name, damage((old / name).read_bytes()))
    with pytest.raises(InputError, match=f"damaged: {name}"):
        Model(old)


@pytest.mark.parametrize(
    "damage",
    [lambda data: b"", lambda data: data[:-9], lambda data: data.replace(b"N S\tcat\t2", b"N S\tcat\t7")],
)
def test_a_damaged_index_is_refused_and_can_be_rebuilt(old, damage):
    whole = (old / "index.bin").read_bytes()
    write(old / "index.bin", damage(whole))
    with pytest.raises(InputError, match="cgharvest reindex"):
        enrich(CAT, old)
    merge([old], old)
    assert (old / "index.bin").read_bytes() == whole


def test_a_model_from_a_later_release_is_refused(old):
    write(old / "manifest.json", json.dumps({"format": "cgharvest-model", "format_version": 99}))
    with pytest.raises(InputError, match=r"format 99.*Upgrade"):
        Model(old)
