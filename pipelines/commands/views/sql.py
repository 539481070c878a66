"""`cgharvest sql`."""

import json
import sys
from typing import Annotated

import typer

from cgstream.commandline.console import format_table
from cgstream.commandline.options import JsonOption
from pipelines.options import ModelArgument


def sql(
    model: ModelArgument,
    query: Annotated[str, typer.Argument(metavar="QUERY", help="DuckDB SQL over the model's tables.")],
    as_json: JsonOption = False,
) -> None:
    """Query a model. The result is a table on a terminal, and TSV in a pipe or a file.

    \b
    Example:
      cgharvest sql data/models/sample "SELECT * FROM depgrams ORDER BY score DESC LIMIT 5"
    """
    from cgstream.tables import write_table
    from harvest.model.queries import Model

    columns, rows = Model(model).stream(query)
    if as_json:
        records = [dict(zip(columns, row, strict=True)) for row in rows]
        print(json.dumps(records, ensure_ascii=False, indent=1, default=str))
    elif sys.stdout.isatty():
        print(format_table(columns, rows))
    else:
        write_table(sys.stdout, columns, rows)
