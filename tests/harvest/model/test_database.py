import pyarrow as pa

from harvest.model.database import building, stream_view


def test_a_build_hashes_the_right_side_of_a_join_even_if_the_left_is_a_stream(tmp_path):
    """Hashing the stream of all sentences ran out of 2 GB at 700 million tokens."""
    sentences = pa.table({"id": [1], "text": ["a"]}).to_reader()
    with building(tmp_path, 1 << 28, threads=1) as connection:
        connection.execute("CREATE TABLE cited AS SELECT range AS id FROM range(10000)")
        stream = stream_view(connection, "sentences", sentences)
        ((_, plan),) = connection.execute(
            f"EXPLAIN (FORMAT json) FROM {stream} JOIN cited USING (id)"
        ).fetchall()
    assert plan.index("ARROW_SCAN") < plan.index("SEQ_SCAN")
