import os
import shutil

import pytest
from hypothesis import HealthCheck, settings

from benchmarks.outside import VARIABLE
from tests.support import APERTIUM, SHARED, WORDNET

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

FOLDERS = {
    "shared": SHARED,
    "wordnet-base": WORDNET,
    "apertium-eng-cat": APERTIUM / "apertium-eng-cat",
    "apertium-spa-cat": APERTIUM / "apertium-spa-cat",
    "apertium-rus-ukr": APERTIUM / "apertium-rus-ukr",
}


@pytest.hookimpl(tryfirst=True)
def pytest_runtest_setup(item):
    """Skip a test whose `needs` are missing. In CI fail it, unless all it lacks is data that nobody named."""
    needs = [name for marker in item.iter_markers("needs") for name in marker.args]
    missing = [
        name for name in needs if not (FOLDERS[name].is_dir() if name in FOLDERS else shutil.which(name))
    ]
    if missing == ["shared"] and not os.environ.get(VARIABLE):
        pytest.skip(f"needs the outside data: set {VARIABLE}, as CONTRIBUTING.md describes")
    if missing:
        cause = "needs " + ", ".join(str(FOLDERS.get(name, name)) for name in missing)
        (pytest.fail if os.environ.get("CI") else pytest.skip)(cause)
