"""Get the analyser's output back from a gold standard that keeps its wrong readings behind a semicolon."""

import re
from collections.abc import Iterable, Sequence
from itertools import zip_longest

from cgeval.streaming.passages import Cohort
from cgstream.formats import cohorts
from cgstream.formats.registry import COHORTS
from cgstream.reading import Document, Piece, parse_document
from cgstream.tokens import Reading, Token, Unit

_TRACE_MARK = re.compile(
    r"(?:SELECT|REM|IFF|MAP|UNMAP|UNPROTECT|REPLACE|SUBSTITUTE|APPEND|COPY|DELIMIT|PROTECT|RESTORE|WITH|ADD|SET|MOVE|SWITCH"
    r"|SPLIT|MERGE|EXTERNAL|JUMP)[-A-Z]*(?:\(.*\))?:\d"
)
_LINE = re.compile(r".*\n?")


def on_offer(ambiguous: Document, gold: Document) -> Document:
    """Return the readings that a disambiguator has to choose from.

    If `ambiguous` is the gold standard itself, its removed readings come back. Any other document is
    returned as it is, since what an earlier grammar removed is not on offer.

    Args:
        ambiguous: What the user gave as the analyser's output.
        gold: The text with its right readings.
    """
    if ambiguous.format is COHORTS and is_own_input(ambiguous.tokens, gold.tokens):
        return parse_document(restore_removed(ambiguous.pieces), COHORTS.name, ambiguous.name)
    return ambiguous


def is_own_input(ambiguous: Iterable[Token], gold: Iterable[Token]) -> bool:
    """Tell whether the input has just the live readings of the gold standard, and removed ones besides."""
    has_removed = False
    for ours, theirs in zip_longest(ambiguous, gold):
        if not ours or not theirs or (ours.form, ours.readings) != (theirs.form, theirs.readings):
            return False
        has_removed |= bool(ours.removed)
    return has_removed


def restore_removed(pieces: Sequence[Piece] | Sequence[Cohort]) -> str:
    """Write cohorts with all their readings live, and with nothing that gives the right one away.

    Trace marks go, readings are sorted, and functions go unless removed readings have them too.
    """
    removed = (reading for piece in pieces if piece.unit.token for reading in piece.unit.token.removed)
    has_functions = any(tag.startswith("@") for reading in removed for tag in reading.tags)
    return "".join(_restored(piece.text, piece.unit, has_functions) for piece in pieces)


def _restored(text: str, unit: Unit, has_functions: bool) -> str:
    """Rewrite one cohort's readings. It keeps its static tags, its text and its number of lines."""
    token = unit.token
    if token is None:
        return text
    ordered = sorted(_as_analysed(reading, has_functions) for reading in token.readings + token.removed)
    starts = {text.rfind("\n", 0, start) + 1 for start, _ in unit.spans + unit.other_spans}
    wordform, *others = (line[0] for line in _LINE.finditer(text) if line.start() not in starts)
    lines = cohorts.write(token._replace(readings=tuple(ordered))).partition("\n")[2]
    return "".join((wordform, lines, *others))


def _as_analysed(reading: Reading, has_functions: bool) -> Reading:
    tags = (tag for tag in reading.tags if not _TRACE_MARK.match(tag) and (has_functions or tag[0] != "@"))
    return Reading(
        reading.lemma, tuple(tags), tuple(_as_analysed(sub, has_functions) for sub in reading.subs)
    )
