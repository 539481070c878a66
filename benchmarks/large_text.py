"""The large real text, and the parser that is measured on it. CONTRIBUTING.md says how to get both."""

from pathlib import Path

from benchmarks.outside import LARGE, require
from harvest.read.sources import Corpus

CORPORA = LARGE / "lib/nltk_data/corpora"
ENCODING = "latin-1"  # that of the few files which are not UTF-8
# News, speeches, books and newswire: 4.3 million words.
_FOLDERS = ("abc", "state_union", "inaugural", "gutenberg", "reuters/training")


def english_parser() -> str:
    """Name spaCy's small English model as --parser takes it."""
    return f"spacy:{require(LARGE / 'en_core_web_sm')}"


def english_text() -> Corpus:
    return Corpus([require(CORPORA / folder) for folder in _FOLDERS], encoding=ENCODING)


def english_tenth() -> Corpus:
    """Return about 400,000 words of the same text: most of the speeches."""
    return Corpus(
        [require(CORPORA / "state_union"), *Path(CORPORA, "inaugural").glob("1[78]*")], encoding=ENCODING
    )
