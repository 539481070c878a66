"""From summed counts to the tables of a model. docs/tags.md has the formulas."""

from collections.abc import Mapping
from pathlib import Path

from harvest.database import Connection, create_view, write_parquet
from harvest.settings import Counting, Scoring
from harvest.summing import exact_sum, key_list
from harvest.tables import ADJECTIVE_RELATIONS, COUNTED, file_name

_LEMMAS = "SELECT lemma, pos, {sum} AS count FROM forms GROUP BY ALL ORDER BY lemma, pos"

# N cancels out of the paper's p(a→b)² / (p(a) · p(b)).
_DEPGRAMS = """
    WITH words AS (FROM lemmas UNION ALL FROM categories),
    heads AS (
        SELECT head, head_pos, relation, words.count AS head_count, total AS head_relation_count
        FROM (SELECT head, head_pos, relation, sum(count)::BIGINT AS total FROM pairs GROUP BY ALL)
        JOIN words ON lemma = head AND pos = head_pos
    ),
    deps AS (
        SELECT dep, dep_pos, relation, words.count AS dep_count, total AS dep_relation_count
        FROM (SELECT dep, dep_pos, relation, sum(count)::BIGINT AS total FROM pairs GROUP BY ALL)
        JOIN words ON lemma = dep AND pos = dep_pos
    )
    SELECT
        dep, dep_pos, relation, head, head_pos, count,
        {constant} * log2(count::DOUBLE * count / dep_count / head_count) AS strength,
        greatest(0, 10 + strength) AS score,
        14 + log2(2 * count / (head_relation_count + dep_relation_count)) AS log_dice,
        dep_count, head_count, dep_relation_count, head_relation_count, example, dep_at, head_at
    FROM pairs JOIN heads USING (head, head_pos, relation) JOIN deps USING (dep, dep_pos, relation)
    ORDER BY head, head_pos, relation, dep, dep_pos
"""

# Weights are summed as decimals: a sum of doubles would depend on the order of its terms.
_SLOTS = """
    WITH classed AS (
        SELECT
            if(relation IN {adjectival}, dep, head) AS lemma,
            if(relation IN {adjectival}, dep_pos, head_pos) AS pos,
            relation, c.count AS tokens, string_split(classes, ' ') AS names,
            ({weight} * c.count / d.count / len(names))::DECIMAL(38, 12) AS weight
        FROM dep_classes c JOIN depgrams d USING (dep, dep_pos, relation, head, head_pos)
    ),
    totals AS (
        SELECT lemma, pos, relation, sum(tokens)::BIGINT AS tokens, sum(weight * len(names)) AS total
        FROM classed GROUP BY ALL
    ),
    classes AS (
        SELECT lemma, pos, relation, class, sum(weight) AS weight
        FROM (SELECT lemma, pos, relation, unnest(names) AS class, weight FROM classed) GROUP BY ALL
    )
    SELECT
        lemma, pos, relation, class,
        if(total > 0, round(100 * weight / total, 6), 0)::DOUBLE AS share, tokens
    FROM classes JOIN totals USING (lemma, pos, relation)
    ORDER BY lemma, pos, relation, class
"""
_WEIGHTS = {"score": "(score + log2(d.count))", "count": "d.count"}


def write_tables(
    connection: Connection, sums: Mapping[str, str], folder: Path, counting: Counting, scoring: Scoring
) -> None:
    """Write all tables into `folder`, given a query for each counted one. Each becomes a view."""

    def write(table: str, query: str) -> None:
        write_parquet(connection, query, folder / file_name(table))
        create_view(connection, table, folder / file_name(table))

    for table in COUNTED:
        if table not in ("depgrams", "examples"):
            write(table, f"FROM ({sums[table]}) ORDER BY {key_list(table)}")
    write("lemmas", _LEMMAS.format(sum=exact_sum("count", is_fractional=counting.is_fractional)))
    connection.execute(f"CREATE TABLE pairs AS {sums['depgrams']}")
    write("depgrams", _DEPGRAMS.format(constant=f"{scoring.constant!r}::DOUBLE"))
    connection.execute("DROP TABLE pairs")
    write("examples", f"FROM ({sums['examples']}) WHERE id IN (SELECT example FROM depgrams) ORDER BY id")
    write("slots", _SLOTS.format(adjectival=ADJECTIVE_RELATIONS, weight=_WEIGHTS[scoring.weighting]))
