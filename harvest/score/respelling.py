"""Change keys in summed tables, and add up the rows that become one."""

from collections.abc import Mapping, Sequence

from harvest.model.database import literal

_DEPGRAM_COLUMNS = ("dep", "relation", "head")
# The columns that hold folded text. A relation may hold a preposition, and a tag in `ngrams` a sign.
WORD_COLUMNS = {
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
