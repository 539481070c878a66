"""The lemmas that keep the same company as a given one."""

from harvest.model.queries import Model
from harvest.model.schema import CATEGORIES
from harvest.views.lexicogram.columns import CONTEXTS
from harvest.views.lexicogram.entries import Neighbour

_MIN_SHARED = 2  # contexts: one alone would make every rare subject of "be" similar to every other
_SHARED_SHOWN = 4

# `common` is the part of a context's weight that the given lemma has too.
_OVERLAP = f"""
    WITH weighted AS NOT MATERIALIZED (
        SELECT lemma, role, relation, collocate, collocate_pos, score + log2(count) AS weight
        FROM ({CONTEXTS}) WHERE pos = $pos
    ),
    own AS MATERIALIZED (FROM weighted WHERE lemma = $lemma),
    overlap AS NOT MATERIALIZED (
        SELECT other.*, least(other.weight, coalesce(own.weight, 0)) AS common
        FROM weighted other LEFT JOIN own USING (role, relation, collocate, collocate_pos)
    )
"""
_NEAREST = f"""{_OVERLAP}
    SELECT lemma, round(2 * sum(common) / (sum(weight) + (SELECT sum(weight) FROM own)), 6) AS similarity
    FROM overlap
    WHERE lemma <> $lemma AND lemma NOT IN {tuple(CATEGORIES.values())}
    GROUP BY lemma HAVING count_if(common > 0) >= {_MIN_SHARED}
    ORDER BY similarity DESC, lemma
    LIMIT $limit
"""
_SHARED = f"""{_OVERLAP}
    SELECT lemma, collocate FROM overlap
    WHERE lemma IN $nearest AND common > 0
    GROUP BY lemma, collocate
    QUALIFY row_number() OVER (PARTITION BY lemma ORDER BY max(common) DESC, collocate) <= {_SHARED_SHOWN}
    ORDER BY max(common) DESC, collocate
"""


def most_similar(model: Model, lemma: str, pos: str, limit: int) -> list[Neighbour]:
    """Lemmas of the same part of speech, ranked by the Dice coefficient of their weighted contexts."""
    word = {"lemma": lemma, "pos": pos}
    nearest = dict(model.rows(_NEAREST, word | {"limit": limit})) if limit else {}
    shared = model.rows(_SHARED, word | {"nearest": list(nearest)}) if nearest else []
    return [
        Neighbour(other, similarity, [collocate for each, collocate in shared if each == other])
        for other, similarity in nearest.items()
    ]
