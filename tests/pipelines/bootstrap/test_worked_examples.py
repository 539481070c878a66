"""The GiellaLT and VISL examples print what their page shows."""

import os
import shutil

import pytest

from tests.support import ROOT, SCRIPTS, run
from tests.test_docs import blocks

PAGE = "docs/guides/giellalt-visl.md"


@pytest.mark.needs("vislcg3")
def test_both_examples_print_the_tagged_and_the_chosen_readings(tmp_path):
    for folder in ("data/examples", "data/corpora/sample"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    script = "set -euo pipefail\n" + "".join(blocks(PAGE, "sh"))
    environment = os.environ | {"PATH": f"{SCRIPTS}{os.pathsep}{os.environ['PATH']}"}
    printed = run("bash", "-c", script, cwd=tmp_path, env=environment).stdout
    assert [shown in printed for shown in blocks(PAGE, "text")] == [True] * 4
