"""The public package, imported from scripts that users write."""

import subprocess
import sys

import pytest

import cgharvest
from cgeval.gold import accuracy
from tests.support import write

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


def test_accuracy_has_its_public_name_and_its_first_one():
    assert cgharvest.accuracy is accuracy
