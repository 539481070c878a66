import os
import shutil
import signal
import subprocess
from contextlib import ExitStack

import pytest
from hypothesis import HealthCheck, settings

from benchmarks.outside import LARGE, LARGE_VARIABLE, VARIABLE
from tests.support import APERTIUM, SCRIPTS, SHARED, WORDNET

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

# A shell starts a background job with Ctrl-C ignored, and the commands under test would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)

PAIRS = [f"apertium-{pair}" for pair in ("eng-cat", "spa-cat", "rus-ukr", "eng-spa", "nno-nob")]
NAMED_BY = {"shared": VARIABLE, "spacy-models": LARGE_VARIABLE}
FOLDERS = {
    "shared": SHARED,
    "spacy-models": LARGE / "en_core_web_sm",
    "wordnet-base": WORDNET,
    **{name: APERTIUM / name for name in PAIRS},
}


@pytest.hookimpl(tryfirst=True)
def pytest_runtest_setup(item):
    """Skip a test whose `needs` are missing. In CI fail it, unless all it lacks is data that nobody named."""
    needs = [name for marker in item.iter_markers("needs") for name in marker.args]
    missing = [
        name for name in needs if not (FOLDERS[name].is_dir() if name in FOLDERS else shutil.which(name))
    ]
    unnamed = [name for name in missing if name in NAMED_BY and not os.environ.get(NAMED_BY[name])]
    if missing and missing == unnamed:
        pytest.skip(f"needs outside data: set {NAMED_BY[missing[0]]}, as CONTRIBUTING.md describes")
    if missing:
        cause = "needs " + ", ".join(str(FOLDERS.get(name, name)) for name in missing)
        (pytest.fail if os.environ.get("CI") else pytest.skip)(cause)


@pytest.fixture
def cluster(tmp_path):
    """A real Dask scheduler on loopback: its address, its two worker processes, and its own."""
    from distributed import Client  # only these tests wait for its import

    file = tmp_path / "scheduler.json"
    with ExitStack() as stack:

        def start(*arguments):
            local = ("--scheduler-file", file, "--host", "127.0.0.1", "--no-dashboard")
            command = [SCRIPTS / "dask", *arguments, *local, "--dashboard-address", "127.0.0.1:0"]
            process = stack.enter_context(subprocess.Popen(command, stderr=subprocess.DEVNULL, cwd=tmp_path))
            stack.callback(process.kill)
            return process

        scheduler = start("scheduler", "--port", "0")
        workers = [start("worker", "--nthreads", "1", "--no-nanny") for _ in range(2)]
        with Client(scheduler_file=file, timeout=120, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
            address = client.scheduler.address
        yield address, workers, scheduler
