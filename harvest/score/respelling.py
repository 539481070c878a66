"""Change keys in summed tables, and add up the rows that become one."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from harvest.model.database import literal
from harvest.model.schema import COUNTED

_DEPGRAM_COLUMNS = ("dep", "relation", "head")
# The columns that hold folded text. A relation may hold a preposition, and a tag in `ngrams` a sign.
_WORD_COLUMNS = {
    "forms": ("form", "lemma"),
    "ngrams": ("form", "tags", "neighbour"),
    "compounds": ("first", "last"),
    "categories": ("lemma",),
    "labels": ("lemma",),
    "particle_verbs": ("lemma", "verb", "particle"),
    "depgrams": _DEPGRAM_COLUMNS,
    "dep_classes": _DEPGRAM_COLUMNS,
    "concordance": _DEPGRAM_COLUMNS,
}


class Respelling(NamedTuple):
    """The new spelling of each of a model's words and parts of speech that changes."""

    words: Mapping[str, str]
    parts_of_speech: Mapping[str, str]

    def apply(self, table: str, rows: str) -> str:
        """Return SQL for some rows of a counted table in the new spelling."""
        pos_columns = [key for key in COUNTED[table].keys if key.endswith("pos")]
        rows = respelt(rows, _WORD_COLUMNS.get(table, ()), self.words)
        return respelt(rows, pos_columns, self.parts_of_speech)


def respelt(rows: str, columns: Sequence[str], spellings: Mapping[str, str]) -> str:
    """Return SQL for `rows` with each key of `spellings` replaced by its value in these columns."""
    if not spellings:
        return rows
    old, new = (", ".join(map(literal, texts)) for texts in (spellings, spellings.values()))
    table = f"(SELECT unnest([{old}]) AS old, unnest([{new}]) AS new)"
    for column in columns:
        rows = f"""(
            SELECT own.* REPLACE (coalesce(spelling.new, own."{column}") AS "{column}")
            FROM {rows} AS own LEFT JOIN {table} AS spelling ON spelling.old = own."{column}"
        )"""
    return rows
