"""The index rows behind the noun classes, the smoothed shares and the attachment of a phrase in context.

They have the fields of `harvest.score.usage_rows`. docs/reference/relations.md has the formulas.
"""

from cgstream.tagsets.tagset import Tagset, WordClass
from harvest.model.schema import ADJECTIVE_RELATIONS, HEADWORDS, PREPOSITION_PREFIX, WITH_PARTICLE
from harvest.score.valency import literal_list

# The slots that give tags: those of verbs and adjectives, in a model that knows more than pronouns.
_SHOWN_SLOTS = """
    FROM slots
    WHERE (relation IN {adjectival} OR pos NOT IN ({not_verbs})) AND EXISTS (FROM noun_classes)
"""

# The empty key: what `harvest.model.coverage` reads.
_COVERAGE = """
    SELECT '' AS key, '' AS pos, 'coverage' AS kind, label, coalesce(round(number), 0)::BIGINT AS number
    FROM (VALUES
        ('nouns', (SELECT sum(count) FROM lemmas WHERE pos IN ({nouns}))),
        ('classed', (SELECT sum(count) FROM noun_classes WHERE pos IN ({nouns}))),
        ('classed lemmas', (SELECT count(*) FROM noun_classes)),
        ('slots', (SELECT count(*) FROM slots))
    ) AS totals(label, number)
"""

# lemma: the classes of some tokens of a noun or name, and their number.
_NOUN_CLASSES = "SELECT lemma, pos, 'noun-class', classes, count FROM noun_classes"

# lemma: a relation, then `class share` for each class, all with spaces between; and the slot's tokens.
# The relation as a key: the same over all its slots. Whole parts add up alike in any order.
_SLOTS = """
    WITH parts AS (
        SELECT lemma, pos, relation, class, tokens, round(share * 1000)::BIGINT AS part FROM ({shown})
    ),
    usual AS (
        SELECT relation, class,
            sum(part * tokens) * 100000 // sum(sum(part * tokens)) OVER (PARTITION BY relation) AS part
        FROM parts WHERE part > 0 GROUP BY relation, class
    )
    SELECT lemma, pos, 'slot', relation || string_agg(' ' || class || ' ' || part, '' ORDER BY class), tokens
    FROM parts GROUP BY lemma, pos, relation, tokens
    UNION ALL
    SELECT relation, '', 'slot', relation || string_agg(' ' || class || ' ' || part, '' ORDER BY class), 0
    FROM usual WHERE part > 0 GROUP BY relation
"""

# lemma: `preposition count` for each preposition that hangs on a verb or noun, and the lemma's tokens.
# The empty key has those of each part of speech.
_PHRASES = """
    WITH words AS (
        SELECT lemma, pos, round(count)::BIGINT - coalesce(with_particle, 0) AS tokens
        FROM ({headwords}) LEFT JOIN ({with_particle}) USING (lemma, pos)
        WHERE pos IN ({heads})
    ),
    phrases AS (
        SELECT lemma, pos, relation[{after_prefix}:] AS name, count
        FROM head_relations WHERE starts_with(relation, '{prefix}') AND pos IN ({heads})
    )
    SELECT lemma, pos, 'phrases', list, tokens FROM words JOIN (
        SELECT lemma, pos, array_to_string(list_sort(list(name || ' ' || count)), ' ') AS list
        FROM phrases GROUP BY ALL
    ) USING (lemma, pos)
    UNION ALL
    SELECT '', pos, 'phrases', list, tokens FROM (
        SELECT pos, string_agg(name || ' ' || count, ' ' ORDER BY name) AS list
        FROM (SELECT pos, name, sum(count) AS count FROM phrases GROUP BY ALL) GROUP BY pos
    ) JOIN (SELECT pos, round(sum(count))::BIGINT AS tokens FROM lemmas GROUP BY pos) USING (pos)
"""


def shown_slots(tagset: Tagset) -> str:
    """Return the query for the rows of `slots` that give tags."""
    others = [kind for kind in WordClass if kind not in (WordClass.VERB, WordClass.OTHER)]
    return _SHOWN_SLOTS.format(adjectival=ADJECTIVE_RELATIONS, not_verbs=_tags(tagset, *others))


def relation_queries(tagset: Tagset) -> list[str]:
    """Return the queries for these rows. They read a model's tables, `noun_classes` and `head_relations`."""
    return [
        _COVERAGE.format(nouns=_tags(tagset, WordClass.NOUN)),
        _NOUN_CLASSES,
        _SLOTS.format(shown=shown_slots(tagset)),
        _PHRASES.format(
            headwords=HEADWORDS,
            with_particle=WITH_PARTICLE,
            heads=_tags(tagset, WordClass.VERB, WordClass.NOUN, WordClass.PROPER),
            prefix=PREPOSITION_PREFIX,
            after_prefix=len(PREPOSITION_PREFIX) + 1,
        ),
    ]


def _tags(tagset: Tagset, *word_classes: WordClass) -> str:
    return literal_list(tag for kind in word_classes for tag in tagset.tags_of(kind))
