"""An affix table: which readings a wordform may have, by how it starts and ends."""

import re
import unicodedata
from pathlib import Path
from typing import NamedTuple

from cgstream.errors import InputError
from cgstream.tables import Layout, parse_number, read_table

STEM = "*"
GUESS = "fGUESS/affix"  # the name of the numeric tag on a guessed reading

_JOINERS = "-'’\u200c\u200d"
_LAYOUT = Layout(
    {
        "form": ("wordform", "affix", "ending", "suffix"),
        "lemma": ("baseform", "base"),
        "tags": ("tag", "reading", "analysis"),
        "weight": ("count", "frequency", "share"),
    },
    example="*aremos<TAB>*ar<TAB>V FUT 1P IND<TAB>98",
    required=3,
)
_TAG = re.compile(r"""[^\s"“\[#\\][^\s"\\]*""")
_APERTIUM_TAGS = re.compile(r"(?:<[^<>\s]+>)+")


class Affix(NamedTuple):
    """A row of an affix table: `*aremos`, `*ar`, `V FUT 1P IND`, 98. The star stands for the stem."""

    form: str
    lemma: str
    tags: str
    weight: float


def is_word(text: str) -> bool:
    """Say whether a text starts with a letter and has only word characters, which no format has to escape."""
    return text[:1].isalpha() and _has_only_word_characters(text)


def _has_only_word_characters(text: str) -> bool:
    return text.isalpha() or all(c in _JOINERS or unicodedata.category(c)[0] in "LM" for c in text)


def read_affixes(path: Path, encoding: str | None = None) -> list[Affix]:
    """Read a table with the columns of `Affix`. The weight may be left out, and other columns are remarks."""
    affixes = []
    for row in read_table(path, _LAYOUT, encoding):
        try:
            affixes.append(_affix(**row.cells))
        except InputError as error:
            raise InputError(
                f"{error.cause} Write a row such as: {_LAYOUT.example}", path, row.line
            ) from error
    return affixes


def _affix(form: str, lemma: str, tags: str, weight: str) -> Affix:
    if not tags:
        raise InputError("the row has no tags.")
    if not (number := parse_number(weight or "1")):
        raise InputError(f"the weight {weight!r} is not a number above 0.")
    return Affix(_pattern(form).lower(), _pattern(lemma), _tags(tags), number)


def _pattern(cell: str) -> str:
    """Read letters around a star. Grammars write an ending as -ar, and spreadsheets as '-ar."""
    pattern = cell if STEM in cell else re.sub("^'?-", STEM, cell)
    if pattern.count(STEM) != 1 or not _has_only_word_characters(pattern.replace(STEM, "")):
        raise InputError(f"{cell!r} is not letters around one {STEM} for the stem.")
    return pattern


def _tags(cell: str) -> str:
    """Spell tags as a cohort has them, also from Apertium's `<n><pl>`."""
    tags = cell[1:-1].split("><") if _APERTIUM_TAGS.fullmatch(cell) else cell.split()
    if not all(map(_TAG.fullmatch, tags)) or not any(tag[0].isalpha() for tag in tags):
        raise InputError(f"{cell!r} is not a part of speech with its inflection tags.")
    return " ".join(tags)
