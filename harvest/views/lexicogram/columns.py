"""Read the columns of a lexicogram from a dictionary."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import Any

from harvest.score.index_rows import MIN_SHARE, MIN_SLOT_TOKENS
from harvest.views.dictionary import Dictionary
from harvest.views.headwords import Role
from harvest.views.lexicogram.entries import ClassShare, Collocate, Column, Slot, Use
from harvest.views.lexicogram.query import Selection

ALL_PLACES = range(2**62)

_PREFERENCE = 4  # a collocate goes with one lemma if it takes this many times its share of the other's tokens

_USES_OF = """
    SELECT
        pos, role, relation, collocate, collocate_pos, count, score, log_dice, pair_id,
        count / lemma_count AS rate
    FROM dictionary.contexts
    WHERE lemma = {lemma} AND pos IN $tags AND role = coalesce($role, role)
        AND (len($relations::VARCHAR[]) = 0 OR list_contains($relations::VARCHAR[], relation))
"""
# For one lemma, `second` is empty, and every collocate is on the side `first`.
_COLUMNS = f"""
    WITH first AS ({_USES_OF.format(lemma="$first")}),
    second AS ({_USES_OF.format(lemma="$second")}),
    compared AS (
        SELECT
            pos, role, relation, collocate, collocate_pos,
            CASE
                WHEN second.rate IS NULL OR first.rate >= {_PREFERENCE} * second.rate THEN 'first'
                WHEN first.rate IS NULL OR second.rate >= {_PREFERENCE} * first.rate THEN 'second'
                ELSE 'both'
            END AS side,
            if(side = 'both', (first.score, $first) > (second.score, $second), side = 'first') AS first_leads,
            first.count AS first_count, second.count AS second_count,
            (first.count, first.score, first.log_dice, first.pair_id) AS first_use,
            (second.count, second.score, second.log_dice, second.pair_id) AS second_use,
            if(first_leads, first.count, second.count) AS lead_count,
            if(first_leads, first.score, second.score) AS lead_score,
            if(first_leads, first.log_dice, second.log_dice) AS lead_log_dice,
            lead_count >= $min_count AND lead_score >= $min_score
                AND collocate = coalesce($collocate, collocate) AS passes
        FROM first FULL JOIN second USING (pos, role, relation, collocate, collocate_pos)
    ),
    totals AS (
        SELECT
            pos, role, relation, [coalesce(sum(first_count), 0), coalesce(sum(second_count), 0)] AS tokens,
            count(*) AS size, count_if(passes) AS passing,
            greatest(max(first_count), max(second_count)) AS highest_count
        FROM compared GROUP BY ALL
    ),
    ranked AS (
        SELECT *, row_number() OVER (
            PARTITION BY pos, role, relation, side
            ORDER BY lead_{{sort}} DESC, lead_score DESC, lead_count DESC, collocate, collocate_pos
        ) AS place
        FROM compared WHERE passes
    ),
    lists AS (
        SELECT
            pos, role, relation, max(place) AS longest_list,
            list((collocate, collocate_pos, side, first_leads, first_use, second_use))
                FILTER (place > $start AND place <= $stop) AS collocates
        FROM ranked GROUP BY ALL
    )
    SELECT pos, role, relation, tokens, size, passing, coalesce(longest_list, 0), highest_count, collocates
    FROM totals LEFT JOIN lists USING (pos, role, relation)
"""
_CLASSES = f"""
    SELECT pos, role, relation, tokens, class, floor(share + 0.5)::INTEGER AS percent, count
    FROM dictionary.classes
    WHERE lemma = ? AND tokens >= {MIN_SLOT_TOKENS} AND percent >= {MIN_SHARE}
    ORDER BY share DESC, class
"""

_SlotKey = tuple[str, Role, str]  # part of speech, role and relation


def read_columns(dictionary: Dictionary, selection: Selection, places: range) -> dict[str, list[Column]]:
    """Read the columns of each part of speech, in the order of a dictionary entry.

    Args:
        dictionary: Where to read.
        selection: Which columns, and the thresholds and order of their collocates.
        places: Which of each list's collocates to read, counted from 0.
    """
    lemmas, thresholds = selection.lemmas, selection.thresholds
    parameters = {
        "first": lemmas[0],
        "second": lemmas[1] if lemmas[1:] else None,
        "tags": list(selection.counts),
        "role": selection.role,
        "relations": selection.relations,
        "collocate": selection.collocate,
        "min_score": thresholds.min_score,
        "min_count": thresholds.min_count,
        "start": places.start,
        "stop": places.stop,
    }
    classes = [_read_classes(dictionary, lemma) for lemma in lemmas]
    columns = defaultdict(list)
    for row in dictionary.model.rows(_COLUMNS.format(sort=thresholds.sort), parameters):
        pos, role, relation, tokens, size, passing, longest_list, highest_count, found = row
        slots = tuple(
            Slot(count, *own.get((pos, role, relation), (0, [])))
            for own, count in zip(classes, tokens, strict=False)
        )
        collocates = [_collocate(lemmas, fields) for fields in found or ()]
        collocates.sort(key=lambda each: (-each.lead.score, -each.lead.count, each.lemma, each.pos))
        columns[pos].append(
            Column(role, relation, slots, size, passing, longest_list, highest_count, collocates)
        )
    return {pos: _in_order(columns[pos]) for pos in selection.counts if pos in columns}


def _collocate(lemmas: Sequence[str], fields: tuple[Any, ...]) -> Collocate:
    lemma, pos, side, first_leads, *figures = fields
    uses = tuple(Use(*each) if each[0] else None for each in figures[: len(lemmas)])
    return Collocate(lemma, pos, side, Use(*figures[0 if first_leads else 1]), uses)


def _read_classes(dictionary: Dictionary, lemma: str) -> dict[_SlotKey, tuple[int, list[ClassShare]]]:
    """Return the number of tokens with a class, and the classes, of each relation of a lemma."""
    slots: dict[_SlotKey, tuple[int, list[ClassShare]]] = {}
    for pos, role, relation, classed, *share in dictionary.model.rows(_CLASSES, [lemma]):
        _, shares = slots.setdefault((pos, role, relation), (classed, []))
        shares.append(ClassShare(*share))
    return slots


def _in_order(columns: list[Column]) -> list[Column]:
    """Put the lemma's commoner role first. In a role, relations go by frequency, and prepositions last."""
    by_role: Counter[Role] = Counter()
    for column in columns:
        by_role[column.role] += column.tokens
    return sorted(columns, key=lambda c: (-by_role[c.role], c.role, c.is_phrase, -c.tokens, c.relation))
