"""The tables that lexicograms are read from: views of a model's files, or copies in memory."""

from harvest.model.queries import Model

# About 50 million tokens give so many, and their copies take about 2 GB.
_MAX_LOADED_DEPGRAMS = 5_000_000

# Each dep-gram twice: as its head sees it, and as its dependent does.
_CONTEXTS = """
    SELECT
        head AS lemma, head_pos AS pos, 'head' AS role, relation, dep AS collocate, dep_pos AS collocate_pos,
        count, score, log_dice, head_count AS lemma_count,
        example, head_at AS lemma_at, dep_at AS collocate_at
    FROM depgrams
    UNION ALL
    SELECT
        dep, dep_pos, 'dependent', relation, head, head_pos,
        count, score, log_dice, dep_count, example, dep_at, head_at
    FROM depgrams
"""
_WEIGHTS = """
    SELECT
        lemma, pos, hash(role, relation, collocate, collocate_pos) AS context, score + log2(count) AS weight
    FROM lexicogram.contexts
"""
_TOTALS = "SELECT lemma, pos, sum(weight) AS total FROM lexicogram.weights GROUP BY ALL"

# A table's query, and the order in which a look-up in its copy skips the most rows.
_TABLES = {
    "contexts": (_CONTEXTS, "lemma"),
    "weights": (_WEIGHTS, "pos"),
    "totals": (_TOTALS, "pos"),
}


def define_tables(model: Model) -> None:
    """Give a model's database the views of the schema `lexicogram`, unless it has them.

    Args:
        model: An open model.
    """
    if not model.rows("FROM duckdb_schemas() WHERE schema_name = 'lexicogram'"):
        views = (f"CREATE VIEW lexicogram.{name} AS {query}" for name, (query, _) in _TABLES.items())
        sentences = "CREATE VIEW lexicogram.sentences AS FROM examples"
        model.rows(";".join(["CREATE SCHEMA lexicogram", *views, sentences]))


def load_tables(model: Model) -> None:
    """Copy those tables into memory, so that many lexicograms come quickly. A huge model stays on disk.

    Args:
        model: A model that has not made a lexicogram yet.
    """
    if model.manifest.rows["depgrams"] > _MAX_LOADED_DEPGRAMS:
        define_tables(model)
        return
    model.rows("CREATE SCHEMA lexicogram")
    for name, (query, order) in _TABLES.items():
        model.rows(f"CREATE TABLE lexicogram.{name} AS FROM ({query}) ORDER BY {order}")
    model.rows("CREATE TABLE lexicogram.sentences AS FROM examples")
