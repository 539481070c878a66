"""The public package, imported from scripts that users write."""

import os
import shlex
import subprocess
import sys

import pytest

import cgharvest
from cgeval.gold import accuracy
from tests.pipelines.parsing.samples import PARSER, install_parser
from tests.support import run, write

SCRIPT = """import cgharvest
print(cgharvest.strip('"<a>"\\n\\t"a" <fr:9> det\\n'), end="")
"""


def run_script(path):
    return subprocess.run([sys.executable, path], capture_output=True, text=True, check=False)


@pytest.mark.parametrize("name", ["harvest.py", "enrich.py", "pipelines.py"])
def test_a_script_may_have_the_name_of_one_of_our_packages(tmp_path, name):
    assert run_script(write(tmp_path / name, SCRIPT)).stdout == '"<a>"\n\t"a" det\n'


def test_a_module_imported_under_such_a_name_is_named(tmp_path):
    theirs = write(tmp_path / "harvest.py", SCRIPT)
    done = run_script(write(tmp_path / "main.py", "import harvest\n"))
    assert done.stderr.endswith(f"{theirs} hides cgharvest's own package harvest. Rename it.\n")


@pytest.mark.parametrize("imports", ["cgharvest, pipelines.mine", "pipelines.mine, cgharvest"])
def test_a_users_own_package_named_pipelines_works_beside_ours(tmp_path, imports):
    write(tmp_path / "pipelines/__init__.py", "NAME = 'theirs'")
    write(tmp_path / "pipelines/mine.py", "NAME = 'mine'")
    script = f"import {imports}\nprint(pipelines.NAME, pipelines.mine.NAME, cgharvest.harvest.__name__)"
    assert run_script(write(tmp_path / "main.py", script)).stdout == "theirs mine harvest\n"


def test_a_module_that_both_packages_have_is_named(tmp_path):
    theirs = write(tmp_path / "pipelines/training.py", "")
    write(tmp_path / "pipelines/__init__.py", "")
    done = run_script(write(tmp_path / "main.py", "import pipelines, cgharvest"))
    assert done.stderr.endswith(f"{theirs} hides cgharvest's own pipelines.training. Rename it.\n")


@pytest.mark.needs("vislcg3")
def test_a_command_and_its_workers_run_with_such_packages_on_the_path(tmp_path):
    for name in ("pipelines", "harvest", "enrich"):
        write(tmp_path / "theirs" / name / "__init__.py", "raise SystemExit('theirs')")
    install_parser(tmp_path)
    flags = [word for step in PARSER for word in ("--parser", shlex.join(step))]
    options = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(tmp_path / "theirs")}}
    run("cgharvest", "harvest", "-", "--out", "model", *flags, stdin="Cats chase rats.", **options)
    assert "<fr:100>" in run("enrich-cohorts", "model", stdin='"<cats>"\n\t"cat" N P NOM\n', **options).stdout


def test_accuracy_has_its_public_name_and_its_first_one():
    assert cgharvest.accuracy is accuracy
