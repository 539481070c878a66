"""Read plain text as paragraphs that a parser can take."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice, pairwise
from typing import NamedTuple

from cgstream.sentences import FULL_STOPS

# Characters, or some 800 words. spaCy refuses a million, and a parser's memory grows with a paragraph.
MAX_LENGTH = 5000

_SAMPLE_LINES = 2000
_WIDTHS = range(30, 161)  # at which text is wrapped
_STOPS = re.escape("".join(sorted(stop for stop in FULL_STOPS if len(stop) == 1)))
_CLOSING = "\"'’”»)\\]」"
_ENDS_SENTENCE = re.compile(rf"[{_STOPS}][{_CLOSING}]*+$")
# Scripts that have a stop of their own may put no space after it.
_UP_TO_LAST_STOP = re.compile(rf".*[{_STOPS}][{_CLOSING}]*+(?: |(?<![\x00-\x7f]))")
_UP_TO_LAST_SPACE = re.compile(r".* ")
_CONTROL = re.compile(r"\x1b\[[0-9;]*+[mK]|[\x00-\x08\x0e-\x1b\x7f\ufeff]")  # a terminal's colours too


class Paragraph(NamedTuple):
    """A paragraph, or a piece of a long one, and the line on which the paragraph starts.

    `is_cut` marks the first piece of a sentence that is too long to be parsed whole.
    """

    text: str
    line: int
    is_cut: bool = False


def read_paragraphs(chunks: Iterable[str]) -> tuple[bool, Iterator[Paragraph]]:
    """Tell whether a text is hard-wrapped, and yield its paragraphs, with single spaces and in NFC.

    A blank line ends a paragraph. Unless the text is hard-wrapped, so does every line end.
    """
    lines = _lines(chunks)
    sample = list(islice(lines, _SAMPLE_LINES))
    is_wrapped = is_hard_wrapped(sample)
    numbered: Iterable[tuple[int, str]] = enumerate(chain(sample, lines), 1)
    joined = _join_lines(numbered) if is_wrapped else numbered
    return is_wrapped, (piece for line, text in joined for piece in _cut(_clean(text), line))


def is_hard_wrapped(lines: Sequence[str]) -> bool:
    """Tell whether lines end at a margin: many of them fill the width, and their sentence goes on below."""
    breaks = [(line, below.lstrip()) for line, below in pairwise(lines) if line and below]
    lengths = sorted(len(line) for line in lines if line)
    if not breaks or (width := lengths[len(lengths) * 9 // 10]) not in _WIDTHS:
        return False
    running_on = [
        len(line) + len(below.split()[0])
        for line, below in breaks
        if not _ENDS_SENTENCE.search(line) and not below[0].isupper()
    ]
    wraps = sum(length > 0.85 * width for length in running_on)
    # Lines with no capitals and no stops may be a sentence each, as in a transcript. Many of those are short.
    return wraps >= len(breaks) / 5 and wraps >= 0.6 * len(running_on)


def _lines(chunks: Iterable[str]) -> Iterator[str]:
    held: list[str] = []
    for chunk in chunks:
        *ended, rest = chunk.split("\n")
        for line in ended:
            yield "".join([*held, line]).rstrip()
            held = []
        held.append(rest)
    yield "".join(held).rstrip()


def _join_lines(lines: Iterable[tuple[int, str]]) -> Iterator[tuple[int, str]]:
    """Join wrapped lines. A line that is indented further than the one above starts a paragraph too."""
    held: list[str] = []
    start = size = last_indent = 0
    for number, line in lines:
        text = line.lstrip()
        indent = len(line) - len(text)
        has_stopped = bool(held and _ENDS_SENTENCE.search(held[-1]))
        is_indented = indent > last_indent or (has_stopped and len(held) == 1 and indent == last_indent > 0)
        if held and (
            not text or (is_indented and not text[0].islower()) or (has_stopped and size > MAX_LENGTH)
        ):
            yield start, _join(held)
            held, size = [], 0
        if text:
            start = start if held else number
            held.append(text)
            size, last_indent = size + len(text), indent
    if held:
        yield start, _join(held)


def _join(lines: Sequence[str]) -> str:
    return "".join(line if line[-1] == "-" and line[-2:-1].isalpha() else line + " " for line in lines)


def _clean(text: str) -> str:
    """Leave single spaces only, since spaCy makes a token of any other white space."""
    return unicodedata.normalize("NFC", " ".join(_CONTROL.sub("", text).split()))


def _cut(text: str, line: int) -> Iterator[Paragraph]:
    """Cut a long paragraph after a full stop; where there is none, between words."""
    start, is_in_sentence = 0, False
    while len(text) - start > MAX_LENGTH:
        limit = start + MAX_LENGTH
        stop = _UP_TO_LAST_STOP.match(text, start, limit)
        found = stop or _UP_TO_LAST_SPACE.match(text, start, limit)
        end = found.end() if found else limit
        if piece := text[start:end].strip():
            yield Paragraph(piece, line, is_cut=not stop and not is_in_sentence)
        start, is_in_sentence = end, not stop
    if rest := text[start:].strip():
        yield Paragraph(rest, line)
