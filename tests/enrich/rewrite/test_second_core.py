"""A long input is shared with a second process, which must not show in the result."""

import random
import subprocess
import sys
import warnings

import psutil
import pytest

from enrich.rewrite.second_core import can_fork
from enrich.text import enrich, select
from pipelines.training.gold import train
from tests.models import cohort
from tests.support import SCRIPTS, wait_until, write

WORDS = [
    cohort("saw", "saw n sg", "see vblex past"),
    cohort("cuts", "cut n pl", "cut vblex pres"),
    cohort("Saw", "saw n sg", "see vblex past"),
    cohort("the", "the det"),
    cohort("she", "she prn"),
    cohort(".", ". sent"),
    cohort(".", ". sent") + "\n",
]
ODDITIES = {
    "none": "",
    "malformed": '"<saw>"\n\t"saw n sg\n',
    "numbered": cohort("she", "she prn #7->0")
    + cohort(".", ". sent")
    + WORDS[0]
    + cohort("the", "the det #2->0"),
}


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    folder = tmp_path_factory.mktemp("second_core")
    she, the, stop = WORDS[4], WORDS[3], WORDS[5]
    gold = she + cohort("saw", "see vblex past") + the + cohort("saw", "saw n sg") + stop
    text = she + WORDS[0] + the + WORDS[0] + stop
    train(write(folder / "text", text * 20), write(folder / "gold", gold * 20), folder / "model")
    return folder / "model"


def long_text(oddity=""):
    units = random.Random(1).choices(WORDS, k=30_000)
    return "".join((*units[:25_000], oddity, *units[25_000:]))


@pytest.mark.parametrize("flags", ["--select", "--tags=fr,fc"])
@pytest.mark.parametrize("oddity", ODDITIES)
def test_two_processes_give_the_output_and_warnings_of_one(model, tmp_path, flags, oddity):
    text = long_text(ODDITIES[oddity])
    with warnings.catch_warnings(record=True, action="always") as caught:
        expected = select(text, model) if flags == "--select" else enrich(text, model, tags="fr,fc")
    with write(tmp_path / "long.cg", text).open("rb") as file:
        command = [sys.executable, "-v", SCRIPTS / "enrich-cohorts", model, flags]
        done = subprocess.run(command, stdin=file, capture_output=True, check=True, text=True)
    said = [line.removeprefix("stdin") for line in done.stderr.splitlines() if line.startswith("stdin:")]
    assert done.stdout == expected
    assert said == [str(warning.message).removeprefix("text") for warning in caught]
    assert len(said) == (oddity == "malformed")
    assert ("import 'multiprocessing.connection'" in done.stderr) == can_fork()


@pytest.mark.parametrize("victim", ["parent", "copy"])
def test_the_copy_ends_with_the_filter_and_the_filter_outlives_the_copy(model, tmp_path, victim):
    text = long_text() * 10  # several reads long; the filter waits while its output is not read
    command = [SCRIPTS / "enrich-cohorts", model, "--select"]
    with (
        write(tmp_path / "long.cg", text).open("rb") as file,
        subprocess.Popen(command, stdin=file, stdout=subprocess.PIPE) as process,
    ):
        head = process.stdout.read(1 << 20)
        copies = psutil.Process(process.pid).children()
        assert len(copies) == can_fork()
        if victim == "parent":
            process.kill()
            wait_until(lambda: not any(map(is_alive, copies)))
            return
        for copy in copies:
            copy.kill()
        assert (head + process.stdout.read()).decode() == select(text, model)
    assert process.returncode == 0


def is_alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False
