"""Rebuild the text that a corpus's words were cut from, for the analyser to read."""

import re
from collections.abc import Sequence
from functools import partial
from itertools import accumulate
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from cgstream.columnar.arrays import Ints, Labels, Mask, encode, starts_of_runs, to_mask, used
from cgstream.formats.registry import CONLLU, FORMATS, VISL
from cgstream.tokens import is_punctuation
from harvest.read.blocks import LoadedSegment
from harvest.read.spacing import Spacing, read_spacing
from harvest.read.tokens import Tokens
from harvest.read.words import Words
from pipelines.blocks.passages import Passage
from pipelines.transfer.align.comments import read_comments
from pipelines.transfer.columns import concatenate, join_all, join_runs, map_names, match_names, text_lengths

_JOINER = re.compile(r"(?<=[^\W_])_(?=[^\W_])")
_LEANS_LEFT = re.compile(r"[^\W\d]?['’][^\W\d]{1,2}|[.,;:!?)\]]+")
_LEANS_RIGHT = re.compile(r"[^\W\d]{1,2}['’]|[(\[]")
_GAPS = pa.array([" ", "", "\n"])


class Spelling(NamedTuple):
    """How each word is written. For `del rey.`, where the corpus has respelt the contraction:

    form      [de  el rey .]
    text      [del "" rey .]  the first word of such a contraction has all its text
    is_glued  [1   0  1   0]  whether the next word follows without a space
    """

    form: Labels
    text: Labels
    is_glued: Mask

    def lines(self, sentence: Ints) -> str:
        """Write the text with a line for each sentence, given the number of each word's sentence."""
        is_last = np.roll(starts_of_runs(sentence), -1)
        return join_all(concatenate(self.text.strings(), _GAPS.take(np.where(is_last, 2, self.is_glued))))


def spell_words(
    passages: Sequence[Passage],
    segments: Sequence[LoadedSegment],
    words: Words,
    tokens: Tokens,
    passage: Ints,
) -> Spelling:
    """Find how the tokens were written: as the corpus records it, or else by a guess.

    Args:
        passages: The block's text.
        segments: The same as bytes.
        words: What `read_tokens` has made of the segments.
        tokens: Likewise.
        passage: The index of each token's passage.
    """
    its_format = FORMATS[passages[0].format_name]
    form = map_names(
        used(words.written.at(tokens.word)), partial(_without_notation, is_visl=its_format is VISL)
    )
    spacing = read_spacing(segments, its_format.name, tokens) if its_format is CONLLU else None
    if spacing is None:
        return Spelling(form, form, _guess_glue(form))
    # Converted text that is silent about spaces has lost them. A treebank is silent when each word has one.
    is_treebank = np.array([each.format_name == CONLLU.name for each in passages])
    has_spacing = is_treebank | (np.bincount(passage, spacing.is_glued, len(passages)) > 0)
    is_glued = np.where(has_spacing[passage], spacing.is_glued, _guess_glue(form))
    text = _with_contractions(form, spacing, tokens.is_first)
    return _with_stated_spaces(Spelling(form, text, is_glued), segments, tokens)


def _without_notation(form: str, *, is_visl: bool) -> str:
    """Undo the corpus's notation in a wordform: VISL's `$.` and `ice=cream`, and `ad_hoc`."""
    if form.isalnum():
        return form
    if is_punctuation(form):
        return form.removeprefix("$") or form
    return _JOINER.sub(" ", form.replace("=", " ") if is_visl else form)


def _guess_glue(form: Labels) -> Mask:
    """Put a space between words, except where a tokeniser is likely to have cut: `do n't`, `l' eau`."""
    leans_left = match_names(form, _LEANS_LEFT.fullmatch)
    return match_names(form, _LEANS_RIGHT.fullmatch) | np.roll(leans_left, -1)


def _with_contractions(form: Labels, spacing: Spacing, starts_sentence: Mask) -> Labels:
    """Put each contraction in the place of its words, unless these spell it, as `do` and `n't` do."""
    text = form.replace(spacing.respelt, encode(spacing.spellings))
    starts = np.flatnonzero(text.is_filled() | starts_sentence)
    sizes = np.diff(starts, append=len(form.ids))
    is_respelt = to_mask(pc.not_equal(join_runs(form.strings(), sizes), text.at(starts).strings()))
    rows = np.flatnonzero(np.repeat(is_respelt & text.is_filled()[starts], sizes))
    return form.replace(rows, used(text.at(rows)))


def _with_stated_spaces(spelling: Spelling, segments: Sequence[LoadedSegment], tokens: Tokens) -> Spelling:
    """Take the spaces from a `# text` that has the same words, since a treebank may leave out SpaceAfter."""
    stated = read_comments("text", segments, tokens)
    if not stated:
        return spelling
    # Places count the characters of the block without its spaces.
    lengths = text_lengths(map_names(spelling.text, lambda text: "".join(text.split())))
    ends = np.cumsum(lengths)
    starts = (ends - lengths)[tokens.is_first].tolist()
    lines = spelling.lines(tokens.sentence).split("\n")
    is_restated = np.zeros(len(starts), bool)
    spaces: list[int] = []
    for number, text in stated.items():
        if text != lines[number] and "".join(text.split()) == "".join(lines[number].split()):
            is_restated[number] = True
            spaces += accumulate(map(len, text.split()), initial=starts[number])
    is_spaced = np.isin(ends, spaces) & (np.roll(lengths, -1) > 0)
    return spelling._replace(is_glued=np.where(is_restated[tokens.sentence], ~is_spaced, spelling.is_glued))
