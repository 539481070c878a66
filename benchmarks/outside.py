"""Where the corpora and gold texts lie that are not part of this repository. CONTRIBUTING.md lists them."""

import os
from pathlib import Path

from cgstream.errors import InputError

VARIABLE, LARGE_VARIABLE = "CGHARVEST_DATA", "CGHARVEST_LARGE"
DATA = Path(os.environ.get(VARIABLE) or Path(__file__).resolve().parents[2] / "shared").absolute()
GOLD = DATA / "gold"
CORPORA = DATA / "corpora"
# spaCy's models and several million words of plain text, as conda-forge packs them.
LARGE = Path(os.environ.get(LARGE_VARIABLE) or Path(__file__).resolve().parents[1] / "data/large").absolute()

APERTIUM = Path("/usr/share/apertium")
WORDNET = Path("/usr/share/wordnet")
# The start of the file names of each gold set's Debian package. Kazakh has none.
PAIRS = {
    "english": APERTIUM / "apertium-eng-cat/eng-cat",
    "spanish": APERTIUM / "apertium-spa-cat/spa-cat",
    "russian": APERTIUM / "apertium-rus-ukr/rus-ukr",
}
ALL_GRAMMARS = {language: Path(f"{pair}.rlx.bin") for language, pair in PAIRS.items()}
ALL_GRAMMARS["kazakh"] = GOLD / "kazakh/grammar.rlx"


def require(path: Path) -> Path:
    """Return a path in the outside data, or say how to get it if it is missing."""
    if not path.exists():
        variable = LARGE_VARIABLE if path.is_relative_to(LARGE) else VARIABLE
        raise InputError(f"is missing. Set {variable} to the data that CONTRIBUTING.md describes.", path)
    return path
