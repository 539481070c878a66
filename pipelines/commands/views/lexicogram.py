"""`cgharvest lexicogram`."""

import json
import shutil
import sys
from typing import TYPE_CHECKING, Annotated

import typer

from cgstream.commandline.console import printable, warn
from cgstream.commandline.options import JsonOption, rare_option
from cgstream.errors import InputError
from pipelines.options import ModelArgument

if TYPE_CHECKING:
    from harvest.views.dictionary import Dictionary
    from harvest.views.lexicogram.query import Query

_OTHER_MEANINGS_SHOWN = 4


def lexicogram(
    model: ModelArgument,
    word: Annotated[
        str,
        typer.Argument(
            metavar="WORD",
            help="A word in any form, a phrasal verb, a word with its preposition, or a compound.",
        ),
    ],
    versus: Annotated[
        str | None, typer.Option("--versus", metavar="WORD", help="Show the difference from this word.")
    ] = None,
    pos: Annotated[
        str | None, typer.Option("--pos", metavar="TAG", help="Show one part of speech. Default: all.")
    ] = None,
    relations: Annotated[
        str | None,
        typer.Option("--relation", metavar="NAMES", help="Show only these relations, such as ACC,PRP-with."),
    ] = None,
    sort: Annotated[
        str, typer.Option(metavar="MEASURE", help="Order the collocates by score, logDice or count.")
    ] = "score",
    top: Annotated[
        int | None,
        typer.Option(
            metavar="N",
            help="Show N collocates of each relation. Default: 10; 5 with --versus; all with --csv.",
        ),
    ] = None,
    min_count: Annotated[
        int | None,
        typer.Option(
            metavar="N",
            help="Hide pairs seen fewer than N times. Default: the model's, or 1 for a rare word.",
        ),
    ] = None,
    min_score: Annotated[float, typer.Option(metavar="SCORE", help="Hide pairs with a lower score.")] = 0,
    as_csv: Annotated[bool, typer.Option("--csv", help="Print a table for a spreadsheet.")] = False,
    as_html: Annotated[bool, typer.Option("--html", help="Print one self-contained web page.")] = False,
    as_json: JsonOption = False,
    role: Annotated[
        str | None,
        rare_option(
            "--role",
            metavar="ROLE",
            help="Show the word only as the head, or only as the dependent. Default: both.",
        ),
    ] = None,
    similar: Annotated[int, rare_option(metavar="N", help="List N similar lemmas. 0 is quicker.")] = 8,
) -> None:
    """Show a word's collocates, with examples.

    They are grouped by relation, and come with semantic classes and similar lemmas.

    \b
    Example:
      cgharvest lexicogram data/models/sample eat
      cgharvest lexicogram data/models/sample ate --csv > eat.csv
      cgharvest lexicogram data/models/sample eat --versus buy --html > eat.html
    """
    from harvest.model.queries import Model
    from harvest.views.dictionary import Dictionary
    from harvest.views.lexicogram.query import Query

    formats = [name for name, is_asked in (("csv", as_csv), ("json", as_json), ("html", as_html)) if is_asked]
    if len(formats) > 1:
        raise InputError(f"--{formats[0]} and --{formats[1]} both print to stdout. Choose one.")
    query = Query(
        word,
        versus=versus,
        pos=pos,
        relations=relations or (),
        role=role,
        min_score=min_score,
        min_count=min_count,
        top=top,
        similar=similar,
        sort=sort,
    )
    dictionary = Dictionary(Model(model))
    if not _print(dictionary, query, *formats):
        warn("Every collocate is below the thresholds. Lower --min-score or --min-count.")
    _name_other_meanings(dictionary, query)


def _print(dictionary: "Dictionary", query: "Query", format_name: str = "text") -> bool:
    """Print a lexicogram, and tell whether it has any collocate."""
    from harvest.views.lexicogram.articles import read_article
    from harvest.views.lexicogram.page.render import to_html
    from harvest.views.lexicogram.records import to_records, write_collocates
    from harvest.views.lexicogram.terminal import to_text

    if format_name == "csv":
        return write_collocates(sys.stdout, dictionary, query) > 0
    article = read_article(dictionary, query, standalone=format_name == "html")
    if format_name == "json":
        print(json.dumps(to_records(article), ensure_ascii=False, indent=1))
    elif format_name == "html":
        print(to_html(article), end="")
    else:
        print(to_text(article, shutil.get_terminal_size((110, 0)).columns))
    return any(column.passing for column in article.columns)


def _name_other_meanings(dictionary: "Dictionary", query: "Query") -> None:
    """Say on stderr that `saw` is also a form of `see`."""
    from harvest.views.headwords import find_meanings, without
    from harvest.views.lexicogram import wording
    from harvest.views.lexicogram.query import choose_meaning

    if query.pos is None:
        shown = choose_meaning(dictionary, query.lemma, None)
        others = without(shown, find_meanings(dictionary, query.lemma))[:_OTHER_MEANINGS_SHOWN]
        if names := [f"{words} ({note})" for words, note in map(wording.meaning, others)]:
            warn(printable(f"{query.lemma!r} can also be: {'; '.join(names)}."))
