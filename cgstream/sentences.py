"""Where sentences end. `harvest.read.tokens` applies the same rule to whole arrays."""

from collections.abc import Iterable, Iterator

from cgstream.folding import fold
from cgstream.tokens import Boundary, Token, Unit

FULL_STOPS = frozenset((".", "!", "?", "...", "…", "。", "！", "？", "؟", "۔", "।", "։", "።"))


def sentences(units: Iterable[Unit], max_length: int | None = None) -> Iterator[list[Token]]:
    """Group tokens into sentences, each cut at `max_length` tokens if that is given."""
    sentence: list[Token] = []
    boundary, last_id = Boundary.NONE, 0
    for unit in units:
        if token := unit.token:
            if sentence and (
                len(sentence) == max_length or ends_sentence(sentence[-1], boundary, last_id, token.id)
            ):
                yield sentence
                sentence = []
            sentence.append(token)
            boundary, last_id = Boundary.NONE, token.id or last_id
        boundary = max(boundary, unit.boundary)
    if sentence:
        yield sentence


def ends_sentence(last: Token, boundary: Boundary, last_id: int, next_id: int) -> bool:
    """Whether a sentence ends between the token `last` and the next one.

    Sentence markup or a fresh start of the numbers always ends it. A blank line or a full stop does too,
    but if the numbers run on it takes both.
    """
    if boundary is Boundary.STRONG or next_id == 1 or 0 < next_id <= last_id:
        return True
    signs = (boundary is Boundary.WEAK) + (fold(last.form) in FULL_STOPS)
    return signs > (next_id > 0 and last.id > 0)
