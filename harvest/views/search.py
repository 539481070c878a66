"""Find words by their first letters."""

from typing import NamedTuple

from cgstream.tagsets.tagset import WordClass
from cgstream.tokens import fold
from harvest.model.queries import Model

_MAX_MATCHES = 12

# A wordform is listed unless it is spelt as one of its lemmas.
_INDEX = """
    CREATE TABLE search_index AS
    WITH linked AS (
        SELECT head AS lemma, head_pos AS pos FROM depgrams UNION SELECT dep, dep_pos FROM depgrams
    ),
    words AS (
        SELECT lemma AS word, pos, []::VARCHAR[] AS lemmas, count, linked.lemma IS NOT NULL AS has_lexicogram
        FROM (FROM lemmas UNION ALL FROM categories) LEFT JOIN linked USING (lemma, pos)
        UNION ALL
        SELECT form, '', list_sort(list(DISTINCT lemma)), sum(count), false
        FROM forms GROUP BY form HAVING NOT bool_or(form = lemma)
    )
    SELECT strip_accents(lower(word)) AS key, * FROM words ORDER BY key
"""
_MATCHES = f"""
    SELECT * EXCLUDE key FROM search_index WHERE starts_with(key, strip_accents($start))
    ORDER BY lower(word) = $start DESC, key = strip_accents($start) DESC, count DESC, word, pos
    LIMIT {_MAX_MATCHES}
"""
_COMMONEST = f"""
    SELECT * EXCLUDE key FROM search_index WHERE pos IN (SELECT unnest($tags::VARCHAR[]))
    ORDER BY has_lexicogram DESC, count DESC, word, pos LIMIT {_MAX_MATCHES}
"""


class Match(NamedTuple):
    """A lemma with its part of speech, or a wordform with its `lemmas`."""

    word: str
    pos: str
    lemmas: list[str]
    tokens: float
    has_lexicogram: bool


class WordSearch:
    """The lemmas and wordforms of a model, in a table of its database. Make one for a model."""

    def __init__(self, model: Model) -> None:
        self._model = model
        model.rows(_INDEX)

    def starting_with(self, start: str) -> list[Match]:
        """The word itself and the commonest that start with it, whatever their case and accents.

        Args:
            start: What has been typed.
        """
        rows = self._model.rows(_MATCHES, {"start": fold(start)}) if start.strip() else []
        return [Match(*row) for row in rows]

    def commonest(self, word_class: WordClass) -> list[Match]:
        """The most frequent lemmas of a word class.

        Args:
            word_class: One that the model's tagset has tags for.
        """
        tags = list(self._model.tagset.tags_of(word_class))
        return [Match(*row) for row in self._model.rows(_COMMONEST, {"tags": tags})]
