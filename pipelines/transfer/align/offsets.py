"""Align an analyser's cohorts with a corpus's words, by where each stands in the text.

Offsets count the characters of the text without its spaces, so neither side's spacing matters.
"""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from cgstream.columnar.arrays import NONE, Ints, Labels, Mask, starts_of_runs
from cgstream.tokens import is_punctuation
from pipelines.transfer.columns import join_all, map_names, match_names, text_lengths

_INVISIBLE = re.compile(r"[\s\x00-\x1f\xad\u200b-\u200f\u2060\ufeff]+")
_LOOK_ALIKES = str.maketrans("’‘`´ʼ“”„–—", "'''''\"\"\"--")
_SEARCHED = 200  # characters in which a lost place is looked for, and as many again after each miss
_CONFIRMING = 3  # cohorts in a row that show the place to be found


class Links(NamedTuple):
    """The words that each cohort spells. For the words `of course e-mail`:

    cohorts     [of course  e  -  mail]
    first_word  [0          2  2  2]
    words       [2          1  1  1]     how many
    is_piece    [0          1  1  1]     whether it is one of several cohorts that spell the same words

    A cohort that could not be aligned spells 0 words. Its `first_word` still says where it belongs.
    """

    first_word: Ints
    words: Ints
    is_piece: Mask

    def at(self, rows: Ints) -> "Links":
        return Links(self.first_word[rows], self.words[rows], self.is_piece[rows])


def align(text: Labels, sentence: Ints, forms: Labels) -> tuple[Ints, Links]:
    """Link cohorts to words. A cohort that takes a part of a word along with more gets none.

    Args:
        text: What each word has in the text, which is nothing for the later words of a contraction.
        sentence: The number of each word's sentence.
        forms: The wordform of each cohort.

    Returns:
        The cohorts that belong to the text, and their links. Punctuation that the analyser has added, such
        as the full stop of apertium-destxt, does not belong.
    """
    squeezed = map_names(text, _squeeze)
    starts, ends = _spans(forms, squeezed)
    missed = np.flatnonzero(starts == NONE)
    rows = np.delete(np.arange(len(starts)), missed[match_names(forms.at(missed), is_punctuation)])
    starts, ends = starts[rows], ends[rows]

    # A stretch is a word, or all the words of a respelt contraction.
    first_words = np.append(np.flatnonzero(text.is_filled()), len(sentence))
    bounds = np.append(0, np.cumsum(text_lengths(squeezed)))[first_words]
    first = np.searchsorted(bounds[:-1], np.maximum.accumulate(starts).clip(0), "right") - 1
    last = np.searchsorted(bounds[:-1], (ends - 1).clip(0), "right") - 1
    first_word, end_word = first_words[first], first_words[last + 1]
    is_found = (starts != NONE) & (sentence[first_word] == sentence[end_word - 1])
    is_whole = is_found & (starts == bounds[first]) & (ends == bounds[last + 1])
    is_piece = is_found & ~is_whole & (first == last)
    links = Links(first_word, np.where(is_whole | is_piece, end_word - first_word, 0), is_piece)
    return rows, _pair_pieces(links)


def match_forms(offered: Labels, left: Labels) -> Ints:
    """Find each offered cohort among those that a grammar has left. One that is not there gets NONE."""
    if offered.strings().equals(left.strings()):
        return np.arange(len(offered.ids))
    squeezed = map_names(left, _squeeze)
    starts, ends = _spans(offered, squeezed)
    bounds = np.append(0, np.cumsum(text_lengths(squeezed)))
    partners = np.searchsorted(bounds, starts, "right") - 1
    is_same = (starts == bounds[partners]) & (ends == np.append(bounds, NONE)[partners + 1])
    return np.where(is_same, partners, NONE)


def _pair_pieces(links: Links) -> Links:
    """Give a word to each piece where both sides cut a contraction, but spell its parts differently."""
    pieces = np.flatnonzero(links.is_piece)
    is_new = starts_of_runs(links.first_word[pieces])
    group = np.cumsum(is_new) - 1
    is_paired = (np.bincount(group)[group] == links.words[pieces]) & (links.words[pieces] > 1)
    places = np.arange(len(pieces)) - np.flatnonzero(is_new)[group]
    paired = pieces[is_paired]
    links.first_word[paired] += places[is_paired]
    links.words[paired], links.is_piece[paired] = 1, False
    return links


def _squeeze(text: str) -> str:
    """Drop the differences that an analyser may bring in: spaces, case, the encoding of accents, quotes."""
    if text.isascii() and text.isalnum():
        return text.lower()
    return unicodedata.normalize("NFD", _INVISIBLE.sub("", text).casefold().translate(_LOOK_ALIKES))


def _spans(forms: Labels, squeezed_text: Labels) -> tuple[Ints, Ints]:
    """Find where each form starts and ends in a text. One that is not there starts at NONE."""
    squeezed = map_names(forms, _squeeze)
    listed = np.array(squeezed.names.to_pylist(), object)[squeezed.ids].tolist()
    starts = np.fromiter(_locate(listed, join_all(squeezed_text.strings())), np.int64, len(listed))
    return starts, starts + text_lengths(squeezed)


def _locate(forms: Sequence[str], text: str) -> Iterator[int]:
    """Yield where each form starts. An analyser may pass over some text, or change or add a form.

    Each place depends on the last, so this is a loop. It costs a few percent of a transfer's time.
    """
    at = misses = 0
    for index, form in enumerate(forms):
        start = at if text.startswith(form, at) else _after_signs(form, text, at)
        if start < 0 and not is_punctuation(form):
            run = "".join(forms[index : index + _CONFIRMING])
            start = text.find(run, at, at + len(run) + _SEARCHED * min(misses + 1, _SEARCHED))
        if start < 0 or not form:
            misses += 1
            yield NONE
        else:
            at, misses = start + len(form), 0
            yield start


def _after_signs(form: str, text: str, at: int) -> int:
    """Find where the form starts, if only signs stand before it. lt-proc makes no unit of a sign it lacks."""
    while at < len(text) and not text.startswith(form, at):
        if text[at].isalnum():
            return NONE
        at += 1
    return at if at < len(text) else NONE
