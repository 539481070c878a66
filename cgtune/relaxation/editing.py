"""Write a cohort's weights into its text, or cut it down to its best labels. No other byte changes."""

import re
from collections.abc import Iterable, Iterator, Sequence

from cgstream.formats.registry import APERTIUM, Format
from cgstream.reading import Piece
from cgtune.relaxation.lattice import Label

Edit = tuple[int, int, str]  # the start and end of some text, and what takes its place

# Weights that differ by less than this share are equal but for rounding.
_TIE = 1e-9
_OLD_WEIGHT = r"<fw(?:\\?/[^<>:\s]*)?[:=][0-9.]+>"
_OLD_COHORT_WEIGHT = re.compile(rf"[ \t]{_OLD_WEIGHT}(?!\S)")
_OLD_APERTIUM_WEIGHT = re.compile(_OLD_WEIGHT)
_COHORT_FUNCTION = re.compile(r"\s(@\S*)")
_APERTIUM_FUNCTION = re.compile(r"<(\\?@(?:[^\\<>]|\\.)*)>")
_APERTIUM_READING = re.compile(r"/(?:\\.|<(?:[^\\<>/$]|\\.|/(?=[^<>/]*:[-0-9.]+>))*>|[^\\/$])*", re.DOTALL)
# A numeric tag's name cannot hold these, yet they tell @>N from @N<.
_STAND_INS = str.maketrans("<>=:!;()\\/", "‹›________", "@")


def with_weights(
    piece: Piece, labels: Sequence[Label], weights: Sequence[float], stream_format: Format
) -> str:
    """Write `<fw:>` on each reading of a cohort, and `<fw/FUNCTION:>` where a reading has several."""
    if len(labels) == 1 and not labels[0].reading.tags:  # an unknown word
        return piece.text
    edits = []
    for place, (start, end) in enumerate(piece.unit.spans):
        own = {label.function: w for label, w in zip(labels, weights, strict=True) if label.place == place}
        tags = [_tag("fw", sum(own.values()))]
        if len(own) > 1:
            tags += [_tag(f"fw/{name.translate(_STAND_INS)}", weight) for name, weight in own.items()]
        old, spelt = piece.text[start:end], stream_format.spell_tags(tags)
        if stream_format is APERTIUM:
            new = _OLD_APERTIUM_WEIGHT.sub("", old) + spelt
        else:
            new = spelt + _OLD_COHORT_WEIGHT.sub("", old)
        edits.append((start, end, new))
    return _edited(piece.text, edits)


def with_best(piece: Piece, labels: Sequence[Label], weights: Sequence[float], stream_format: Format) -> str:
    """Cut a cohort down to its heaviest readings and functions. Ties stay."""
    least = max(weights) * (1 - _TIE)
    losers = [label for label, weight in zip(labels, weights, strict=True) if weight < least]
    if not losers:
        return piece.text
    edits: list[Edit] = []
    for place, (start, end) in enumerate(piece.unit.spans):
        lost = [label for label in losers if label.place == place]
        if len(lost) < sum(label.place == place for label in labels):
            functions = {label.function for label in lost}
            edits.append((start, end, _without(functions, piece.text[start:end], stream_format)))
        elif stream_format is APERTIUM:
            field = next(f for f in _APERTIUM_READING.finditer(piece.text) if f.end() >= end)
            edits.append((*field.span(), ""))
        else:
            edits += _line_removals(piece, start, len(lost[0].reading.subs))
    return _edited(piece.text, edits)


def _tag(name: str, weight: float) -> str:
    return f"<{name}:{int(100 * weight + 0.5)}>"


def _without(functions: set[str], tags: str, stream_format: Format) -> str:
    if stream_format is APERTIUM:
        return _APERTIUM_FUNCTION.sub(lambda tag: tag[0] * (tag[1].replace("\\", "") not in functions), tags)
    return _COHORT_FUNCTION.sub(lambda tag: tag[0] * (tag[1] not in functions), tags)


def _line_removals(piece: Piece, start: int, subs: int) -> Iterator[Edit]:
    """Remove the line of the reading whose tags begin at `start`, and the lines of its sub-readings."""
    below = [other for other, _ in piece.unit.other_spans if other > start]
    for offset in (start, *below[:subs]):
        yield piece.text.rfind("\n", 0, offset) + 1, piece.text.find("\n", offset) + 1 or len(piece.text), ""


def _edited(text: str, edits: Iterable[Edit]) -> str:
    for start, end, new in sorted(edits, reverse=True):
        text = text[:start] + new + text[end:]
    return text
