"""`cgharvest lookup`."""

import json
from typing import Annotated

import typer

from cgstream.commandline.console import format_table
from cgstream.commandline.options import JsonOption
from pipelines.options import ModelArgument


def lookup(
    model: ModelArgument,
    word: Annotated[str, typer.Argument(metavar="WORD", help="A wordform, a lemma or a phrasal verb.")],
    as_json: JsonOption = False,
) -> None:
    """Show how often each reading of a word occurs.

    For a lemma, all its forms are shown. The percentage is a reading's share of its form.

    \b
    Example:
      cgharvest lookup data/models/sample cost
    """
    from harvest.model.queries import Model
    from harvest.views.lookup import ReadingFrequency, look_up

    entries = look_up(Model(model), word)
    if as_json:
        print(json.dumps([entry._asdict() for entry in entries], ensure_ascii=False, indent=1))
        return
    rows = [(*entry[:3], entry.count, f"{entry.per_million:12.3f}", entry.percent) for entry in entries]
    print(format_table([name.replace("_", " ") for name in ReadingFrequency._fields], rows))
