"""From summed counts to the tables of a model. docs/reference/tags.md has the formulas."""

from pathlib import Path

from cgstream.tagsets.tagset import Tagset
from harvest.model.database import Connection, create_view, literal, parquet_scan, write_parquet
from harvest.model.manifest import Manifest
from harvest.model.schema import ADJECTIVE_RELATIONS, HEADWORDS, file_name
from harvest.score.classes import prepare_classes
from harvest.score.particles import particle_spellings
from harvest.score.respelling import respelt
from harvest.score.summing import Sums, exact_sum, key_list, respell_heads, sum_query

_LEMMAS = "SELECT lemma, pos, {sum} AS count FROM forms GROUP BY ALL ORDER BY lemma, pos"

# A model of one file leaves it to the manifest to name it, so its tables do not depend on the file's name.
_EXAMPLES = """
    SELECT id, text, written, nullif(source, {only_source}) AS source
    FROM ({sum}) SEMI JOIN (
        SELECT example AS id FROM depgrams UNION SELECT example FROM concordance
    ) USING (id)
    ORDER BY id
"""

# DuckDB applies a range before it sums. It would apply `hash(dep) % 4 = 1` afterwards.
_PARTITION = "FROM ({pairs}) WHERE hash(dep) BETWEEN {low}::UBIGINT AND {high}::UBIGINT"
_HASHES = 1 << 64

_WITH_MARGINALS = """(
    WITH pairs AS NOT MATERIALIZED (FROM {pairs}),
    words AS ({words}),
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
    FROM pairs JOIN heads USING (head, head_pos, relation) JOIN deps USING (dep, dep_pos, relation)
    ORDER BY head, head_pos, relation, dep, dep_pos
)"""

# N cancels out of the paper's p(a→b)² / (p(a) · p(b)). The rows keep their order.
_SCORES = """
    SELECT
        dep, dep_pos, relation, head, head_pos, count,
        {constant!r}::DOUBLE * log2(count::DOUBLE * count / dep_count / head_count) AS strength,
        greatest(0, 10 + strength) AS score,
        14 + log2(2 * count / (head_relation_count + dep_relation_count)) AS log_dice,
        dep_count, head_count, dep_relation_count, head_relation_count, example, dep_at, head_at
    FROM {rows}
"""

# Weights are summed as decimals: a sum of doubles would depend on the order of its terms.
_SLOTS = """
    WITH classed AS (
        SELECT
            if(relation IN {adjectival}, dep, head) AS lemma,
            if(relation IN {adjectival}, dep_pos, head_pos) AS pos,
            relation, c.count AS tokens, string_split(classes, ' ') AS names,
            ({weight} * c.count / d.count / len(names))::DECIMAL(38, 12) AS weight
        FROM depgrams d JOIN {dep_classes} c USING (dep, dep_pos, relation, head, head_pos)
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


class TableWriter:
    """Writes tables into `folder`, where each becomes a view. Later ones draw on those."""

    def __init__(self, sums: Sums, folder: Path, manifest: Manifest) -> None:
        self.sums, self.folder = sums, folder
        self.counting, self.scoring = manifest.counting, manifest.scoring
        self._only_source = manifest.only_source

    def write_words(self, connection: Connection) -> None:
        """Write the tables that count headwords. From then on, particle verbs have their final spelling."""
        self.write_sums(connection, "forms", "categories")
        total = exact_sum("count", is_fractional=self.counting.is_fractional)
        self._write(connection, "lemmas", _LEMMAS.format(sum=total))

        connection.execute(
            f"CREATE TABLE counted_particles AS {self.sums.query(connection, 'particle_verbs')}"
        )
        spellings = particle_spellings(connection, "counted_particles")
        rows = sum_query("particle_verbs", respelt("counted_particles", ["lemma"], spellings), self.counting)
        self._write(connection, "particle_verbs", f"{rows} ORDER BY ALL")
        self.sums = respell_heads(self.sums, spellings, self.counting)

    def write_depgrams(self, connection: Connection, scratch: Path, partitions: int) -> None:
        """Write `depgrams` with their scores. Needs the tables of `write_words`.

        The pairs are summed in `partitions`, each small enough for memory, and wait in `scratch` as Parquet.
        At 100 million tokens that took 350 MB of disk, where one query spilled 2 GB.
        """
        paths = [scratch / f"pairs-{number}.parquet" for number in range(partitions)]
        for number, path in enumerate(paths):
            low, high = (bound * _HASHES // partitions for bound in (number, number + 1))
            pairs = self.sums.query(connection, "depgrams")
            write_parquet(connection, _PARTITION.format(pairs=pairs, low=low, high=high - 1), path)
        rows = _WITH_MARGINALS.format(pairs=parquet_scan(paths), words=HEADWORDS)
        self._write(connection, "depgrams", _SCORES.format(rows=rows, constant=self.scoring.constant))
        for path in paths:
            path.unlink()

    def write_examples(self, connection: Connection) -> None:
        """Write `concordance`, and the `examples` that it and `depgrams` cite."""
        self.write_sums(connection, "concordance")
        only_source = literal(self._only_source) if self._only_source else "NULL"
        query = _EXAMPLES.format(sum=self.sums.query(connection, "examples"), only_source=only_source)
        self._write(connection, "examples", query)

    def write_slots(self, connection: Connection) -> None:
        """Write `slots`: each class's share of a lemma's relation. Needs `depgrams` and the others."""
        query = _SLOTS.format(
            dep_classes=prepare_classes(connection, Tagset(self.counting.tagset)),
            adjectival=ADJECTIVE_RELATIONS,
            weight=_WEIGHTS[self.scoring.weighting],
        )
        self._write(connection, "slots", query)

    def write_sums(self, connection: Connection, *tables: str) -> None:
        """Write counted tables that need no more than adding up."""
        for table in tables:
            query = f"FROM ({self.sums.query(connection, table)}) ORDER BY {key_list(table)}"
            self._write(connection, table, query)

    def _write(self, connection: Connection, table: str, query: str) -> None:
        write_parquet(connection, query, self.folder / file_name(table))
        create_view(connection, table, self.folder / file_name(table))
