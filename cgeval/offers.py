"""Get the analyser's output back from a gold standard that keeps its wrong readings behind a semicolon."""

import re

from cgstream.formats import cohorts
from cgstream.formats.registry import COHORTS
from cgstream.reading import Document, Piece, parse_document
from cgstream.tokens import Reading

_TRACE_MARK = re.compile(
    r"(?:SELECT|REM|IFF|MAP|UNMAP|UNPROTECT|REPLACE|SUBSTITUTE|APPEND|COPY|DELIMIT|PROTECT|RESTORE|WITH|ADD|SET|MOVE|SWITCH"
    r"|SPLIT|MERGE|EXTERNAL|JUMP)[-A-Z]*(?:\(.*\))?:\d"
)
_LINE = re.compile(r".*\n?")


def on_offer(ambiguous: Document, gold: Document) -> Document:
    """The readings that a disambiguator has to choose from.

    If `ambiguous` holds just what `gold` does, its removed readings come back. Nothing then gives the right
    reading away: trace marks go, readings are sorted, and functions go unless removed readings have them too.
    Any other document is returned as it is, since what an earlier grammar removed is not on offer.

    Args:
        ambiguous: What the user gave as the analyser's output.
        gold: The text with its right readings.
    """
    tokens = ambiguous.tokens
    removed = [reading for token in tokens for reading in token.removed]
    is_copy = [token[:2] for token in tokens] == [token[:2] for token in gold.tokens]
    if ambiguous.format is not COHORTS or not removed or not is_copy:
        return ambiguous
    has_functions = any(tag.startswith("@") for reading in removed for tag in reading.tags)
    text = "".join(_reopened(piece, has_functions) for piece in ambiguous.pieces)
    return parse_document(text, COHORTS.name, ambiguous.name)


def _reopened(piece: Piece, has_functions: bool) -> str:
    """A cohort with all its readings live. It keeps its static tags, its text and its number of lines."""
    token = piece.unit.token
    if token is None:
        return piece.text
    ordered = sorted(_as_analysed(reading, has_functions) for reading in token.readings + token.removed)
    starts = {piece.text.rfind("\n", 0, start) + 1 for start, _ in piece.unit.spans + piece.unit.other_spans}
    wordform, *others = (line[0] for line in _LINE.finditer(piece.text) if line.start() not in starts)
    lines = cohorts.write(token._replace(readings=tuple(ordered))).partition("\n")[2]
    return "".join((wordform, lines, *others))


def _as_analysed(reading: Reading, has_functions: bool) -> Reading:
    tags = (tag for tag in reading.tags if not _TRACE_MARK.match(tag) and (has_functions or tag[0] != "@"))
    return Reading(
        reading.lemma, tuple(tags), tuple(_as_analysed(sub, has_functions) for sub in reading.subs)
    )
