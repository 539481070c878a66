"""Which opt-in tags a model has data for, and how far its classes reach.

Like the index, this imports nothing heavy.
"""

import re

from cgstream.tagsets.tagset import HUMAN, WordClass
from harvest.model.index import LEMMA, USAGE, Index

# The rows of an index lie in the order of a hash, so its start is a fair sample.
_SAMPLE_SIZE = 1 << 20
_LARGE_SAMPLE_SIZE = 16 << 20
_SLOT_CLASS = re.compile(rf"\n{LEMMA}\t[^\t]*\t[^\t]*\t[^\t/]*/([^\t]*)\t".encode())
_CLASSED_POS = re.compile(rf"\n{USAGE}\t[^\t]*\t([^\t]*)\tclass\t".encode())


def classed_nouns(index: Index) -> float:
    """Return the percentage of common-noun tokens that have a class. Needs the relation rows."""
    totals = _totals(index)
    return min(100, 100 * totals["classed"] / max(totals["nouns"], 1))


def has_noun_classes(index: Index) -> bool:
    """Tell whether any noun or name has a class. Needs the relation rows."""
    return _totals(index)["classed lemmas"] > 0


def has_usage_rows(index: Index, *kinds: str) -> bool:
    """Tell whether the index, or a sample of a large one, has a row of one of these kinds of usage."""
    row = re.compile(rf"\n{USAGE}\t[^\t]*\t[^\t]*\t(?:{'|'.join(kinds)})\t".encode())
    return row.search(index.data, 0, _LARGE_SAMPLE_SIZE) is not None


def has_relation_rows(index: Index) -> bool:
    """Tell whether the index has the rows of `harvest.score.relation_rows`, which release 1.0 lacked."""
    return bool(_totals(index))


def has_only_pronoun_classes(index: Index) -> bool:
    """Tell whether the model has slots with classes, and all of those come from pronouns."""
    if totals := _totals(index):
        return totals["slots"] > 0 and not totals["classed lemmas"]
    sample = index.data[: min(_SAMPLE_SIZE, index.directory)]
    if set(_SLOT_CLASS.findall(sample)) != {HUMAN.encode()}:
        return False
    pronouns = {tag.encode() for tag in index.tagset.tags_of(WordClass.PRONOUN)}
    return pronouns.issuperset(_CLASSED_POS.findall(sample))


def _totals(index: Index) -> dict[str, int]:
    return {label: int(number) for _, kind, label, number in index.rows(USAGE, "") if kind == "coverage"}
