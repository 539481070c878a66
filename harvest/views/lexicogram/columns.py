"""Read the columns of a lexicogram from a model."""

from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import product
from typing import Any

from harvest.model.queries import Model
from harvest.model.schema import ADJECTIVE_RELATIONS
from harvest.score.index_rows import MIN_SHARE, MIN_SLOT_TOKENS
from harvest.views.lexicogram.entries import SORTS, Collocate, Column, Role, Slot, Thresholds, Use

_MAX_PREPOSITIONS = 10
_PREFERENCE = 4  # a collocate goes with one lemma if it takes this many times its share of the other's tokens

# Keeping the first of each binary order of magnitude, by each measure, bounds the result whatever the lemma's
# frequency, and still has the right collocates for a count threshold at any power of two.
_COLUMNS = f"""
    WITH uses AS MATERIALIZED (
        SELECT *, count / lemma_count AS rate FROM lexicogram.contexts WHERE lemma IN ($first, $last)
    ),
    compared AS MATERIALIZED (
        SELECT
            own.*,
            row_number() OVER (
                ORDER BY own.score DESC, own.count DESC, own.collocate, own.collocate_pos
            ) AS rank,
            CASE
                WHEN greatest(own.rate / other.rate, other.rate / own.rate) < {_PREFERENCE} THEN 'both'
                WHEN own.lemma = $first THEN 'first'
                ELSE 'second'
            END AS side,
            other.count AS other_count, other.score AS other_score, other.log_dice AS other_log_dice,
            other.example AS other_example,
            other.lemma_at AS other_at, other.collocate_at AS other_collocate_at
        FROM uses own
        LEFT JOIN uses other
            ON own.pos = other.pos AND own.role = other.role AND own.relation = other.relation
            AND own.collocate = other.collocate AND own.collocate_pos = other.collocate_pos
            AND (own.lemma = $first) = (other.lemma <> $first)
        WHERE other.lemma IS NULL
            OR if(side = 'both', (own.score, own.lemma) > (other.score, other.lemma), own.rate > other.rate)
    ),
    firsts AS (
        SELECT unnest(
            min(rank, $top) || min_by(rank, (-log_dice, rank), $top) || min_by(rank, (-count, rank), $top)
        )
        FROM compared
        GROUP BY pos, role, relation, side, floor(log2(count)), count >= $min_count, score >= $min_score
    ),
    totals AS (
        SELECT pos, role, relation, map(list(lemma), list(tokens)) AS tokens
        FROM (SELECT pos, role, relation, lemma, sum(count) AS tokens FROM uses GROUP BY ALL)
        GROUP BY ALL
    )
    SELECT
        pos, role, relation, any_value(tokens),
        list(
            (
                lemma, collocate, collocate_pos, side,
                (count, score, log_dice, example, lemma_at, collocate_at),
                (other_count, other_score, other_log_dice, other_example, other_at, other_collocate_at)
            )
            ORDER BY rank
        )
    FROM compared JOIN totals USING (pos, role, relation)
    WHERE rank IN (FROM firsts)
    GROUP BY pos, role, relation
"""
_CLASSES = f"""
    SELECT lemma, pos, relation, tokens, class, floor(share + 0.5)::INTEGER AS percent
    FROM slots
    WHERE lemma IN ($first, $last) AND tokens >= {MIN_SLOT_TOKENS} AND percent >= {MIN_SHARE}
    ORDER BY share DESC, class
"""


def read_columns(model: Model, lemmas: Sequence[str], thresholds: Thresholds) -> dict[str, list[Column]]:
    """The columns of each part of speech, in the order of a dictionary entry."""
    words = {"first": lemmas[0], "last": lemmas[-1]}
    classes = _read_classes(model, words)
    columns = defaultdict(list)
    limits = {"min_score": thresholds.min_score, "min_count": thresholds.min_count, "top": thresholds.top}
    for pos, role, relation, tokens, rows in model.rows(_COLUMNS, words | limits):
        slots = tuple(
            Slot(tokens.get(lemma, 0), *classes.get((lemma, pos, role, relation), (0, {})))
            for lemma in lemmas
        )
        columns[pos].append(Column(role, relation, slots, [_collocate(lemmas, row) for row in rows]))
    return {pos: _in_order(found) for pos, found in columns.items()}


def choose_columns(columns: list[Column], relations: Collection[str]) -> tuple[list[Column], list[str]]:
    """The columns of `relations`; or else all but the rarer prepositions, and the names of those."""
    if relations:
        return [column for column in columns if column.relation in relations], []
    phrases = [column for column in columns if column.is_phrase]
    rare = sorted(phrases, key=lambda column: -column.tokens)[_MAX_PREPOSITIONS:]
    left_out = set(map(id, rare))
    kept = [column for column in columns if id(column) not in left_out]
    return kept, sorted({column.relation for column in rare})


def count_steps(thresholds: Thresholds, candidates: Collection[Collocate]) -> list[int]:
    """The count thresholds at which the candidates hold the strongest collocates."""
    highest = max(each.lead.count for each in candidates)
    return sorted({max(1, thresholds.min_count), *(1 << power for power in range(highest.bit_length()))})


def trimmed(column: Column, thresholds: Thresholds) -> Column:
    """A column without the candidates that no setting of the page's controls would show."""
    settings = product({0, thresholds.min_score}, count_steps(thresholds, column.candidates), SORTS)
    choices = (Thresholds(score, count, thresholds.top, sort) for score, count, sort in settings)
    shown = {id(each) for choice in choices for each in choice.select(column.candidates)}
    return replace(column, candidates=[each for each in column.candidates if id(each) in shown])


def _collocate(lemmas: Sequence[str], row: tuple[Any, ...]) -> Collocate:
    leader, collocate, pos, side, own, other = row
    lead, rival = Use(*own), Use(*other) if other[0] else None
    return Collocate(
        collocate, pos, side, lead, tuple(lead if lemma == leader else rival for lemma in lemmas)
    )


def _read_classes(
    model: Model, words: dict[str, str]
) -> dict[tuple[str, str, Role, str], tuple[int, dict[str, int]]]:
    classes: dict[tuple[str, str, Role, str], tuple[int, dict[str, int]]] = {}
    for lemma, pos, relation, tokens, name, percent in model.rows(_CLASSES, words):
        role: Role = "dependent" if relation in ADJECTIVE_RELATIONS else "head"
        _, shares = classes.setdefault((lemma, pos, role, relation), (tokens, {}))
        shares[name] = percent
    return classes


def _in_order(columns: list[Column]) -> list[Column]:
    """The lemma's commoner role first. In a role, relations go by frequency, and prepositions last."""
    by_role: Counter[Role] = Counter()
    for column in columns:
        by_role[column.role] += column.tokens
    return sorted(columns, key=lambda c: (-by_role[c.role], c.role, c.is_phrase, -c.tokens, c.relation))
