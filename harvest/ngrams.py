"""Count which tag strings stand next to each other, and next to short words."""

from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from cgstream.tagset import WordClass
from harvest.arrays import Groups, Ints, Labels, Mask, Ragged, labels_of, repeated, stack, used
from harvest.settings import PARTS, Counting
from harvest.tables import EDGE, SHORT_FORM, UNKNOWN, punctuation_tag
from harvest.tokens import Tokens
from harvest.words import Words


class _States(NamedTuple):
    """What each word may be in a chain of tags; one more word stands for the edge of a sentence.

    A state is a reading, or a stand-in for a word that has none. `form` is empty unless it is short.
    """

    of_word: Ragged
    form: Labels
    tags: Labels
    parts: Ints
    is_stand_in: Mask


def count_ngrams(words: Words, tokens: Tokens, counting: Counting) -> pa.Table:
    """The table `ngrams`. A pair counts the product of the shares of its two readings."""
    states, edge = _states(words), len(words.is_token)
    owned = np.flatnonzero(tokens.is_owned)
    word = tokens.word[owned]
    lasts = word[np.append(tokens.is_first, True)[owned + 1]]
    left_words = np.concatenate((np.where(tokens.is_first[owned], edge, tokens.word[owned - 1]), lasts))
    right_words = np.concatenate((word, np.full(len(lasts), edge, word.dtype)))
    pairs, singles = states.of_word.expand(right_words)
    kept, left = states.of_word.expand(left_words[pairs])
    right = singles[kept]

    kinds = Groups({"form": states.form, "tags": states.tags})
    kind, keys, names = kinds.spread(np.arange(len(kinds))), kinds.table(), states.tags.names

    def count(side: str, own: Ints, other: Ints | None) -> pa.Table:
        codes = kind[own] * len(names) + (0 if other is None else states.tags.ids[other])
        if counting.is_fractional:
            product = states.parts[own] * (PARTS if other is None else states.parts[other])
            codes, groups = np.unique(codes, return_inverse=True)
            counts: Any = np.bincount(groups, np.maximum(1, (product + PARTS // 2) // PARTS)) / PARTS
        else:
            codes, counts = np.unique(codes, return_counts=True)
        neighbours = repeated("", len(codes)) if other is None else Labels(codes % len(names), names)
        table = keys.take(codes // len(names)).append_column("neighbour", neighbours.strings())
        return table.append_column("side", repeated(side, len(codes)).strings()).append_column(
            "count", [counts]
        )

    is_short = states.form.is_filled()[right]
    return pa.concat_tables(
        (
            count("after", left, right),
            count("before", right[is_short], left[is_short]),
            count("alone", singles[states.is_stand_in[singles]], None),  # `forms` counts the readings
        )
    )


def _states(words: Words) -> _States:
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
    return _States(
        Ragged.of_lengths(np.bincount(owners)),
        form.fill(np.flatnonzero(is_long[form.ids] | is_stand_in), "").at(order),
        stack([words.reading_tags, stand_ins]).at(order),
        np.append(words.reading_parts, np.full(len(stand_ins.ids), PARTS))[order],
        is_stand_in[order],
    )
