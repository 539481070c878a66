"""Check that a program's output covers the text that it was given. Exit status 0 proves nothing.

Tokenisers differ in spaces, punctuation and case, so the two sides are compared as strings of letters and
digits alone. Most often these are equal. Where they differ, a word that is spelt otherwise (VISL writes
Portuguese `do` as `de o`) is told from one that is lost or repeated by its length.
"""

import re
import unicodedata
from collections import deque
from collections.abc import Iterable, Iterator
from itertools import accumulate
from typing import NamedTuple

from cgstream.programs.process import ProgramError

# What each format adds to the text.
_ANNOTATION = {
    "apertium": re.compile(r"/(?<!\\/)(?:[^\\^$\n]++|\\.)*+\$"),
    "cohorts": re.compile(r'\n(?:[\t ]++"|[;#<]).*+|\\n'),
    "conllu": re.compile(r"\n(?:#|\d++[-.]).*+|\n\d++(?=\t)\t|\t.*+"),
    "visl": re.compile(r"\n<.*+|[\t ]\[.*+|\t.*+"),
    "vrt": re.compile(r"\n<.*+|\t.*+"),
    "bnc": re.compile(r"<[^<>]*+>"),
}
_MARKUP = re.compile(r"</?[A-Za-z][^<>\n]*+>")  # a pipe may well take it out
_NOT_LETTERS = re.compile(r"[\W_]+")
_ASCII_NOT_LETTERS = bytes(code for code in range(128) if not chr(code).isalnum())

_ANCHOR = 12  # letters that must agree for the two sides to be in step again
_RESPELLING = 3  # letters that a word may gain or lose
_TOLERATED = 0.01  # of the letters; an analyser may pass over a URL or a word in a foreign script


class _Difference(NamedTuple):
    """At the letter `at`, the text has `lost` where the output has `added`."""

    at: int
    lost: str
    added: str

    @property
    def growth(self) -> int:
        return len(self.added) - len(self.lost)


def check_coverage(text: str, output: str, format_name: str, program: str) -> None:
    """Refuse the `output` of a `program`, if it stops before the end of `text`, or drops or repeats parts."""
    expected = letters_of(_MARKUP.sub("", text))
    found = letters_of(_ANNOTATION[format_name].sub("", "\n" + output.replace("\0", "\n")))
    differences = [each for each in _differences(expected, found) if abs(each.growth) > _RESPELLING]
    losses = [each for each in differences if each.growth < 0]
    repeats = [each for each in differences if each.growth > 0 and each.added[:_ANCHOR] in expected]

    def refuse(fault: str, at: int) -> ProgramError:
        remedy = "Run the command alone on that text, and mend the step that does it."
        return ProgramError(f"{fault} {_line_at(text, at)[:60]!r}. {remedy}", program)

    if losses and losses[-1].at + len(losses[-1].lost) == len(expected):
        raise refuse("stopped early, in the line", losses[-1].at)
    if (share := -sum(each.growth for each in losses) / (len(expected) or 1)) > _TOLERATED:
        raise refuse(f"left out {share:.0%} of the text, first in the line", losses[0].at)
    if (share := sum(each.growth for each in repeats) / (len(expected) or 1)) > _TOLERATED:
        raise refuse(f"repeated {share:.0%} of the text, first near the line", repeats[0].at - 1)


def locate_letters(places: Iterable[int], letters: str, other: str) -> Iterator[int]:
    """Find where some places in a string of `letters`, in rising order, are in an `other` spelling of it."""
    differences = deque(_differences(letters, other))
    shift = 0
    for place in places:
        while differences and differences[0].at + len(differences[0].lost) <= place:
            shift += differences.popleft().growth
        if differences and differences[0].at < place:  # inside a stretch that the other lacks or respells
            place = min(place, differences[0].at + max(0, len(differences[0].added) - 1))
        yield place + shift


def letters_of(text: str) -> str:
    """Reduce a text to its letters and digits, without case or accents."""
    # Dropping ASCII's signs as bytes is many times as fast as the pattern, and leaves it little to do.
    text = text.encode().translate(None, _ASCII_NOT_LETTERS).decode().casefold()
    return text if text.isascii() else _NOT_LETTERS.sub("", unicodedata.normalize("NFD", text))


def _line_at(text: str, letter: int) -> str:
    lines = text.split("\n")
    ends = accumulate(len(letters_of(_MARKUP.sub("", line))) for line in lines)
    return next((line for line, end in zip(lines, ends, strict=True) if end > letter), "").strip()


def _differences(expected: str, found: str) -> Iterator[_Difference]:
    ours = theirs = 0
    while True:
        for step in (4096, 64, 1):
            while ours < len(expected) and expected[ours : ours + step] == found[theirs : theirs + step]:
                ours, theirs = ours + step, theirs + step
        if ours >= len(expected) and theirs >= len(found):
            return
        lost, added = _distances_to_anchor(expected, ours, found, theirs)
        yield _Difference(ours, expected[ours : ours + lost], found[theirs : theirs + added])
        ours, theirs = ours + lost, theirs + added


def _distances_to_anchor(expected: str, ours: int, found: str, theirs: int) -> tuple[int, int]:
    """Find how far each side must go until both agree again. At the latest they do at their ends."""
    reach = 2 * _ANCHOR
    while True:
        own_starts = range(ours, min(ours + reach, len(expected) + 1))
        their_starts = range(theirs, min(theirs + reach, len(found) + 1))
        anchors = {found[at : at + _ANCHOR]: at - theirs for at in reversed(their_starts)}
        met = [
            (at - ours, anchors[key]) for at in own_starts if (key := expected[at : at + _ANCHOR]) in anchors
        ]
        if met:
            return min(met, key=sum)
        reach *= 4
