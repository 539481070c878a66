"""`cgharvest lexicogram`."""

import json
import shutil
from typing import Annotated

import typer

from cgstream.commandline.console import split_list, warn
from cgstream.commandline.options import JsonOption
from cgstream.errors import InputError
from pipelines.options import ModelArgument


def lexicogram(
    model: ModelArgument,
    lemma: Annotated[str, typer.Argument(metavar="LEMMA", help="A lemma, or PROP or NUM.")],
    versus: Annotated[
        str | None, typer.Option("--versus", metavar="LEMMA", help="Show the difference from this lemma.")
    ] = None,
    pos: Annotated[
        str | None, typer.Option("--pos", metavar="TAG", help="Only this part of speech. Default: all.")
    ] = None,
    relations: Annotated[
        str | None, typer.Option("--relation", metavar="NAMES", help="Only these, such as ACC,PRP-with.")
    ] = None,
    min_score: Annotated[float, typer.Option(metavar="SCORE", help="The lowest score shown.")] = 0,
    min_count: Annotated[
        int | None,
        typer.Option(
            metavar="N", help="The lowest count shown. Default: the model's, or 1 for a rare lemma."
        ),
    ] = None,
    top: Annotated[
        int | None, typer.Option(metavar="N", help="Collocates in a list. Default: 10, or 5 with --versus.")
    ] = None,
    similar: Annotated[int, typer.Option(metavar="N", help="Similar lemmas to list. 0 is quicker.")] = 8,
    sort: Annotated[
        str, typer.Option(metavar="MEASURE", help="What ranks the collocates: score, logDice or count.")
    ] = "score",
    as_json: JsonOption = False,
    as_html: Annotated[bool, typer.Option("--html", help="Print one self-contained web page.")] = False,
) -> None:
    """Show a lemma's collocates by relation, with examples, semantic classes and similar lemmas.

    \b
    Example:
      cgharvest lexicogram data/models/sample eat
      cgharvest lexicogram data/models/sample eat --versus buy --html > eat.html
    """
    from harvest.views.lexicogram.build import Lexicogram

    if as_json and as_html:
        raise InputError("--json and --html both print to stdout. Choose one.")
    made = Lexicogram(
        model,
        lemma,
        versus=versus,
        pos=pos,
        relations=split_list(relations),
        min_score=min_score,
        min_count=min_count,
        top=top,
        similar=similar,
        sort=sort,
    )
    records = made.to_dict()
    if as_json:
        print(json.dumps(records, ensure_ascii=False, indent=1))
    elif as_html:
        print(made.to_html(), end="")
    else:
        print(made.to_text(shutil.get_terminal_size((110, 0)).columns))
    if not any(entry["columns"] for entry in records["entries"]):
        warn("Every collocate is below the thresholds. Lower --min-score or --min-count.")
