"""The lemmas that keep the same company as a given one."""

from harvest.model.queries import Model
from harvest.model.schema import CATEGORIES
from harvest.views.lexicogram.entries import Neighbour

_MIN_SHARED = 2  # contexts: one alone would make every rare subject of "be" similar to every other
_SHARED_SHOWN = 4

# `common` is the part of a context's weight that both lemmas have.
_NEAREST = f"""
    WITH own AS (
        SELECT hash(role, relation, collocate, collocate_pos) AS context, score + log2(count) AS weight
        FROM lexicogram.contexts WHERE lemma = $lemma AND pos = $pos
    ),
    overlap AS (
        SELECT lemma, sum(least(other.weight, own.weight)) AS common
        FROM lexicogram.weights other JOIN own USING (context)
        WHERE pos = $pos AND other.weight > 0 AND own.weight > 0
        GROUP BY lemma HAVING count(*) >= {_MIN_SHARED}
    )
    SELECT lemma, round(2 * common / (total + (SELECT sum(weight) FROM own)), 6) AS similarity
    FROM lexicogram.totals JOIN overlap USING (lemma)
    WHERE pos = $pos AND lemma <> $lemma AND lemma NOT IN {tuple(CATEGORIES.values())}
    ORDER BY similarity DESC, lemma
    LIMIT $limit
"""
_SHARED = f"""
    WITH weighted AS MATERIALIZED (
        SELECT lemma, role, relation, collocate, collocate_pos, score + log2(count) AS weight
        FROM lexicogram.contexts WHERE lemma IN (SELECT unnest($lemmas)) AND pos = $pos AND weight > 0
    )
    SELECT other.lemma, collocate, max(least(other.weight, own.weight)) AS common
    FROM weighted other JOIN weighted own USING (role, relation, collocate, collocate_pos)
    WHERE own.lemma = $lemma AND other.lemma <> $lemma
    GROUP BY other.lemma, collocate
    QUALIFY row_number() OVER (PARTITION BY other.lemma ORDER BY common DESC, collocate) <= {_SHARED_SHOWN}
    ORDER BY common DESC, collocate
"""


def most_similar(model: Model, lemma: str, pos: str, limit: int) -> list[Neighbour]:
    """Lemmas of the same part of speech, ranked by the Dice coefficient of their weighted contexts."""
    word = {"lemma": lemma, "pos": pos}
    nearest = dict(model.rows(_NEAREST, word | {"limit": limit})) if limit else {}
    shared = model.rows(_SHARED, word | {"lemmas": [lemma, *nearest]}) if nearest else []
    return [
        Neighbour(other, similarity, [collocate for each, collocate, _ in shared if each == other])
        for other, similarity in nearest.items()
    ]
