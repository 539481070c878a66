"""`cgharvest lexicon`."""

import sys
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Annotated

import typer

from cgstream.commandline.console import warn, warn_of_problems
from cgstream.commandline.options import EncodingOption, FormatOption, TagsetOption, rare_option
from cgstream.errors import InputError, check_choice

Table = tuple[Sequence[str], Iterable[Sequence[object]]]

_OPTIONS = {
    "affixes": (),
    "entries": ("--min-confidence", "--format", "--tagset", "--encoding"),
    "valency": ("--prepositions", "--encoding"),
}


def lexicon(
    table: Annotated[
        str, typer.Argument(metavar="TABLE", help="What to write: affixes, entries or valency.")
    ],
    source: Annotated[
        Path,
        typer.Argument(
            metavar="SOURCE", help="A model. For entries: cohorts with guessed readings, or - for stdin."
        ),
    ],
    min_confidence: Annotated[
        int | None,
        typer.Option(
            min=0,
            max=100,
            metavar="PERCENT",
            help="For entries: mark as doubtful those with a lower confidence. Default: 90.",
        ),
    ] = None,
    prepositions: Annotated[
        Path | None,
        rare_option(
            metavar="FILE",
            help="For valency: a table of prepositions of place, direction and time, for the tag TOP.",
        ),
    ] = None,
    format_name: FormatOption = None,
    tagset: TagsetOption = None,
    encoding: EncodingOption = None,
) -> None:
    """Propose affixes, entries or valency for a lexicon.

    It learns affixes or valency from a model, and entries from the guesses at unknown words. The table
    goes to stdout as tab-separated text.

    \b
    Example:
      cgharvest lexicon affixes data/models/sample > affixes.tsv
      enrich-cohorts --affixes affixes.tsv < text.cg | vislcg3 -g grammar.cg3 | cgharvest lexicon entries -
      cgharvest lexicon valency data/models/sample
    """
    from cgstream.tables import write_table

    check_choice("table", table, _OPTIONS)
    given = {
        "--min-confidence": min_confidence,
        "--prepositions": prepositions,
        "--format": format_name,
        "--tagset": tagset,
        "--encoding": encoding,
    }
    for option, value in given.items():
        if value is not None and option not in _OPTIONS[table]:
            raise InputError(f"{option} has no effect on {table}. Leave it out.")
    if table == "affixes":
        write_table(sys.stdout, *_affixes(source))
    elif table == "entries":
        write_table(sys.stdout, *_entries(source, min_confidence, format_name, tagset, encoding))
    else:
        write_table(sys.stdout, *_valency(source, prepositions, encoding))


def _affixes(model: Path) -> Table:
    from cgstream.formats.affixes import Affix
    from harvest.model.queries import Model
    from harvest.views.lexicon.learning import learn_affixes

    return Affix._fields, learn_affixes(Model(model))


def _entries(
    path: Path, min_confidence: int | None, format_name: str | None, tagset: str | None, encoding: str | None
) -> Table:
    from cgstream.reading import open_annotated
    from cgstream.tagsets.loading import detect_tagset, load_tagset
    from harvest.views.lexicon.entries import MIN_CONFIDENCE, ProposedEntry, propose_entries, read_guesses

    text = open_annotated(path, format_name, encoding)
    tokens, problems = read_guesses(text)
    warn_of_problems(text.name, problems)
    if not tokens:
        warn(f"{text.name}: no guessed readings. Run enrich-cohorts --affixes first, and leave out --strip.")
    its_tagset = load_tagset(tagset) if tagset else detect_tagset(tokens)
    threshold = MIN_CONFIDENCE if min_confidence is None else min_confidence
    return ProposedEntry._fields, propose_entries(tokens, its_tagset, threshold)


def _valency(path: Path, prepositions: Path | None, encoding: str | None) -> Table:
    from harvest.model.queries import Model
    from harvest.score.valency import read_prepositions, valency_query

    model = Model(path)
    if not model.manifest.rows["depgrams"]:
        raise InputError(
            "the model has no dep-grams. Harvest a corpus with functions and dependencies.", path
        )
    senses = read_prepositions(prepositions, encoding) if prepositions else None
    return model.stream(f"{valency_query(model.tagset, senses)} ORDER BY lemma, pos, percent DESC, tag")
