"""`cgharvest export`."""

from pathlib import Path
from typing import Annotated

import typer

from pipelines.options import ModelArgument


def export(
    model: ModelArgument,
    out: Annotated[
        Path | None,
        typer.Option("--out", metavar="FILE", writable=True, help="A new file to write. Default: stdout."),
    ] = None,
    kind: Annotated[
        str | None,
        typer.Option(
            "--to",
            metavar="KIND",
            help="duckdb (all tables), tsv (one table, safe to open in a spreadsheet), or list (lines like "
            "'cost_V_INF 4.376', for scripts). Default: what the ending of --out says, or else list.",
        ),
    ] = None,
    table: Annotated[
        str | None,
        typer.Option(
            metavar="NAME", help="The table to write; a list takes forms or lemmas. Default: forms."
        ),
    ] = None,
) -> None:
    """Write a model's tables for other programs.

    The result is a DuckDB file, a TSV table, or a list of frequencies per million.

    \b
    Example:
      cgharvest export data/models/sample --out sample.duckdb
      cgharvest export data/models/sample --to tsv --table depgrams > depgrams.tsv
    """
    from harvest.model.queries import Model
    from harvest.views.export import export_model

    export_model(Model(model), out, kind, table)
