"""The text that questions are drawn from. It may be long, so each distinct cohort is kept once."""

from array import array
from collections.abc import Iterable, Iterator
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from cgeval.alignment import spelling
from cgstream.commandline.console import warn_of_problems
from cgstream.errors import InputError
from cgstream.files.full_disk import temporary_folder
from cgstream.limits import HARD_LIMIT
from cgstream.programs.process import DEFAULT_TIMEOUT
from cgstream.reading import Document, Piece, check_readable, open_annotated, read_document, read_pieces
from cgstream.sentences import sentences
from cgstream.tagsets.tagset import Tagset
from cgstream.tokens import Problem, Token, Unit
from enrich.choice.lattice import Ints, expand_groups, numbered
from harvest.model.index import Index
from pipelines.review.readings import Option, options_of
from pipelines.training.base_model import check_fit
from pipelines.training.traces import traced

CONTEXT = 8  # words on each side, by which an answer knows its word

_SAME_CONTEXT = 5  # words on each side. Where these are the same, a second answer would teach nothing new.
_HASH_FACTOR = 0x5851F42D4C957F2D  # any large odd number
_CACHED_UNITS = 1 << 16
_FIT_SAMPLE = 1000  # cohorts


class Pool:
    """Tokens by their *place* in the text. For `the saw . the end`, in two sentences:

    cohorts    [the saw . end]   the distinct tokens
    cohort     [0 1 2 0 3]       for each place, its number among those
    form       [0 1 2 0 3]       and that of its spelling, in `forms`
    rivals     [0 1 2 0 3]       and that of its set of tag strings
    starts     [0 3 5]           where each sentence starts, and the last one ends
    ambiguous  [1]               the places with rival readings
    """

    def __init__(self, name: str, units: Iterable[Unit], tagset: Tagset) -> None:
        self.name, self.tagset = name, tagset
        known: dict[object, int] = {}
        self.cohorts: list[Token] = []
        numbers, starts = array("q"), [0]
        for sentence in sentences(units, HARD_LIMIT):
            for token in sentence:
                numbers.append(known.setdefault((token.form, token.readings, token.removed), len(known)))
                if len(known) > len(self.cohorts):
                    self.cohorts.append(token)
            starts.append(len(numbers))
        self.cohort, self.starts = np.array(numbers, np.int64), np.array(starts)
        spellings, forms = numbered(spelling(token.form) for token in self.cohorts)
        self.forms = {text: number for number, text in enumerate(spellings)}
        self.form: Ints = forms[self.cohort]
        offers = [
            tuple(sorted(each.key.tags for each in options_of(token, tagset))) for token in self.cohorts
        ]
        self.rivals: Ints = numbered(offers)[1][self.cohort]
        self.ambiguous = np.flatnonzero(np.array([len(tags) > 1 for tags in offers], bool)[self.cohort])

    def __getstate__(self) -> dict[str, Any]:
        """Pickle the tagset as its definition, since it holds caches."""
        return vars(self) | {"tagset": self.tagset.definition}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, tagset=Tagset(state["tagset"]))

    def __len__(self) -> int:
        return len(self.cohort)

    @cached_property
    def is_trace(self) -> bool:
        """Whether a grammar's verdicts show in it."""
        return any(token.removed for token in self.cohorts)

    def contexts_at(self, places: Ints) -> Ints:
        """Hash each word with its neighbours in the sentence, so that equal contexts get equal numbers."""
        sentence = self.sentences_at(places)
        starts, ends = self.starts[sentence], self.starts[sentence + 1]
        hashes = np.zeros(len(places), np.int64)
        for offset in range(-_SAME_CONTEXT, _SAME_CONTEXT + 1):
            is_inside = (starts <= places + offset) & (places + offset < ends)
            forms = np.where(is_inside, self.form[(places + offset) * is_inside], -1)
            hashes = (hashes + forms) * _HASH_FACTOR
        return hashes

    def tokens(self, start: int, end: int) -> list[Token]:
        """List the tokens from one place up to another."""
        return [self.cohorts[number] for number in self.cohort[start:end].tolist()]

    def options(self, place: int) -> list[Option]:
        """List the readings that can be chosen for a word."""
        return options_of(self.cohorts[self.cohort[place]], self.tagset)

    def sentences_at(self, places: Ints) -> Ints:
        """Find the number of each place's sentence."""
        return np.searchsorted(self.starts, places, "right") - 1

    def sentences(self, numbers: Ints) -> list[list[Token]]:
        """List the tokens of each of these sentences."""
        return [self.tokens(self.starts[number], self.starts[number + 1]) for number in numbers]

    def places_in(self, numbers: Ints) -> Ints:
        """List the places of all tokens in these sentences."""
        owners, offsets = expand_groups(self.starts[numbers + 1] - self.starts[numbers])
        places: Ints = self.starts[numbers][owners] + offsets
        return places

    def bounds(self, place: int) -> tuple[int, int]:
        """Find where the sentence around a place starts and ends."""
        following = np.searchsorted(self.starts, place, "right")
        return int(self.starts[following - 1]), int(self.starts[following])

    def in_context(self, place: int) -> tuple[str, str, str]:
        """Spell the words before a word in its sentence, the word, and those after it."""
        start, end = self.bounds(place)
        cuts = max(start, place - CONTEXT), place, place + 1, min(end, place + 1 + CONTEXT)
        before, word, after = (
            " ".join(part for token in self.tokens(*cuts[at : at + 2]) for part in token.form.split())
            for at in range(3)
        )
        return before, word, after


def read_pool(
    path: Path,
    index: Index,
    grammar: Path | None = None,
    encoding: str | None = None,
    timeout: float = DEFAULT_TIMEOUT,
) -> Pool:
    """Read the analyser's output, and run the grammar on it.

    Args:
        path: Cohorts or an Apertium stream, which may be a trace.
        index: That of the model, whose tags the text must have.
        grammar: A CG-3 grammar, whose verdicts become evidence.
        encoding: That of the text and the grammar, if it is not Unicode.
        timeout: The seconds for which the grammar may be idle.
    """
    if grammar:
        document = read_document(path, encoding=encoding)
        problems = document.problems
        with temporary_folder() as scratch:
            name, stream_format, pieces = traced(document, grammar, scratch, encoding, timeout)
        pool = Pool(name, (piece.unit for piece in pieces), index.tagset)
    else:
        text, problems = open_annotated(path, encoding=encoding), []
        name, stream_format = text.name, text.format
        cached = stream_format._replace(parse=lru_cache(maxsize=_CACHED_UNITS)(stream_format.parse))
        pool = Pool(name, _noting(read_pieces(text.chunks, cached, name), problems), index.tagset)
        check_readable(name, text.format_name, len(pool), len(problems), problems)
    warn_of_problems(name, problems)
    sample = [Piece("", 0, Unit(token)) for token in pool.tokens(0, _FIT_SAMPLE)]
    check_fit(index, Document(name, stream_format, sample))
    if not len(pool.ambiguous):
        raise InputError("no cohort is ambiguous. Give the analyser's output, with all its readings.", name)
    return pool


def _noting(pieces: Iterable[Piece], problems: list[Problem]) -> Iterator[Unit]:
    for piece in pieces:
        problems += piece.unit.problems
        yield piece.unit
