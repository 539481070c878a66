"""What the look-up index holds: a query for each kind of row.

Each query gives `key` and `fields`, which are text joined by tabs; no form, lemma or tag holds one.
"""

from cgstream.tagsets.tagset import HUMAN, Tagset
from harvest.model.database import literal
from harvest.model.index import FORM, LEMMA, USAGE
from harvest.score.relation_rows import shown_slots
from harvest.score.usage_rows import usage_rows

MIN_SLOT_TOKENS = 3
MIN_SHARE = 4

# form: tag string, lemma, count, capitalized
_FORMS = "SELECT form AS key, concat_ws(chr(9), tags, lemma, count, capitalized) AS fields FROM forms"

# lemma: part of speech, name, value. The name is b, S (which has no part of speech), or RELATION/class.
_LEMMAS = """
    WITH shown AS (FROM ({shown}) WHERE tokens >= {min_tokens}),
    shares AS (
        SELECT lemma, pos, relation, class, floor(share + 0.5)::INTEGER AS share FROM shown
        UNION ALL
        SELECT lemma, pos, relation, {human}, 0 FROM shown GROUP BY ALL HAVING NOT bool_or(class = {human})
    )
    SELECT lemma AS key, concat_ws(chr(9), pos, 'b', count) AS fields FROM lemmas
    UNION ALL
    SELECT "last", concat_ws(chr(9), '', 'S', count(*)) FROM compounds GROUP BY "last"
    UNION ALL
    SELECT lemma, concat_ws(chr(9), pos, relation || '/' || class, share) FROM shares
    WHERE share >= {min_share} OR class = {human}
"""


def row_queries(tagset: Tagset) -> dict[str, str]:
    """Return the query for each kind of row, over the views of a model's tables."""
    lemmas = _LEMMAS.format(
        min_tokens=MIN_SLOT_TOKENS,
        min_share=MIN_SHARE,
        shown=shown_slots(tagset),
        human=literal(HUMAN),
    )
    return {FORM: _FORMS, LEMMA: lemmas, USAGE: usage_rows(tagset)}
