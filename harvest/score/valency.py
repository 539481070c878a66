"""Valency tags for verbs and the place feature for nouns, from dep-grams.

docs/guides/lexicon.md has the rules.
"""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from cgstream.errors import InputError
from cgstream.folding import fold
from cgstream.formats.notation import tag_name
from cgstream.tables import Layout, read_table
from cgstream.tagsets.tagset import Tagset, WordClass
from harvest.model.database import literal
from harvest.model.schema import PREPOSITION_PREFIX, WITH_PARTICLE

Prepositions = Mapping[str, Sequence[str]]

_SENSES = ("place", "direction", "time")
_LAYOUT = Layout({"preposition": ("lemma",), "sense": ()}, example="dans<TAB>place")
_SHIPPED = Path(__file__).with_name("prepositions.tsv")  # English, Portuguese and Spanish

# The thresholds were chosen on two halves of the English-EWT training part.
_MIN_TOKENS = 5

# The dependents of each head in each relation, and the head's tokens.
HEAD_RELATIONS = """(
    SELECT head AS lemma, head_pos AS pos, relation, max(head_relation_count) AS count,
        max(head_count) AS uses
    FROM depgrams GROUP BY ALL
)"""

# Conjuncts count singly, so a verb can have more objects than tokens. An auxiliary has no subject here, nor
# has any verb in a corpus without dependencies: asking for subjects keeps <vi> from both.
_VERBS = """
    WITH dependents AS MATERIALIZED (
        SELECT lemma, pos, relation, count, uses - coalesce(with_particle, 0) AS tokens
        FROM {head_relations} LEFT JOIN ({with_particle}) USING (lemma, pos)
        WHERE pos IN ({verbs}) AND tokens >= {min_tokens}
    ),
    verbs AS MATERIALIZED (
        SELECT lemma, pos, max(tokens) AS tokens, coalesce(max(reflexive.count), 0) AS reflexives,
            greatest(0, sum(if(relation = 'ACC', dependents.count, 0)) - reflexives) AS objects,
            sum(if(relation = 'SUBJ', dependents.count, 0)) AS subjects,
            sum(if(relation IN ('ACC', 'SC'), dependents.count, 0)) AS complements
        FROM dependents LEFT JOIN (FROM labels WHERE kind = 'reflexive') reflexive USING (lemma, pos)
        GROUP BY lemma, pos
    ),
    phrases AS (
        SELECT *, sum(count) OVER (PARTITION BY relation) / (SELECT sum(tokens::BIGINT) FROM verbs) AS usual
        FROM dependents WHERE starts_with(relation, '{prefix}')
    )
    SELECT lemma, pos, 'vt' AS tag, objects AS evidence, tokens FROM verbs
    WHERE objects >= 2 AND objects >= 0.2 * tokens
    UNION ALL
    SELECT lemma, pos, 'vi', tokens - complements, tokens FROM verbs
    WHERE complements <= 0.1 * tokens AND subjects >= 2 AND subjects >= 0.2 * tokens
    UNION ALL
    SELECT lemma, pos, 'vr', reflexives, tokens FROM verbs
    WHERE reflexives >= 2 AND reflexives >= 0.1 * tokens
    UNION ALL
    SELECT lemma, pos, relation[len('{prefix}') + 1:] || '^vp', count, tokens FROM phrases
    WHERE count >= 4 AND count >= 0.2 * tokens AND count >= 3 * usual * tokens
"""

# Things happen both in a town and in May, but one goes to a town, and nothing happens during it.
_PLACES = """
    SELECT dep AS lemma, dep_pos AS pos, 'TOP' AS tag,
        sum(if(relation IN ({place}), count, 0)) AS evidence, max(dep_count) AS tokens
    FROM depgrams
    WHERE dep_count >= {min_tokens} AND dep_pos IN ({nouns}) AND relation IN ({place}, {direction}, {time})
    GROUP BY dep, dep_pos
    HAVING evidence >= 4 AND evidence >= 0.15 * tokens
        AND sum(if(relation IN ({direction}), count, 0)) >= 0.1 * evidence
        AND sum(if(relation IN ({time}), count, 0)) < 0.05 * evidence
"""

_VALENCY = """
    SELECT lemma, pos, tag, least(100, floor(100 * evidence / tokens + 0.5))::INTEGER AS percent,
        evidence::BIGINT AS evidence, tokens::BIGINT AS tokens
    FROM (({verbs}) UNION ALL ({places}))
"""


def valency_query(
    tagset: Tagset, prepositions: Prepositions | None = None, head_relations: str = HEAD_RELATIONS
) -> str:
    """Return the query for each lemma's tags, with the `evidence` for each among the lemma's `tokens`.

    `tagset` names the verbs and nouns. Without `prepositions`, the shipped table serves. A caller
    that has already run `HEAD_RELATIONS` names its result in `head_relations`.
    """
    prepositions = prepositions or read_prepositions(_SHIPPED)
    relations = {
        sense: literal_list(PREPOSITION_PREFIX + tag_name(lemma) for lemma in prepositions.get(sense, ()))
        for sense in _SENSES
    }
    verbs, nouns = (literal_list(tagset.tags_of(kind)) for kind in (WordClass.VERB, WordClass.NOUN))
    return _VALENCY.format(
        verbs=_VERBS.format(
            min_tokens=_MIN_TOKENS,
            verbs=verbs,
            prefix=PREPOSITION_PREFIX,
            with_particle=WITH_PARTICLE,
            head_relations=head_relations,
        ),
        places=_PLACES.format(min_tokens=_MIN_TOKENS, nouns=nouns, **relations),
    )


def read_prepositions(path: Path, encoding: str | None = None) -> Prepositions:
    """Read a language's prepositions by sense, from a table with a preposition and its sense in each row."""
    found: dict[str, list[str]] = {sense: [] for sense in _SENSES}
    for row in read_table(path, _LAYOUT, encoding):
        sense = row.cells["sense"]
        if sense.lower() not in found:
            raise InputError(f"unknown sense {sense!r}. Choose from {', '.join(found)}.", path, row.line)
        found[sense.lower()].append(fold(row.cells["preposition"]))
    if not (found["place"] and found["direction"]):
        raise InputError(
            "the place feature needs a preposition of place and one of direction. Add both.", path
        )
    return found


def literal_list(values: Iterable[str]) -> str:
    """Quote strings for the inside of `IN (…)`, which may not be empty."""
    return ", ".join(map(literal, values)) or "NULL"
