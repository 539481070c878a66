"""A stretch of an annotated file, in which equal cohorts share one parse."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate

from cgeval.alignment import MARKUP, align, align_with_markup, partners
from cgeval.matching import Link
from cgstream.formats.notation import BLANK
from cgstream.sentences import ends_sentence, sentences
from cgstream.tokens import Token, Unit

_META_LINE = re.compile(r'^[ \t\ufeff]*((?:<(?!STREAMCMD)|#)\S*.*|"</?s>".*)', re.MULTILINE)


@dataclass(eq=False, slots=True)
class Cohort:
    """A token in any format, with its text up to the next token.

    One object stands for all occurrences of that text, so it is a cheap key for a cache, and has no line.
    """

    text: str
    unit: Unit
    token: Token
    spelling: str
    line_count: int


@dataclass
class Passage:
    """Consecutive cohorts from `line` on. At the start of a file, `preamble` is the text before them."""

    cohorts: list[Cohort]
    line: int
    preamble: str = ""

    @cached_property
    def tokens(self) -> list[Token]:
        return [cohort.token for cohort in self.cohorts]

    @cached_property
    def lines(self) -> list[int]:
        """The line on which each cohort starts, and last that on which the next passage does."""
        return list(accumulate([cohort.line_count for cohort in self.cohorts], initial=self.line))

    @cached_property
    def sentences(self) -> list[list[Token]]:
        return list(sentences([cohort.unit for cohort in self.cohorts]))

    def starts_sentence(self, index: int) -> bool:
        """Tell whether a sentence starts at a cohort other than the first."""
        last, this = self.cohorts[index - 1 : index + 1]
        return ends_sentence(last.token, last.unit.boundary, last.token.id, this.token.id)

    def split(self, index: int) -> tuple["Passage", "Passage"]:
        """Cut the passage before a cohort."""
        head = Passage(self.cohorts[:index], self.line, self.preamble)
        return head, Passage(self.cohorts[index:], head.lines[-1])

    def align(self, test: "Passage", *, meta: bool = False) -> list[Link]:
        """Link these tokens with those of `test`. With `meta`, sentence ids and other markup are a guide."""
        if meta:
            return align_with_markup(list(self._with_meta_lines()), list(test._with_meta_lines()))
        return align(
            [cohort.spelling for cohort in self.cohorts], [cohort.spelling for cohort in test.cohorts]
        )

    def partners(self, links: Iterable[Link]) -> list[Cohort | None]:
        """List for each gold token of `links` the cohort here that is the same word, or None."""
        return [None if index is None else self.cohorts[index] for index in partners(links)]

    def _with_meta_lines(self) -> Iterator[str]:
        yield from meta_lines(self.preamble)
        for cohort in self.cohorts:
            yield cohort.spelling
            yield from meta_lines(cohort.text.partition("\n")[2])


def meta_lines(text: str) -> list[str]:
    """Find the markup and comments in some lines, spelt as `align_with_markup` wants them."""
    return [MARKUP + line.strip(BLANK) + MARKUP for line in _META_LINE.findall(text)]
