"""The index rows behind the opt-in tags on a lemma. docs/reference/usage.md has the formulas.

Each row has a part of speech, a kind, a label and a number.
"""

from cgstream.tagsets.tagset import Tagset, WordClass
from harvest.model.schema import PREPOSITION_PREFIX
from harvest.score.relation_rows import relation_queries
from harvest.score.valency import HEAD_RELATIONS, literal_list, valency_query

_MIN_TOKENS = 5  # rarer lemmas would only make the index larger

# lemma: a token's labels of one kind, and how many tokens had them. The filter makes shares of them, which
# spares every harvest the work. The empty lemma has the functions of a whole part of speech.
_LABELS = """
    SELECT lemma AS key, pos, kind, label, count AS number FROM labels
    WHERE kind <> 'reflexive' AND lemma IN (SELECT lemma FROM lemmas WHERE count >= {min_tokens})
    UNION ALL
    SELECT '', pos, kind, label, sum(count)::BIGINT FROM labels WHERE kind = 'function' GROUP BY ALL
"""

# PRP-preposition: N or V, and how many of its phrases hang on such a head, for each part of speech.
_ATTACHMENTS = """
    SELECT relation, '', 'attachment', if(pos IN ({verbs}), 'V', 'N'), sum(count)::BIGINT
    FROM head_relations GROUP BY relation, pos
    HAVING starts_with(relation, '{prefix}') AND pos IN ({verbs}, {nouns})
"""

# lemma: a valency tag, and the percentage of the lemma's tokens that show it.
_VALENCY = "SELECT lemma, pos, 'valency', tag, percent FROM ({query})"


def usage_rows(tagset: Tagset) -> str:
    """Return the query for the index rows that `enrich.tags.usage` reads."""

    def tags(*word_classes: WordClass) -> str:
        return literal_list(tag for kind in word_classes for tag in tagset.tags_of(kind))

    queries = (
        _LABELS.format(min_tokens=_MIN_TOKENS),
        _ATTACHMENTS.format(
            prefix=PREPOSITION_PREFIX,
            verbs=tags(WordClass.VERB),
            nouns=tags(WordClass.NOUN, WordClass.PROPER),
        ),
        _VALENCY.format(query=valency_query(tagset, head_relations="head_relations")),
        *relation_queries(tagset),
    )
    rows = " UNION ALL ".join(f"({query})" for query in queries)
    return f"""
        WITH head_relations AS MATERIALIZED {HEAD_RELATIONS}
        SELECT key, concat_ws(chr(9), pos, kind, label, number) AS fields FROM ({rows})
    """
