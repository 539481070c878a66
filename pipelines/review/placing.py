"""Find the word of each answer, in a text or an analysis that may have changed since."""

import warnings
from collections.abc import Mapping
from difflib import SequenceMatcher
from pathlib import Path
from typing import NamedTuple

import numpy as np

from cgeval.alignment import spelling
from cgeval.readings import ReadingKey
from cgstream.commandline.console import MAX_REPORTED, printable
from cgstream.tokens import Problem
from enrich.choice.lattice import Ints
from pipelines.review.answer_file import NONE, SKIP, Answer
from pipelines.review.pool import CONTEXT, Pool
from pipelines.review.readings import are_all_among, find_reading

_MIN_SIMILARITY = 0.6  # the share of the letters around a word that must be as they were
_MIN_LEAD = 0.05  # over the next best place, or it is not clear which is meant
_MIN_RUN = 3  # letters: any two texts share shorter runs
_COMPARED = 8  # places, of those whose neighbours are most alike

_Context = tuple[str, str]  # the letters on each side, from the word outward


class Placed(NamedTuple):
    """An answer, the place of its word, and the right reading, unless it was `none` or `skip`."""

    answer: Answer
    place: int
    right: ReadingKey | None


class _NotFoundError(Exception):
    """Why an answer does not apply to this text."""


class Placer:
    """Finds the words of answers in a pool, and remembers them, since a file is read again at each change."""

    def __init__(self, pool: Pool) -> None:
        self._pool = pool
        self._places: dict[tuple[str, str, str], int] = {}
        self._found: dict[Answer, Placed | str] = {}

    def remember(self, place: int) -> None:
        """Note a word that is being answered, so that its answer is not looked for."""
        self._places[self._pool.in_context(place)] = place

    def place_all(self, answers: Mapping[int, Answer]) -> tuple[list[Placed], list[Problem]]:
        """Return the answers that find their word and reading, and the line and reason of each other one."""
        placed, lost = [], []
        for line, answer in answers.items():
            if answer not in self._found:
                self._found[answer] = self._place(answer)
            if isinstance(found := self._found[answer], Placed):
                placed.append(found)
            else:
                lost.append(Problem(line, found))
        return placed, lost

    def _place(self, answer: Answer) -> Placed | str:
        try:
            place = self._places.get((answer.before, answer.word, answer.after))
            if place is None:
                place = _find_word(answer, self._pool)
            return Placed(answer, place, _find_right(answer, self._pool, place))
        except _NotFoundError as reason:
            return f"{answer.word!r} {reason}"


def place_answers(answers: Mapping[int, Answer], pool: Pool) -> tuple[list[Placed], list[Problem]]:
    """Return the answers that find their word and reading, and the line and reason of each other one.

    Args:
        answers: The answers by their lines.
        pool: The text.
    """
    return Placer(pool).place_all(answers)


def warn_of_lost(path: Path, lost: list[Problem]) -> None:
    """Report the answers that were not placed.

    Args:
        path: The file of answers.
        lost: What `place_answers` says of them.
    """
    for line, cause in lost[:MAX_REPORTED]:
        warnings.warn(printable(f"{path}:{line}: not used: {cause}."), stacklevel=2)
    if rest := lost[MAX_REPORTED:]:
        lines = ", ".join(str(line) for line, _ in rest)
        warnings.warn(f"{path}: nor are the answers on lines {lines}.", stacklevel=2)


def _find_right(answer: Answer, pool: Pool, place: int) -> ReadingKey | None:
    options = pool.options(place)
    if answer.choice == NONE and answer.rejected and not are_all_among(options, answer.rejected):
        raise _NotFoundError("has a new reading, which may be the right one")
    if answer.choice in (NONE, SKIP):
        return None
    if option := find_reading(answer.choice, answer.rejected, options):
        return option.key
    raise _NotFoundError(f"no longer has the reading {answer.choice}")


def _find_word(answer: Answer, pool: Pool) -> int:
    places = np.flatnonzero(pool.form == pool.forms.get(spelling(answer.word), -1))
    if not len(places):
        raise _NotFoundError(f"is not in {pool.name}")
    wanted = _context(answer.before, answer.after)
    contexts: dict[_Context, int] = {}
    for place in _likeliest(answer, pool, places):
        before, word, after = pool.in_context(place)
        if (before, word, after) == (answer.before, answer.word, answer.after):
            return place
        contexts.setdefault(_context(before, after), place)
    if wanted in contexts:
        return contexts[wanted]
    ranked = sorted(((_similarity(wanted, found), place) for found, place in contexts.items()), reverse=True)
    (best, place), (second, _) = [*ranked, (0, 0)][:2]
    if best < _MIN_SIMILARITY:
        raise _NotFoundError(f"is not in {pool.name} among the same words")
    if best - second < _MIN_LEAD:
        raise _NotFoundError(f"fits several places in {pool.name} equally well")
    return place


def _likeliest(answer: Answer, pool: Pool, places: Ints) -> list[int]:
    """Shortlist the places with most of the answer's neighbours. Nearer neighbours count for more."""
    distances = np.arange(1, CONTEXT + 1)
    sentence = pool.sentences_at(places)[:, None]
    scores = np.zeros(len(places))
    for side, text in ((-1, answer.before), (1, answer.after)):
        words = text.split()
        # A multiword is one token, with spaces in it.
        runs = (" ".join(words[at : at + size]) for at in range(len(words)) for size in range(1, 5))
        wanted = [pool.forms.get(spelling(run), -1) for run in runs]
        near = places[:, None] + side * distances
        is_inside = (near >= pool.starts[sentence]) & (near < pool.starts[sentence + 1])
        is_wanted = np.isin(pool.form[near * is_inside], wanted)
        scores += (np.where(is_wanted, 1, -0.5) * is_inside) @ (1 / np.sqrt(distances))
    order = np.argsort(-scores, kind="stable")
    # A sentence that the text repeats must not crowd out the others.
    around = pool.form[np.clip(places[order[:1000], None] + np.arange(-2, 3), 0, len(pool) - 1)]
    keys = np.column_stack((around, np.rint(scores[order[:1000]] * 1000)))
    firsts = np.sort(np.unique(keys, axis=0, return_index=True)[1])
    found: list[int] = places[order[firsts[:_COMPARED]]].tolist()
    return found


def _context(before: str, after: str) -> _Context:
    """Reduce a context to its letters, since another analyser may cut them into other tokens."""
    left, right = ("".join(map(spelling, text.split())) for text in (before, after))
    return left[::-1], right


def _similarity(wanted: _Context, found: _Context) -> float:
    """Score two contexts from 0 to 1. Unless one side starts alike, they are two uses of the word."""
    sides = list(zip(wanted, found, strict=True))
    if not any(ours[:_MIN_RUN] == theirs[:_MIN_RUN] for ours, theirs in sides):
        return 0
    runs = (
        run for side in sides for run in SequenceMatcher(None, *side, autojunk=False).get_matching_blocks()
    )
    return 2 * sum(run.size for run in runs if run.size >= _MIN_RUN) / len("".join((*wanted, *found)))
