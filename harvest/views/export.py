"""Write a model's tables for other programs."""

import sys
from collections.abc import Iterable
from os import PathLike
from pathlib import Path
from typing import IO

import duckdb

from cgstream.errors import InputError, check_choice
from cgstream.files.outputs import check_output_file, replacing
from cgstream.tables import write_table
from harvest.model.database import check_path, first_line, literal
from harvest.model.queries import Model

_KINDS = ("duckdb", "tsv", "list")
_SUFFIXES = {".duckdb": "duckdb", ".db": "duckdb", ".tsv": "tsv"}
_OTHER_SUFFIXES = (".csv", ".json", ".xlsx", ".xls", ".ods", ".parquet", ".sqlite", ".gz")

# The lines of the paper's example 4: cost_V_INF 4.376. The figure is <f:> or <b:> over 1000.
_LIST = """
    SELECT printf('%s_%s %.3f', replace({word}, ' ', '='), replace({tags}, ' ', '_'), frequency / 1000)
    FROM (
        SELECT {word}, {tags}, floor(sum(count) * 1e9 / $tokens + 0.5) AS frequency
        FROM {table} GROUP BY ALL HAVING sum(count) >= $min_count
    )
    WHERE frequency > 0
    ORDER BY {word}, {tags}
"""
_LISTS = {"forms": ("form", "tags"), "lemmas": ("lemma", "pos")}


def export_model(
    model: Model, out: str | PathLike[str] | None, kind: str | None = None, table: str | None = None
) -> None:
    """Write a model's tables to a new file, which appears only when it is whole.

    Args:
        model: An open model.
        out: The file, or None for stdout.
        kind: `duckdb`, `tsv` or `list`. By default the file's ending decides.
        table: The one table to write. By default `forms`, or all of them for `duckdb`.
    """
    out = None if out is None else Path(out)
    suffix = out.suffix.lower() if out else ""
    if not kind and suffix in _OTHER_SUFFIXES:
        raise InputError(f"cannot be written as {suffix}. Name a .tsv, .duckdb or .txt file.", out)
    kind = kind or _SUFFIXES.get(suffix, "list" if (table or "forms") in _LISTS else "tsv")
    check_choice("--to", kind, _KINDS)
    check_choice("--table", table or "forms", _LISTS if kind == "list" else model.tables)
    if out is None:
        if kind == "duckdb":
            raise InputError("a DuckDB database needs a file. Name one with --out.")
        _write_text(model, sys.stdout, kind, table or "forms")
        return
    check_output_file(out)
    check_path(out)
    if out.exists():
        raise InputError("exists, and is not replaced. Remove it, or choose another --out.", out)
    with replacing(out) as draft:
        if kind == "duckdb":
            _write_database(model, draft, [table] if table else model.tables)
        else:
            with draft.open("w", encoding="utf-8", newline="\n") as file:
                _write_text(model, file, kind, table or "forms")


def write_csv(file: IO[str], header: Iterable[str], rows: Iterable[Iterable[object]]) -> None:
    """Write a table that a spreadsheet opens with its accents whole, and in which no word is a formula."""
    write_table(file, header, rows, ",", bom=True)


def _write_text(model: Model, file: IO[str], kind: str, table: str) -> None:
    if kind == "tsv":
        write_table(file, *model.stream(f"FROM {table}"))
        return
    word, tags = _LISTS[table]
    parameters = {"tokens": model.tokens, "min_count": model.manifest.scoring.min_count}
    _, rows = model.stream(_LIST.format(word=word, tags=tags, table=table), parameters)
    file.writelines(line + "\n" for (line,) in rows)


def _write_database(model: Model, path: Path, tables: Iterable[str]) -> None:
    try:
        model.connection.execute(f"ATTACH {literal(path.absolute())} AS exported")
        for table in tables:
            model.connection.execute(f"CREATE TABLE exported.{table} AS FROM {table}")
        model.connection.execute("CREATE TABLE exported.model AS SELECT ?::BIGINT AS tokens", [model.tokens])
        model.connection.execute("DETACH exported")
    except duckdb.Error as error:
        raise InputError(f"{first_line(error)}. Check the free space, and run again.") from error
