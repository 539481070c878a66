"""Find the lemmas that keep the same company as a given one."""

from cgstream.tagsets.tagset import WordClass
from harvest.model.queries import Model
from harvest.model.schema import CATEGORIES
from harvest.views.lexicogram.entries import Neighbour

_MIN_SHARED = 2  # contexts: one alone would make every rare subject of "be" similar to every other
_SHARED_SHOWN = 4
_CATEGORIES = tuple(CATEGORIES.values())

# `common` is the part of a context's weight that both lemmas have. Nearly any two verbs share their
# pronouns, so those are named last.
_NEAREST = f"""
    WITH own AS MATERIALIZED (
        SELECT
            hash(role, relation, collocate, collocate_pos) AS context, score + log2(count) AS weight,
            collocate,
            list_contains($pronouns::VARCHAR[], collocate_pos) OR collocate IN {_CATEGORIES} AS says_little
        FROM dictionary.contexts WHERE lemma = $lemma AND pos = $pos AND weight > 0
    ),
    matches AS MATERIALIZED (
        SELECT word_id, context, least(other.weight, own.weight) AS common
        FROM dictionary.weights other JOIN own USING (context)
        WHERE pos = $pos
    ),
    nearest AS MATERIALIZED (
        SELECT word_id, lemma, round(2 * common / (total + (SELECT sum(weight) FROM own)), 6) AS similarity
        FROM (
            SELECT word_id, sum(common) AS common FROM matches GROUP BY ALL HAVING count(*) >= {_MIN_SHARED}
        )
        JOIN dictionary.totals USING (word_id)
        WHERE pos = $pos AND lemma <> $lemma AND lemma NOT IN {_CATEGORIES}
        ORDER BY similarity DESC, lemma
        LIMIT $limit
    ),
    shared AS (
        SELECT lemma, similarity, collocate, bool_and(says_little) AS says_little, max(common) AS common
        FROM matches JOIN nearest USING (word_id) JOIN own USING (context)
        GROUP BY ALL
    )
    SELECT lemma, similarity, min_by(collocate, (says_little, -common, collocate), {_SHARED_SHOWN})
    FROM shared GROUP BY ALL ORDER BY similarity DESC, lemma
"""


def most_similar(model: Model, lemma: str, pos: str, limit: int) -> list[Neighbour]:
    """Rank the lemmas of the same part of speech by the Dice coefficient of their weighted contexts."""
    pronouns = model.tagset.tags_of(WordClass.PRONOUN)
    parameters = {"lemma": lemma, "pos": pos, "limit": limit, "pronouns": pronouns}
    return [Neighbour(*row) for row in model.rows(_NEAREST, parameters)] if limit else []
