"""Run jobs on a real disk that fills. `test_full_disk.py` starts this where it may mount one."""

import gc
import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from typer.testing import CliRunner

from harvest.model.manifest import is_model
from pipelines.cli import app
from tests.models import contents
from tests.pipelines.transfer.samples import ENGLISH, TREEBANK
from tests.support import ROOT, write

PAGE = 4096
GRAMMAR = ROOT / "data/bootstrap/sample.cg3"
GOLD = ["--input", ROOT / "data/bootstrap/sample.cg", "--gold", ROOT / "data/corpora/sample/sample.visl"]
ANALYSER = ["--analyser", shlex.join(ENGLISH), "--grammar", "../g.cg3"]
JOBS = {
    "harvest": ["harvest", "../treebank", *ANALYSER, "--block-size", "1K", "--annotated", "marked"],
    "bootstrap": ["bootstrap", ROOT / "data/tutorial/test.txt", *ANALYSER, "--rounds", "1"],
    "train": ["train", *GOLD, "--grammar", GRAMMAR, "--model", "../base"],
    "tune": ["tune", GRAMMAR, *GOLD, "--steps", "kill", "--rounds", "1"],
}


def mount(folder, pages, *options):
    command = ["mount", "-t", "tmpfs", "-o", ",".join([f"size={pages * PAGE}", *options]), "none", folder]
    subprocess.run(command, check=True)


def run(*arguments):
    return CliRunner().invoke(app, [*map(str, arguments), "--jobs", "1"]).exception


def results(folder):
    """What a user sees of a folder. Work in progress is hidden."""
    if is_model(folder):
        return contents(folder)
    if folder.is_file():
        return folder.read_bytes()
    return {path.name: results(path) for path in folder.iterdir() if not path.name.startswith(".")}


def empty(disk):
    gc.collect()  # an index that is still mapped keeps its space
    for path in disk.iterdir():
        shutil.rmtree(path) if path.is_dir() else path.unlink()


def fill_at_several_points(job, disk):
    command = [*JOBS[job], "--out", "out"]
    assert run(*command) is None
    expected, needed = results(disk), shutil.disk_usage(disk).used // PAGE
    for share in (0, 0.3, 0.9):
        empty(disk)
        old = write(disk / "out", "SELECT (old) ;\n") if job == "tune" else write(disk / ".other", "x")
        mount(disk, 1 + int(share * (needed - 1)), "remount")
        error = run(*command)
        assert re.match(f"{disk}: (the disk is full|the harvest will not fit)", str(error)), repr(error)
        assert old.read_text() in ("SELECT (old) ;\n", "x")
        mount(disk, 4000, "remount")
        assert run(*command) is None
        assert results(disk) == expected, share


def fill_tmpdir(job, folder):
    mount(folder, 1)
    write(folder / "other", "x")
    tempfile.tempdir = str(folder)
    assert str(run(*JOBS[job], "--out", "other")).startswith(f"{folder}: the disk is full")


def main(job, folder):
    write(folder / "treebank", TREEBANK * 3)
    write(folder / "g.cg3", 'DELIMITERS = "<.>" ;\nREMOVE (vblex) IF (-1 (det)) ;\n')
    assert run("harvest", ROOT / "data/corpora/sample/sample.visl", "--out", folder / "base") is None
    for name in ("disk", "temporary"):
        (folder / name).mkdir()
    mount(folder / "disk", 4000)
    os.chdir(folder / "disk")
    fill_at_several_points(job, folder / "disk")
    fill_tmpdir(job, folder / "temporary")


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))
