"""`cgharvest explain`."""

from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from cgstream.commandline.console import printable, warn
from cgstream.commandline.options import EncodingOption, FormatOption
from cgstream.decoding import STDIN
from cgstream.errors import InputError
from pipelines.options import ModelArgument

if TYPE_CHECKING:
    from enrich.choice.explanations import Explanation

_SENTENCES_AT_ONCE = 100
_CONTEXT = 5  # words on each side
_CANDIDATES = 4
_MIN_SCORE = 0.05


def explain(
    model: ModelArgument,
    path: Annotated[
        Path, typer.Argument(metavar="[COHORTS]", help="Cohorts or a trace. Default: stdin.")
    ] = STDIN,
    reasons: Annotated[int, typer.Option(min=1, metavar="N", help="The most reasons for one cohort.")] = 3,
    format_name: FormatOption = None,
    encoding: EncodingOption = None,
) -> None:
    """Show why the model prefers one reading to another.

    \b
    Example:
      vislcg3 --trace -g eng.cg3 < ambiguous.cg | cgharvest explain model
    """
    from cgstream.limits import HARD_LIMIT
    from cgstream.reading import open_annotated, read_pieces
    from cgstream.sentences import sentences
    from cgtune.relaxation.corpus import reporting
    from enrich.choice import explanations
    from enrich.choice.chooser import Chooser
    from enrich.rewrite.checking import NO_TRACE
    from enrich.rewrite.tagset_check import REMEDY, TagsetCheck
    from harvest.model.index import Index

    chooser = Chooser.of_model(Index(model))
    text, check = open_annotated(path, format_name, encoding), TagsetCheck(chooser.index)
    pieces = reporting(read_pieces(text.chunks, text.format, text.name), text.name)
    waiting = sentences((piece.unit for piece in pieces), HARD_LIMIT)
    while batch := list(islice(waiting, _SENTENCES_AT_ONCE)):
        if not check.is_settled:
            tokens = [token for sentence in batch for token in sentence]
            check.add(tokens)
            if mismatch := check.mismatch():
                raise InputError(f"{mismatch}. {REMEDY}", text.name)
            if chooser.weighs_removed and check.is_settled and not any(token.removed for token in tokens):
                warn(f"{model}: {NO_TRACE}")
        for each in explanations.explain(chooser, batch):
            print("\n".join(map(printable, _lines(each, reasons))), end="\n\n")


def _lines(explanation: "Explanation", most: int) -> Iterator[str]:
    from enrich.tags.syntax.lines import without_marks

    sentence, place, candidates, reasons = explanation
    forms = [f"[{token.form}]" if at == place else token.form for at, token in enumerate(sentence)]
    yield f"line {sentence[place].line}: {' '.join(forms[max(0, place - _CONTEXT) : place + _CONTEXT + 1])}"
    for reading, percent, is_removed in candidates[:_CANDIDATES]:
        spelled = " + ".join(" ".join((f'"{part.lemma}"', *part.tags)) for part in (reading, *reading.subs))
        yield f"  {percent:5.1f}%  {without_marks(spelled)}{'  (removed by the grammar)' * is_removed}"
    if (rest := len(candidates) - _CANDIDATES) > 0:
        yield f"          and {rest} more"
    for text, score in [reason for reason in reasons[:most] if abs(reason.score) >= _MIN_SCORE]:
        yield f"  {score:+6.1f}  {text}"
