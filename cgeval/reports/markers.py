"""Rewrite a test file with a marker at each difference from the gold standard."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator
from functools import lru_cache

from cgeval.comparison import Comparison, Verdict
from cgeval.levels import Judgement, Level
from cgeval.matching import Kind, Link
from cgeval.streaming.passages import Cohort, Passage
from cgeval.streaming.spool import Spool
from cgstream.formats.registry import APERTIUM, COHORTS, Format

LETTERS = {
    Level.LEMMA: "B",
    Level.POS: "P",
    Level.MORPHOLOGY: "M",
    Level.FUNCTION: "S",
    Level.ATTACHMENT: "D",
}
_ALIGNMENT = "T"

_END_OF_UNIT = re.compile(r"(?:[^\\$]|\\.)*\$", re.DOTALL)


# A marker's letter and its whole text.
Marker = tuple[str, str]


class MarkedText:
    """The test file with its markers. Nothing else is added, and nothing is changed.

    Only the end of the files shows which levels both annotate, so the text waits in a temporary file.
    """

    def __init__(self, stream_format: Format) -> None:
        self._format = stream_format
        # For each passage: stretches of its text, each with the markers that follow it.
        self._passages = Spool[list[tuple[str, list[Marker]]]]()

    def add(self, comparison: Comparison) -> None:
        cohorts = comparison.test.cohorts
        texts = [cohort.text for cohort in cohorts]
        stretches, rest, done = [], comparison.test.preamble, 0
        for index, markers in sorted(_markers(comparison).items()):
            end = _end_of_tags(cohorts[index], self._format)
            stretches.append(("".join([rest, *texts[done:index], texts[index][:end]]), markers))
            rest, done = texts[index][end:], index + 1
        self._passages.append([*stretches, ("".join([rest, *texts[done:]]), [])])

    def read(self, levels: Collection[Level]) -> Iterator[str]:
        """Yield the text of each passage, with the markers of alignment and those of `levels`."""
        letters = {_ALIGNMENT, *(LETTERS[level] for level in levels if level in LETTERS)}
        for stretches in self._passages:
            parts = []
            for text, markers in stretches:
                shown = " ".join([marker for letter, marker in markers if letter in letters])
                parts.append(f"{text}  {shown}" if shown else text)
            yield "".join(parts)


def _markers(comparison: Comparison) -> dict[int, list[Marker]]:
    """Make the markers of each test token that has any."""
    gold, test, links, _, verdicts = comparison
    markers = defaultdict(list)
    for link in links:
        if link.kind is not Kind.SAME:
            for index in (
                link.test if link.kind is Kind.EXTRA else [min(link.test.start, len(test.cohorts) - 1)]
            ):
                markers[index].append((_ALIGNMENT, _alignment_marker(link, gold, test)))
    for (i, j), verdict in verdicts.items():
        if verdict.errors and i is not None and j is not None:
            line = gold.lines[i]
            markers[j] += [(letter, f"*{letter}{line}({text})") for letter, text in _corrections(verdict)]
    return markers


@lru_cache(maxsize=1 << 12)
def _corrections(verdict: Verdict) -> list[tuple[str, str]]:
    levels = [level for level in verdict.errors if level in LETTERS]
    return [(LETTERS[level], _correction(level, verdict.judgements[level])) for level in levels]


def _correction(level: Level, judgement: Judgement) -> str:
    """Spell the gold answers. For functions and ambiguous answers, count the right and wrong ones first."""
    counts = judgement.tally
    right_and_wrong = f"{counts.right}/{counts.given - counts.right}:"
    if level is Level.FUNCTION:
        return right_and_wrong + " ".join(judgement.gold)
    return (right_and_wrong if counts.given > 1 else "") + " | ".join(judgement.gold)


def _alignment_marker(link: Link, gold: Passage, test: Passage) -> str:
    """Spell a difference in the tokens. If it spans several, add the lines where the files agree again."""
    kind = Kind.MISMATCH if link.kind is Kind.RETOKENIZED else link.kind
    marker = f"*{_ALIGNMENT}_{kind}{_line(gold, link.gold.start)}"
    if kind is Kind.EXTRA or max(len(link.gold), len(link.test)) == 1:
        return marker
    return f"{marker}({_line(gold, link.gold.stop)}/{_line(test, link.test.stop)})"


def _line(passage: Passage, index: int) -> int:
    return passage.lines[index] if index < len(passage.cohorts) else passage.lines[-2] + 1


def _end_of_tags(cohort: Cohort, stream_format: Format) -> int:
    """Find the end of a lexical unit, of a cohort's first reading, or of a token's line."""
    text, spans = cohort.text, cohort.unit.spans
    if stream_format is APERTIUM and (match := _END_OF_UNIT.match(text)):
        return match.end()
    head = text[: spans[0][1]] if stream_format is COHORTS and spans else text.partition("\n")[0]
    return len(head.rstrip(" \t\r"))
