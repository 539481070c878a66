"""Queries that are divided, fail or are stopped while a model is written."""

import signal
from threading import Event

import duckdb
import pyarrow as pa
import pytest
from duckdb.func import ARROW

from harvest.model.database import building, connect, first_line, stream_view
from harvest.score.background import background
from tests.models import contents, model_of, visl

ENDLESS = "SELECT sum(hash(range)) FROM range(1000000000000000)"
MEMORY = 1 << 28


@pytest.mark.parametrize("is_parallel", [False, True])
def test_a_background_query_that_fails_fails_the_caller(is_parallel):
    with (
        pytest.raises(duckdb.CatalogException),
        connect() as connection,
        background(connection, is_parallel=is_parallel) as start,
    ):
        start(lambda cursor: cursor.execute("FROM nothing"))


def test_a_caller_that_fails_stops_its_background_queries():
    started, jobs = Event(), []

    def endless(cursor):
        started.set()
        cursor.execute(ENDLESS).fetchall()

    def fail():
        with connect() as connection, background(connection, is_parallel=True) as start:
            jobs.extend([start(endless), start(endless)])
            started.wait()
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        fail()
    assert isinstance(jobs[0].exception(), duckdb.InterruptException)
    assert jobs[1].cancelled()


def test_the_cause_of_a_failed_background_write_is_unwrapped():
    message = (
        r'IO Error: Async write failed: {"exception_message":"Could not write \"a\": full","errno":"28"}'
    )
    assert first_line(duckdb.IOException(message)) == 'Could not write "a": full'


def press_ctrl_c(_column=None):
    signal.default_int_handler(signal.SIGINT, None)


def in_a_function(connection):
    connection.create_function("stop", press_ctrl_c, ["BIGINT"], "BIGINT", type=ARROW)
    return "SELECT stop(range) FROM range(9)"


def in_a_stream(connection):
    batches = pa.RecordBatchReader.from_batches(pa.schema({"n": pa.int8()}), map(press_ctrl_c, range(1)))
    return f"FROM {stream_view(connection, 'batches', batches)}"


@pytest.mark.parametrize("query", [in_a_function, in_a_stream])
def test_ctrl_c_in_code_that_a_query_calls_is_still_ctrl_c(tmp_path, query):
    with pytest.raises(KeyboardInterrupt), building(tmp_path, MEMORY, 1) as connection:
        connection.sql(query(connection)).to_arrow_reader().read_all()


@pytest.mark.parametrize("bytes_per_token", [10**8, 10**12], ids=["some partitions", "the most"])
def test_depgrams_that_are_summed_in_partitions_give_the_same_model(tmp_path, monkeypatch, bytes_per_token):
    corpus = visl(*(f"w{number % 9} w{number % 9} N @SUBJ> 2, eats eat V @FMV 0" for number in range(12)))
    whole = model_of(tmp_path, corpus, examples=3)
    monkeypatch.setattr("harvest.score.finishing._BYTES_PER_TOKEN", bytes_per_token)
    assert contents(model_of(tmp_path, corpus, examples=3)) == contents(whole)
    assert whole.manifest.rows["depgrams"] == 9
