"""`cgharvest sql`."""

import json
import sys
from collections.abc import Iterable
from itertools import islice
from typing import Annotated

import typer

from cgstream.commandline.console import format_table, warn
from cgstream.commandline.options import JsonOption, rare_option
from pipelines.options import ModelArgument

_TERMINAL_ROWS = 100_000  # aligning the columns takes all rows into memory


def sql(
    model: ModelArgument,
    query: Annotated[str, typer.Argument(metavar="QUERY", help="DuckDB SQL over the model's tables.")],
    as_json: JsonOption = False,
    memory: Annotated[
        str | None,
        rare_option(
            metavar="SIZE",
            help="Memory to stay within, such as 2G. A larger query spills to TMPDIR. Default: 80% of all.",
        ),
    ] = None,
) -> None:
    """Query a model's tables in SQL.

    The result is a table on a terminal, and TSV in a pipe or a file.

    \b
    Example:
      cgharvest sql data/models/sample "SELECT * FROM depgrams ORDER BY score DESC LIMIT 5"
      cgharvest sql data/models/sample "SHOW TABLES"
    """
    from cgstream.tables import write_table
    from harvest.model.queries import Model
    from harvest.model.settings import parse_size

    opened = Model(model)
    if memory is not None:
        opened.rows(f"SET memory_limit = '{parse_size(memory, '--memory')}B'")
    columns, rows = opened.stream(query)
    if as_json:
        _print_json(dict(zip(columns, row, strict=True)) for row in rows)
    elif sys.stdout.isatty():
        print(format_table(columns, list(islice(rows, _TERMINAL_ROWS))))
        if next(rows, None) is not None:
            warn(f"These are the first {_TERMINAL_ROWS:,} rows. Send the output to a file to get them all.")
    else:
        write_table(sys.stdout, columns, rows)


def _print_json(records: Iterable[dict[str, object]]) -> None:
    """Print a list a record at a time, since the whole may not fit in memory."""
    opening = "["
    for record in records:
        text = json.dumps(record, ensure_ascii=False, indent=1, default=str)
        print(opening, text.replace("\n", "\n "), sep="\n ", end="")
        opening = ","
    print("[]" if opening == "[" else "\n]")
