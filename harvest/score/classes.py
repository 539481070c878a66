"""The classes of nouns and of slots: those that were counted, and those that animacy tags give."""

from cgstream.tagsets.tagset import HUMAN, Tagset, WordClass
from harvest.model.database import Connection, literal
from harvest.model.schema import ADJECTIVE_RELATIONS, NON_HUMAN
from harvest.score.valency import literal_list

# Russian marks people and animals alike. Its inanimate nouns alone would make every verb shun humans, so the
# tags count only if some noun is marked as human. That is known of a whole model, but not in a block.
_ANIMACY = """
    CREATE TABLE animacy AS
    WITH tagged AS (
        SELECT lemma, pos, count, string_split(tags, ' ') AS tags FROM forms WHERE pos IN ({nouns})
    ),
    marked AS (
        SELECT lemma, pos, if(list_has_any(tags, [{human_tags}]), {human}, {non_human}) AS classes,
            round(sum(count))::BIGINT AS count
        FROM tagged WHERE list_has_any(tags, [{all_tags}]) GROUP BY ALL
    )
    FROM marked ANTI JOIN (FROM labels WHERE kind = 'class') USING (lemma, pos)
    WHERE count > 0 AND EXISTS (FROM marked WHERE classes = {human})
"""

_NOUN_CLASSES = """
    CREATE VIEW noun_classes AS
    SELECT lemma, pos, label AS classes, count FROM labels WHERE kind = 'class' AND pos IN ({nouns})
    UNION ALL FROM animacy
"""

_WITH_ANIMACY = """(
    FROM dep_classes
    UNION ALL BY NAME
    SELECT dep, dep_pos, relation, head, head_pos, classes, count
    FROM (FROM depgrams ANTI JOIN dep_classes USING (dep, dep_pos, relation, head, head_pos))
    JOIN (SELECT lemma, pos, first(classes ORDER BY count DESC, classes) AS classes FROM animacy GROUP BY ALL)
        ON lemma = if(relation IN {adjectival}, head, dep)
        AND pos = if(relation IN {adjectival}, head_pos, dep_pos)
)"""


def prepare_classes(connection: Connection, tagset: Tagset) -> str:
    """Create the view `noun_classes`, and return SQL for the rows of `dep_classes` with those by animacy.

    It needs the views `forms` and `labels`. `noun_classes` has `lemma`, `pos`, `classes` and `count`, for
    nouns and names.
    """
    nouns = literal_list([*tagset.tags_of(WordClass.NOUN), *tagset.tags_of(WordClass.PROPER)])
    connection.execute(
        _ANIMACY.format(
            nouns=nouns if tagset.human_nouns else "NULL",
            human_tags=literal_list(tagset.human_nouns),
            all_tags=literal_list((*tagset.human_nouns, *tagset.non_human_nouns)),
            human=literal(HUMAN),
            non_human=literal(NON_HUMAN),
        )
    )
    connection.execute(_NOUN_CLASSES.format(nouns=nouns))
    if connection.execute("FROM animacy LIMIT 1").fetchall():
        return _WITH_ANIMACY.format(adjectival=ADJECTIVE_RELATIONS)
    return "dep_classes"
