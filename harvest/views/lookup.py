"""Look up the frequencies of one word's readings."""

from typing import NamedTuple

from cgstream.errors import InputError
from harvest.model.queries import Model
from harvest.views.spelling import fold_typed, for_display, spellings, split_words

_READINGS = """
    WITH shown AS (FROM forms WHERE form IN (SELECT form FROM forms WHERE form IN $keys OR lemma IN $keys))
    SELECT
        form, lemma, tags, count, count * 1e6 / $tokens,
        floor(0.5 + 100 * sum(count) OVER reading / sum(count) OVER wordform)::INTEGER
    FROM shown
    WINDOW reading AS (PARTITION BY form, tags), wordform AS (PARTITION BY form)
    QUALIFY form IN $keys OR lemma IN $keys
    ORDER BY form, tags, lemma
"""
# `forms` counts a verb and its particle as two words, so the two together have no forms of their own.
_PARTICLE_VERB = """
    SELECT
        verb || ' ' || particle, lemma, pos, count, count * 1e6 / $tokens,
        floor(0.5 + 100 * count / sum(count) OVER ())::INTEGER
    FROM particle_verbs WHERE lemma IN $keys ORDER BY ALL
"""
_NEAR = """
    SELECT {column} FROM forms GROUP BY {column}
    HAVING jaro_winkler_similarity(strip_accents({column}), strip_accents($word)) > 0.8
    ORDER BY damerau_levenshtein(strip_accents({column}), strip_accents($word)), sum(count) DESC, {column}
    LIMIT 5
"""


class ReadingFrequency(NamedTuple):
    """A reading of a wordform. `percent` is the share of its tag string in all uses of the form."""

    form: str
    lemma: str
    tags: str
    count: float  # type: ignore[assignment]
    per_million: float
    percent: int


def look_up(model: Model, word: str) -> list[ReadingFrequency]:
    """Return the readings of a wordform, and those of all forms that have it as their lemma."""
    key = fold_typed(model, word)
    parameters = {"keys": [key, *spellings(split_words(key))], "tokens": model.tokens}
    rows = model.rows(_READINGS, parameters) or model.rows(_PARTICLE_VERB, parameters)
    if not rows:
        raise unknown_word(model, key, "form")
    return [ReadingFrequency(*row) for row in rows]


def near_words(model: Model, key: str, column: str = "form") -> list[str]:
    """Return the few words that are spelt most like this one. `column` is `form` or `lemma`."""
    return [text for (text,) in model.rows(_NEAR.format(column=column), {"word": key})]


def unknown_word(model: Model, key: str, column: str) -> InputError:
    """Make the error for a word that the model lacks, with the nearest forms or lemmas that it has."""
    near = [repr(for_display(each)) for each in near_words(model, key, column)]
    remedy = f"Did you mean {', '.join(near)}?" if near else "Check the spelling, or harvest more text."
    return InputError(f"{key!r} is not in the model. {remedy}", model.path)
