"""The tables of a model, and the names in them that counting and reading share."""

from typing import NamedTuple

from cgstream.tagsets.tagset import WordClass

CATEGORIES = {WordClass.PROPER: "PROP", WordClass.NUMERAL: "NUM"}  # no lemma is in upper case
ADJECTIVE_RELATIONS = ("pre", "post")
PREPOSITION_PREFIX = "PRP-"
NO_SPACE = "\t"  # in an example as `written`, between two forms that no space parts
NON_HUMAN = "nonH"  # the class of a noun of which only its animacy is known

# In `ngrams`, what has no tag string gets a secondary tag, which no tag string can be.
EDGE, UNKNOWN = "<edge>", "<unknown>"
# The words whose neighbours matter are frequent, and so short. Unlike frequency, length is known in a block.
SHORT_FORM = 6
SUFFIX_LENGTH = 3


class Counted(NamedTuple):
    """A table that adds up over blocks and models. Its `counts` may hold fractions if `is_shared`."""

    keys: tuple[str, ...]
    counts: tuple[str, ...] = ("count",)
    is_shared: bool = False


PAIR = ("dep", "dep_pos", "relation", "head", "head_pos")

COUNTED = {
    "forms": Counted(("form", "lemma", "pos", "tags"), ("count", "capitalized"), is_shared=True),
    "ngrams": Counted(("form", "tags", "side", "neighbour"), is_shared=True),
    "compounds": Counted(("first", "last")),
    "categories": Counted(("lemma", "pos")),
    "labels": Counted(("lemma", "pos", "kind", "label")),
    "particle_verbs": Counted(("lemma", "pos", "verb", "particle"), ("count", "distant")),
    "depgrams": Counted(PAIR),
    "dep_classes": Counted((*PAIR, "classes")),
    "examples": Counted(("id",), ()),
    "concordance": Counted((*PAIR, "example"), ()),
}
# What an earlier release did not store. Such a query gives the columns, and no rows, for a model without it.
LATER_TABLES = ("concordance", "particle_verbs")
LATER_COLUMNS = {
    "examples": "SELECT 0::BIGINT AS id, '' AS text, '' AS written, '' AS source LIMIT 0",
    "particle_verbs": """
        SELECT '' AS lemma, '' AS pos, '' AS verb, '' AS particle, 0::BIGINT AS count, 0::BIGINT AS distant
        LIMIT 0
    """,
    "concordance": """
        SELECT '' AS dep, '' AS dep_pos, '' AS relation, '' AS head, '' AS head_pos,
            0::BIGINT AS example, 0 AS dep_at, 0 AS head_at
        LIMIT 0
    """,
}
DERIVED = ("lemmas", "slots")
TABLES = (*COUNTED, *DERIVED)

# The lemma, part of speech and count of all that can stand in a dep-gram.
HEADWORDS = """
    SELECT lemma, pos, coalesce(lemmas.count, 0) + coalesce(others.uses, 0) AS count
    FROM lemmas FULL JOIN (
        SELECT lemma, pos, sum(count)::BIGINT AS uses
        FROM (FROM categories UNION ALL SELECT lemma, pos, count FROM particle_verbs) GROUP BY ALL
    ) AS others USING (lemma, pos)
"""
# How many of a verb's tokens have a particle, and so give their dependents to another headword.
WITH_PARTICLE = """
    SELECT verb AS lemma, pos, sum(count)::BIGINT AS with_particle FROM particle_verbs GROUP BY ALL
"""


def punctuation_tag(form: str) -> str:
    """Spell the tag that stands in `ngrams` for a sign without a reading."""
    return f"<{form}>"


def file_name(table: str) -> str:
    return f"{table}.parquet"
