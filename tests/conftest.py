import os
import shutil

import pytest
from hypothesis import HealthCheck, settings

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
}


@pytest.hookimpl(tryfirst=True)
def pytest_runtest_setup(item):
    """Skip a test whose `needs` are missing; in CI, where nothing may be missing, fail it."""
    for marker in item.iter_markers("needs"):
        for name in marker.args:
            if not (FOLDERS[name].is_dir() if name in FOLDERS else shutil.which(name)):
                (pytest.fail if os.environ.get("CI") else pytest.skip)(f"needs {FOLDERS.get(name, name)}")
