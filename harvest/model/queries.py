"""Open a model: its tables as DataFrames, and SQL over them."""

import tempfile
import uuid
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import duckdb

from cgstream.errors import InputError, check_choice
from cgstream.tagsets.tagset import Tagset
from harvest.model.database import Connection, check_path, connect, first_line, stored_rows
from harvest.model.manifest import WEIGHTS, check_files, read_manifest
from harvest.model.schema import TABLES, file_name

if TYPE_CHECKING:
    import pandas as pd

Parameters = Sequence[object] | Mapping[str, object]

_FETCH_ROWS = 10_000
_SPILL_PREFIX = "cgharvest-query-"


class Model:
    """The model in the folder `path`.

    `connection` is a DuckDB database with a view of each table. A query that is too large for memory
    spills into a folder in TMPDIR, which DuckDB makes when it needs it and removes when it closes.
    """

    def __init__(self, path: str | PathLike[str]) -> None:
        self.path = Path(path)
        self.manifest = read_manifest(self.path)
        check_path(self.path)
        self.tables = (*TABLES, WEIGHTS) if WEIGHTS in self.manifest.rows else TABLES
        stored = self.manifest.stored(self.tables)
        check_files(self.path, self.manifest, map(file_name, stored))
        self.tokens: int = self.manifest.tokens
        self.tagset = Tagset(self.manifest.counting.tagset)
        self.connection: Connection = connect(
            spill=Path(tempfile.gettempdir(), _SPILL_PREFIX + uuid.uuid4().hex)
        )
        for table in self.tables:
            rows = stored_rows(table, [self.path] if table in stored else [])
            self.connection.execute(f"CREATE VIEW {table} AS FROM {rows}")

    def __fspath__(self) -> str:
        return str(self.path)

    def table(self, name: str) -> "pd.DataFrame":
        """Return the whole table `name`, such as `forms`, `lemmas`, `compounds` or `depgrams`."""
        check_choice("table", name, self.tables)
        return self.sql(f"FROM {name}")

    def sql(self, query: str, parameters: Parameters = ()) -> "pd.DataFrame":
        """Run `query`, in which `?` or `$name` stands for one of the `parameters`."""
        with _explaining_errors():
            return self.connection.execute(query, parameters).df()

    def rows(self, query: str, parameters: Parameters = ()) -> list[tuple[Any, ...]]:
        """Run a query as `sql` does, and return its rows as tuples."""
        return list(self.stream(query, parameters)[1])

    def stream(self, query: str, parameters: Parameters = ()) -> tuple[list[str], Iterator[tuple[Any, ...]]]:
        """Run a query as `sql` does. Return its column names, and its rows as they are needed."""
        with _explaining_errors():
            result = self.connection.cursor().execute(query, parameters)
        if result is None:
            raise InputError("is empty. Write one such as: SELECT * FROM forms LIMIT 5", "query")

        def fetch() -> Iterator[tuple[Any, ...]]:
            with _explaining_errors():
                while rows := result.fetchmany(_FETCH_ROWS):
                    yield from rows

        return [column[0] for column in result.description], fetch()


@contextmanager
def _explaining_errors() -> Iterator[None]:
    try:
        yield
    except duckdb.Error as error:
        raise InputError(f"{first_line(error)}. {_remedy(error)}", "query") from error


def _remedy(error: duckdb.Error) -> str:
    if _SPILL_PREFIX in str(error) or "max_temp_directory_size" in str(error):
        folder = tempfile.gettempdir()
        return (
            f"The query needs more room in {folder}. Free some, or set TMPDIR to a folder on a larger disk."
        )
    if isinstance(error, duckdb.OutOfMemoryException):
        return "This step cannot spill to disk. Allow more memory, or ask for fewer rows."
    if isinstance(error, duckdb.CatalogException | duckdb.BinderException | duckdb.ParserException):
        return f"The tables are {', '.join(TABLES)}; DESCRIBE forms lists its columns."
    return "Change the query, and run it again."
