"""The frequencies of one word's readings."""

from typing import NamedTuple

from cgstream.errors import InputError
from cgstream.tokens import fold
from harvest.model.queries import Model

_ENTRIES = """
    WITH shown AS (FROM forms WHERE form IN (SELECT form FROM forms WHERE form = $word OR lemma = $word))
    SELECT
        form, lemma, tags, count, count * 1e6 / $tokens,
        floor(0.5 + 100 * sum(count) OVER reading / sum(count) OVER wordform)::INTEGER
    FROM shown
    WINDOW reading AS (PARTITION BY form, tags), wordform AS (PARTITION BY form)
    QUALIFY form = $word OR lemma = $word
    ORDER BY form, tags, lemma
"""
_NEAR = """
    SELECT {column} FROM {table} GROUP BY {column}
    HAVING jaro_winkler_similarity(strip_accents({column}), strip_accents($word)) > 0.8
    ORDER BY damerau_levenshtein(strip_accents({column}), strip_accents($word)), sum(count) DESC, {column}
    LIMIT 5
"""


class ReadingFrequency(NamedTuple):
    """`percent` is the share of this tag string in all uses of the form."""

    form: str
    lemma: str
    tags: str
    count: float  # type: ignore[assignment]
    per_million: float
    percent: int


def as_text(argument: str) -> str:
    """An argument with `?` for any bytes in it that are not text, which DuckDB would refuse."""
    return argument.encode(errors="replace").decode()


def look_up(model: Model, word: str) -> list[ReadingFrequency]:
    """The readings of a wordform, and those of all forms that have it as their lemma."""
    word = as_text(word)
    rows = model.rows(_ENTRIES, {"word": fold(word), "tokens": model.tokens})
    if not rows:
        raise unknown_word(model, word, "forms", "form")
    return [ReadingFrequency(*row) for row in rows]


def near_words(model: Model, word: str, table: str = "forms", column: str = "form") -> list[str]:
    """The few words in a column of a table that are spelt most like this one."""
    return [text for (text,) in model.rows(_NEAR.format(table=table, column=column), {"word": fold(word)})]


def unknown_word(model: Model, word: str, table: str, column: str) -> InputError:
    """The error for a word that a column does not hold, with the nearest ones that it does."""
    near = near_words(model, word, table, column)
    remedy = f"Did you mean {', '.join(map(repr, near))}?" if near else "Check the spelling."
    return InputError(f"{word!r} is not in the model. {remedy}", model.path)
