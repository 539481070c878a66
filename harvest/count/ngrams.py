"""Count which tag strings stand next to each other, and next to short words."""

from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from cgstream.columnar.arrays import Groups, Ints, Labels, Mask, Ragged, labels_of, repeated, stack, used
from cgstream.tagsets.tagset import WordClass
from harvest.model.schema import EDGE, SHORT_FORM, UNKNOWN, punctuation_tag
from harvest.model.settings import PARTS_PER_TOKEN, Counting
from harvest.read.tokens import Tokens
from harvest.read.words import Words


class _Candidates(NamedTuple):
    """What each word may be in a chain of tags; one more word stands for the edge of a sentence.

    A candidate is a reading, or a stand-in for a word that has none. `form` is empty unless it is short.
    """

    of_word: Ragged
    form: Labels
    tags: Labels
    parts: Ints
    is_stand_in: Mask


def count_ngrams(words: Words, tokens: Tokens, counting: Counting) -> pa.Table:
    """Count the table `ngrams`. A pair counts the product of the shares of its two readings."""
    candidates = _candidates(words)
    left_words, right_words, uses = _neighbours(candidates, tokens)
    pairs, singles = candidates.of_word.expand(right_words)
    kept, left = candidates.of_word.expand(left_words[pairs])
    right, single_uses = singles[kept], uses[pairs]
    pair_uses = single_uses[kept]

    def count(side: str, own: Ints, other: Ints | None, uses: Ints) -> pa.Table:
        groups = Groups(
            {
                "form": candidates.form.at(own),
                "tags": candidates.tags.at(own),
                "side": repeated(side, len(own)),
                "neighbour": repeated("", len(own)) if other is None else candidates.tags.at(other),
            }
        )
        if not counting.is_fractional:
            return groups.table(count=groups.sum(uses))
        product = candidates.parts[own] * (PARTS_PER_TOKEN if other is None else candidates.parts[other])
        return groups.table(
            count=groups.sum(uses * np.maximum(1, (product + PARTS_PER_TOKEN // 2) // PARTS_PER_TOKEN))
            / PARTS_PER_TOKEN
        )

    short = np.flatnonzero(candidates.form.is_filled()[right])
    stand_ins = np.flatnonzero(candidates.is_stand_in[singles])  # `forms` counts the readings
    return pa.concat_tables(
        (
            count("after", left, right, pair_uses),
            count("before", right[short], left[short], pair_uses[short]),
            count("alone", singles[stand_ins], None, single_uses[stand_ins]),
        )
    )


def _neighbours(candidates: _Candidates, tokens: Tokens) -> tuple[Ints, Ints, Ints]:
    """Find the distinct pairs of neighbouring words, and count the uses of each.

    Words whose only candidate is the same count as one of them, which leaves few pairs.
    """
    starts = candidates.of_word.starts
    simple = np.flatnonzero(np.diff(starts) == 1)
    kinds = Groups({"form": candidates.form.at(starts[simple]), "tags": candidates.tags.at(starts[simple])})
    alike = np.arange(len(starts) - 1)
    alike[simple] = simple[kinds.spread(kinds.members())]

    word, edge, width = alike.take(tokens.word), alike[-1], len(alike)
    left = np.roll(word, 1)
    left[np.flatnonzero(tokens.is_first)] = edge
    lasts = word.compress(np.roll(tokens.is_first, -1) & tokens.is_owned)
    codes = np.append((left * width + word).compress(tokens.is_owned), lasts * width + edge)
    codes, uses = np.unique(codes, return_counts=True)
    return codes // width, codes % width, uses


def _candidates(words: Words) -> _Candidates:
    untagged = np.flatnonzero(words.is_token & ~words.is_certain & ~words.is_ambiguous)
    is_sign = words.word_class[untagged] == WordClass.PUNCTUATION
    signs = used(words.form.at(untagged[is_sign]))
    stand_ins = labels_of([UNKNOWN] * len(untagged) + [EDGE]).replace(
        np.flatnonzero(is_sign), labels_of(map(punctuation_tag, signs.names.to_pylist())).at(signs.ids)
    )
    owners = np.concatenate((words.reading_word, untagged, [len(words.is_token)]))
    order = np.argsort(owners, kind="stable")
    is_long = pc.utf8_length(words.form.names).to_numpy() > SHORT_FORM
    form = words.form.at(np.append(words.reading_word, np.zeros(len(stand_ins.ids), np.int64)))
    is_stand_in = np.arange(len(owners)) >= len(words.reading_word)
    return _Candidates(
        Ragged.of_lengths(np.bincount(owners)),
        form.fill(np.flatnonzero(is_long[form.ids] | is_stand_in), "").at(order),
        stack([words.reading_tags, stand_ins]).at(order),
        np.append(words.reading_parts, np.full(len(stand_ins.ids), PARTS_PER_TOKEN))[order],
        is_stand_in[order],
    )
