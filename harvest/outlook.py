"""The statistics behind the opt-in tags on a lemma: its functions, classes and roles."""

from cgstream.tagset import Tagset

# lemma: part of speech, kind, name, percentage. A token with several labels is shared among them.
_LABELS = """
    WITH shares AS (
        SELECT lemma, pos, kind, unnest(string_split(label, ' ')) AS name,
            (count / len(string_split(label, ' ')))::DECIMAL(38, 6) AS tokens
        FROM labels WHERE kind <> 'reflexive'
    ),
    summed AS (
        SELECT lemma, pos, kind, name, sum(tokens) AS tokens, sum(sum(tokens)) OVER word AS total
        FROM shares GROUP BY lemma, pos, kind, name
        WINDOW word AS (PARTITION BY lemma, pos, kind)
    )
    SELECT lemma AS key, concat_ws(chr(9), pos, kind, name, round(100 * tokens / total)::INTEGER) AS fields
    FROM summed WHERE total >= 3
"""


def outlook_rows(tagset: Tagset) -> str:
    """The query for the index rows that `enrich.outlook` reads."""
    return _LABELS
