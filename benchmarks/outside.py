"""Where the corpora and gold texts lie that are not part of this repository. CONTRIBUTING.md lists them."""

import os
from pathlib import Path

from cgstream.errors import InputError

VARIABLE = "CGHARVEST_DATA"
DATA = Path(os.environ.get(VARIABLE) or Path(__file__).resolve().parents[2] / "shared").absolute()
GOLD = DATA / "gold"
CORPORA = DATA / "corpora"


def require(path: Path) -> Path:
    """Return a path in the outside data, or say how to get it if it is missing."""
    if not path.exists():
        raise InputError(f"is missing. Set {VARIABLE} to the data that CONTRIBUTING.md describes.", path)
    return path
