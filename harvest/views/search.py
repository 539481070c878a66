"""Find words by their first letters."""

from typing import NamedTuple

from cgstream.tagsets.tagset import WordClass
from harvest.views.dictionary import Dictionary
from harvest.views.spelling import fold_typed, for_display

_MAX_MATCHES = 12

# A wordform is listed unless it is spelt as one of its lemmas.
_INDEX = r"""
    CREATE MACRO search_key(word) AS strip_accents(regexp_replace(word, '(.)(# |=)', '\1 ', 'g'));
    CREATE TABLE search_index AS
    WITH words AS (
        SELECT
            lemma AS word, pos, []::VARCHAR[] AS lemmas, headwords.count,
            entries.count IS NOT NULL AS has_lexicogram
        FROM dictionary.headwords LEFT JOIN dictionary.entries USING (lemma, pos)
        UNION ALL
        SELECT form, '', list(lemma ORDER BY count DESC, lemma), sum(count), false
        FROM (SELECT form, lemma, sum(count) AS count FROM forms GROUP BY ALL)
        GROUP BY form HAVING NOT bool_or(form = lemma)
    )
    SELECT search_key(lower(word)) AS key, * FROM words ORDER BY key
"""
_MATCHES = f"""
    SELECT * EXCLUDE key FROM search_index WHERE starts_with(key, search_key($start))
    ORDER BY lower(word) = $start DESC, key = search_key($start) DESC, count DESC, word, pos
    LIMIT {_MAX_MATCHES}
"""
_COMMONEST = f"""
    SELECT * EXCLUDE key FROM search_index WHERE list_contains($tags::VARCHAR[], pos)
    ORDER BY has_lexicogram DESC, count DESC, word, pos LIMIT {_MAX_MATCHES}
"""


class Match(NamedTuple):
    """A lemma with its part of speech, or a wordform with its `lemmas`."""

    word: str
    pos: str
    lemmas: list[str]
    tokens: float
    has_lexicogram: bool

    @property
    def kind(self) -> str:
        return f"form of {', '.join(map(for_display, self.lemmas))}" if self.lemmas else self.pos


class WordSearch:
    """An index of a dictionary's lemmas and wordforms, in its database. Make only one for a dictionary."""

    def __init__(self, dictionary: Dictionary) -> None:
        self._model = dictionary.model
        self._model.rows(_INDEX)

    def starting_with(self, start: str) -> list[Match]:
        """Return the word itself and the commonest that start with it, whatever their case and accents."""
        rows = self._model.rows(_MATCHES, {"start": fold_typed(self._model, start)}) if start.strip() else []
        return [Match(*row) for row in rows]

    def commonest(self, word_class: WordClass) -> list[Match]:
        """Return the most frequent lemmas of a word class."""
        tags = list(self._model.tagset.tags_of(word_class))
        return [Match(*row) for row in self._model.rows(_COMMONEST, {"tags": tags})]
