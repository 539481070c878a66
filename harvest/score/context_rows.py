"""The index rows behind <fe:> and <fc:>, which `enrich.tags.estimate` and `enrich.tags.context` read.

A tag string is seen at three levels: whole (t), by its last two tags (e), and by its part of speech (p).
Sums are taken over decimals, which unlike doubles add up the same in any order.
"""

from harvest.model.database import Connection
from harvest.model.index import AMBIGUITY, NEIGHBOURS, PAIR, SINGLE, SUFFIX
from harvest.model.schema import SHORT_FORM, SUFFIX_LENGTH

_PREPARE = """
    CREATE MACRO exact(count) AS count::DECIMAL(18, 6);
    CREATE MACRO shown(count) AS count::DOUBLE;
    CREATE MACRO types(count) AS exact(least(count, 1));
    CREATE TABLE tag_strings AS
        SELECT
            tags, pos, sum(exact(count)) AS count,
            sum(types(count)) AS types, sum(exact(capitalized)) AS capitals
        FROM forms GROUP BY ALL
        UNION ALL
        SELECT tags, tags, exact(count), 0, 0 FROM ngrams WHERE side = 'alone';
    CREATE TABLE levels AS
        SELECT tags, unnest(['t', 'e', 'p']) AS level,
            unnest([tags, regexp_extract(tags, '[^ ]*(?: [^ ]*)?$'), pos]) AS value
        FROM tag_strings;
"""

# level and value, or nothing for the whole corpus: count, types, capitalized
_SINGLE = """
    SELECT concat_ws(chr(9), level, value) AS key,
        concat_ws(chr(9), shown(sum(count)), shown(sum(types)), shown(sum(capitals))) AS fields
    FROM tag_strings JOIN (FROM levels UNION ALL SELECT tags, '', '' FROM tag_strings) USING (tags)
    GROUP BY level, value
"""

# level, value, next value: count
_PAIR = """
    SELECT concat_ws(chr(9), a.level, a.value, b.value) AS key, shown(sum(count))::VARCHAR AS fields
    FROM (SELECT tags, neighbour, sum(exact(count)) AS count FROM ngrams WHERE side = 'after' GROUP BY ALL) n
    JOIN levels a ON a.tags = n.tags
    JOIN levels b ON b.tags = n.neighbour AND b.level = a.level
    GROUP BY a.level, a.value, b.value
"""

# side, form, tag string: level, the neighbour's value, count. One use of a form tells nothing.
_NEIGHBOURS = f"""
    SELECT concat_ws(chr(9), side, form, n.tags) AS key,
        concat_ws(chr(9), level, value, shown(sum(exact(count)))) AS fields
    FROM ngrams n JOIN levels ON levels.tags = neighbour AND level <> 'e'
    WHERE form IN (
        SELECT form FROM forms WHERE length(form) <= {SHORT_FORM} GROUP BY form HAVING sum(exact(count)) >= 2
    )
    GROUP BY side, form, n.tags, level, value
"""

# the last letters of a form: tag string, types
_SUFFIX = f"""
    SELECT right(form, {SUFFIX_LENGTH}) AS key, concat_ws(chr(9), tags, shown(sum(types(count)))) AS fields
    FROM forms GROUP BY key, tags
"""

# the sorted tag strings of a form: one of them, its summed share in all such forms
_AMBIGUITY = """
    WITH readings AS (
        SELECT form, tags, sum(exact(count)) AS count FROM forms
        WHERE form IN (SELECT form FROM forms GROUP BY form HAVING count(*) > 1)
        GROUP BY ALL
    ),
    classes AS (
        SELECT form, array_to_string(list_sort(list(tags)), '|') AS key, sum(count) AS total
        FROM readings GROUP BY form HAVING count(*) > 1
    )
    SELECT key, concat_ws(chr(9), tags, shown(sum(exact(count / total)))) AS fields
    FROM readings JOIN classes USING (form) GROUP BY key, tags
"""


def prepare_context_rows(connection: Connection) -> dict[str, str]:
    """Make the small tables that the queries share, and give the query for each kind of row."""
    connection.execute(_PREPARE)
    return {SINGLE: _SINGLE, PAIR: _PAIR, NEIGHBOURS: _NEIGHBOURS, SUFFIX: _SUFFIX, AMBIGUITY: _AMBIGUITY}
