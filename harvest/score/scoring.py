"""From summed counts to the tables of a model. docs/reference/tags.md has the formulas."""

from dataclasses import dataclass
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc

from cgstream.columnar.arrays import distinct
from cgstream.tagsets.tagset import Tagset
from harvest.model.database import Connection, create_view, stream_view, write_parquet
from harvest.model.schema import ADJECTIVE_RELATIONS, HEADWORDS, file_name
from harvest.model.settings import Counting, Scoring
from harvest.score.classes import prepare_classes
from harvest.score.depgram_sums import Pairs
from harvest.score.summing import Sums, exact_sum, key_list

_BATCH_ROWS = 120 << 10  # a row group of DuckDB's, so that its threads can each write one

_LEMMAS = "SELECT lemma, pos, {sum} AS count FROM forms GROUP BY ALL ORDER BY lemma, pos"

_CITED = "SELECT example AS id FROM depgrams UNION ALL SELECT example FROM concordance"
_EXAMPLES = f"FROM ({{sum}}) JOIN (SELECT DISTINCT id FROM ({_CITED})) USING (id) ORDER BY id"

_BY_SPACING = [("id", "ascending"), ("written", "ascending")]

_WITH_MARGINALS = """(
    WITH pairs AS MATERIALIZED ({pairs}),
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


@dataclass(frozen=True)
class TableWriter:
    """Writes tables into `folder`, where each becomes a view. Later ones draw on those."""

    sums: Sums
    folder: Path
    counting: Counting
    scoring: Scoring

    def write_words(self, connection: Connection) -> None:
        self._write_sums(connection, "forms", "categories", "particle_verbs")
        total = exact_sum("count", is_fractional=self.counting.is_fractional)
        self._write(connection, "lemmas", _LEMMAS.format(sum=total))

    def write_others(self, connection: Connection) -> None:
        self._write_sums(connection, "labels", "ngrams", "compounds", "dep_classes")

    def write_depgrams(self, connection: Connection, pairs: Pairs | None) -> None:
        """Write `depgrams` with their scores. Needs the tables of `write_words`."""
        if pairs:
            table = pairs.with_marginals(pa.table(connection.sql(HEADWORDS)))
            rows = stream_view(connection, "sorted_pairs", table.to_reader(_BATCH_ROWS))
        else:
            rows = _WITH_MARGINALS.format(pairs=self.sums.query(connection, "depgrams"), words=HEADWORDS)
        self._write(connection, "depgrams", _SCORES.format(rows=rows, constant=self.scoring.constant))

    def write_examples(self, connection: Connection, sentences: pa.Table | None) -> None:
        """Write the `examples` that `depgrams` cites. `sentences` has them all, if memory allows."""
        self._write_sums(connection, "concordance")
        if sentences:
            if sentences["written"].null_count < len(sentences):
                # As in the sum, the least of a sentence's spacings wins, whatever their order.
                sentences = sentences.take(pc.sort_indices(sentences, _BY_SPACING))
            ids = distinct(pa.table(connection.sql(_CITED))["id"].to_numpy())
            cited = sentences.take(pc.index_in(ids, value_set=sentences["id"]))
            query = f"FROM {stream_view(connection, 'cited', cited.to_reader(_BATCH_ROWS))}"
        else:
            query = _EXAMPLES.format(sum=self.sums.query(connection, "examples"))
        self._write(connection, "examples", query)

    def write_slots(self, connection: Connection) -> None:
        """Write `slots`: each class's share of a lemma's relation. Needs `depgrams` and the others."""
        query = _SLOTS.format(
            dep_classes=prepare_classes(connection, Tagset(self.counting.tagset)),
            adjectival=ADJECTIVE_RELATIONS,
            weight=_WEIGHTS[self.scoring.weighting],
        )
        self._write(connection, "slots", query)

    def _write_sums(self, connection: Connection, *tables: str) -> None:
        for table in tables:
            query = f"FROM ({self.sums.query(connection, table)}) ORDER BY {key_list(table)}"
            self._write(connection, table, query)

    def _write(self, connection: Connection, table: str, query: str) -> None:
        write_parquet(connection, query, self.folder / file_name(table))
        create_view(connection, table, self.folder / file_name(table))
