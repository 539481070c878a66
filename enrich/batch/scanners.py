"""Find the units and their words in an array of bytes, for each format that may come in long runs."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from cgstream.columnar.arrays import Ints
from cgstream.columnar.scanning import Bytes, find, find_next, has
from cgstream.columnar.units import cohort_starts, lexical_unit_starts
from enrich.tags.syntax.lexical_units import WORD
from enrich.tags.syntax.lines import FORM, LEMMA, LEMMA_END


class Scanner(NamedTuple):
    """The array code for one format.

    Attributes:
        find_units: Gives the start of each unit, from the bytes and the starts of their lines.
        plain_unit: A regular expression for a unit whose words `find_words` can find by their delimiters.
        find_words: Gives the start and end of each wordform and lemma in plain units.
    """

    find_units: Callable[[Bytes, Ints], Ints]
    plain_unit: str
    find_words: Callable[[Bytes], Ints]


def _cohorts(data: Bytes, lines: Ints) -> Ints:
    return np.append(lines[:-1][cohort_starts(data, lines[:-1])], lines[-1])


def _words_of_cohorts(data: Bytes) -> Ints:
    cuts: Ints = find(data, '"').reshape(-1, 2) + np.array([1, 0])
    is_form = has(data, cuts[:, 0], "<")
    cuts[:, 0] += is_form | has(data, cuts[:, 0], "*")
    cuts[:, 1] -= is_form
    return cuts


def _words_of_lexical_units(data: Bytes) -> Ints:
    starts = find(data, "^/") + 1
    for mark in "¬*":
        starts += len(mark.encode()) * has(data, starts, mark)
    return np.column_stack((starts, find_next(data, starts, "/<$")))


SCANNERS = {
    # In a plain cohort, all quotes are around words.
    "cohorts": Scanner(_cohorts, f'^{FORM}(?:{LEMMA}{LEMMA_END}[^"]*)+$', _words_of_cohorts),
    # In a plain lexical unit, each caret and slash stands before a word.
    "apertium": Scanner(
        lambda data, _lines: lexical_unit_starts(data),
        rf"^\^{WORD}(?:/¬?\*?{WORD}(?:<[^\\^$/]*)?)+\$[^/^]*$",
        _words_of_lexical_units,
    ),
}
