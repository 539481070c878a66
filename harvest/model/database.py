"""DuckDB, set up the same way wherever it is used."""

import json
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

import duckdb

from cgstream.errors import InputError
from harvest.model.schema import LATER_COLUMNS, file_name

if TYPE_CHECKING:
    import pyarrow as pa

Connection = duckdb.DuckDBPyConnection

# Tags and relations fit in such a dictionary. For words, one costs more time than it saves space.
_ENCODING = "DICTIONARY_SIZE_LIMIT 2048"
# Joins run as written, with the hash table on the right side. DuckDB takes a stream for tiny, so it would
# hash all the corpus's sentences, and it may first pair all heads with all dependents.
# With statistics, it stores a column as nullable or not by where the rows came from.
_DISABLED_OPTIMIZERS = ("join_order", "build_side_probe_side", "statistics_propagation")
# Of a Ctrl-C in a query, or in Python code that a query calls, only the name comes back.
_CTRL_C = re.compile(r"(?i)\binterrupted\b|KeyboardInterrupt")
_WRAPPED_CAUSE = re.compile(r'"exception_message":("(?:[^"\\]|\\.)*")')


def connect(spill: Path | None = None, memory: int | None = None, threads: int | None = None) -> Connection:
    """Open an in-memory database that never downloads an extension, and spills only into `spill`."""
    settings: dict[str, Any] = {
        "autoinstall_known_extensions": False,
        "python_enable_replacements": False,
        "temp_directory": str(spill or ""),
        "memory_limit": memory and f"{memory}B",
        "threads": threads,
    }
    connection = duckdb.connect(config={name: value for name, value in settings.items() if value is not None})
    connection.execute("SET enable_progress_bar = false")
    return connection


@contextmanager
def building(spill: Path, memory: int, threads: int) -> Iterator[Connection]:
    """Open a database for writing a model, and report its lack of memory or disk in the user's terms."""
    try:
        with connect(spill, memory, threads) as connection:
            connection.execute(f"SET GLOBAL disabled_optimizers = '{', '.join(_DISABLED_OPTIMIZERS)}'")
            yield connection
    except duckdb.OutOfMemoryException as error:
        cause = (
            "too little memory or disk to sum the counts. Raise --memory or free some space, and run again."
        )
        raise InputError(cause) from error
    except duckdb.IOException as error:
        raise InputError(f"{first_line(error)}. Check the free space, and run again.") from error
    except (duckdb.Error, RuntimeError, OSError) as error:
        if not _CTRL_C.search(str(error)):
            raise
        raise KeyboardInterrupt from error


def check_path(path: Path) -> None:
    """Refuse a path that is not UTF-8, which DuckDB and Arrow cannot open."""
    try:
        str(path.resolve()).encode()
    except UnicodeEncodeError as error:
        raise InputError("its full path is not UTF-8. Rename it, or use a UTF-8 locale.", path) from error


def first_line(error: Exception) -> str:
    """Extract the cause of a failed query. That of a failed background write comes wrapped in JSON."""
    wrapped = _WRAPPED_CAUSE.search(str(error)) if isinstance(error, duckdb.IOException) else None
    cause: str = json.loads(wrapped[1]) if wrapped else str(error)
    return cause.partition("\n")[0].rstrip(".!")


def literal(value: object) -> str:
    """Quote a value as an SQL string, for the statements that take no parameters."""
    return "'" + str(value).replace("'", "''") + "'"


def parquet_scan(paths: Iterable[Path]) -> str:
    """Return SQL that reads exactly these files: `*` or `a=b` in a path is no glob and no partition."""
    names = (literal(re.sub(r"[*?\[]", r"[\g<0>]", path.absolute().as_posix())) for path in paths)
    return f"read_parquet([{', '.join(names)}], hive_partitioning = false)"


def create_view(connection: Connection, table: str, path: Path) -> None:
    connection.execute(f"CREATE VIEW {table} AS FROM {parquet_scan([path])}")


def stored_rows(table: str, folders: Sequence[Path]) -> str:
    """Return SQL for a table's rows in some models, with nulls for the columns that an older one lacks."""
    paths = [folder / file_name(table) for folder in folders]
    if table not in LATER_COLUMNS:
        return parquet_scan(paths)
    parts = [f"({LATER_COLUMNS[table]})", *(f"FROM {parquet_scan([path])}" for path in paths)]
    return f"({' UNION ALL BY NAME '.join(parts)})"


def stream_view(connection: Connection, name: str, batches: "pa.RecordBatchReader") -> str:
    """Let one query read some batches under a name, and give that name.

    DuckDB gets the bare stream. Given the reader, it would import `pyarrow.dataset`, which reads ahead.
    """
    connection.register(name, batches.__arrow_c_stream__())
    return name


def write_parquet(connection: Connection, query: str, path: Path) -> None:
    connection.execute(
        f"COPY ({query}) TO {literal(path.absolute())} (FORMAT parquet, USE_TMP_FILE false, {_ENCODING})"
    )
