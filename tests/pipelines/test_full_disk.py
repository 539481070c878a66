import subprocess
import sys

import pytest

from tests.support import ROOT, run

UNSHARE = ["unshare", "--map-root-user", "--mount"]


@pytest.mark.needs("unshare", "vislcg3", "lt-proc", "apertium-eng-cat")
@pytest.mark.parametrize("job", ["harvest", "bootstrap", "train", "tune"])
def test_a_full_disk_is_named_and_the_same_command_then_gives_the_whole_result(tmp_path, job):
    if subprocess.run([*UNSHARE, "true"]).returncode:
        pytest.skip("this system lets no user mount a small disk")
    run(*UNSHARE, sys.executable, "-m", "tests.pipelines.full_disk", job, tmp_path, cwd=ROOT)
