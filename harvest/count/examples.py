"""Choose the example sentences of each dep-gram.

A sentence's id ranks it: first by how clear it looks, then by a hash of its text. The lowest id
wins, so the choice does not depend on the order of the corpus, on its blocks, or on merging.
"""

import unicodedata
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from xxhash import xxh3_64_intdigest

from cgstream.columnar.arrays import Groups, Ints, Labels, Mask, distinct, starts_of_runs, to_mask
from cgstream.columnar.folding import respell
from cgstream.columnar.scanning import every, pieces, unpack
from cgstream.tokens import as_written
from harvest.model.schema import NO_SPACE
from harvest.read.spacing import Spacing
from harvest.read.tokens import Tokens
from harvest.read.words import Words

_GOOD_LENGTH = 12  # tokens: enough context, and still one line
_HASH_BITS = 59
_WORST_RANK = 15
# A block cannot know how common a word is. These are mostly rare: long words, figures, acronyms, markup.
_HARD_WORD = r".{13}|\d|\p{Lu}{2}|[@/\\<>|*_]"
_MAX_HARD_WORDS = 3


class Sentences(NamedTuple):
    """The text of a block, with its spacing and each sentence's source where these are known."""

    words: Words
    tokens: Tokens
    spacing: Spacing | None
    sources: Labels | None


class Examples:
    """The sentences in which the pairs `deps[i]`, `heads[i]` occur.

    A sentence's `text` is its forms with spaces. Where the corpus records it, `written` has its own spacing.
    """

    def __init__(self, sentences: Sentences, deps: Ints, heads: Ints) -> None:
        words, tokens, spacing, sources = sentences
        starts = np.append(np.flatnonzero(tokens.is_first), len(tokens.word))
        sentence = tokens.sentence[deps]
        is_new = starts_of_runs(sentence)
        wanted = sentence.compress(is_new)
        forms = Labels(words.written.ids.take(tokens.word), _spelt(words.written.names))
        self._texts = _sentences(_followed_by(forms.names, " ").take(forms.ids), starts, wanted)
        self._written = _as_written(forms, spacing, starts, wanted)
        texts = self._texts.to_numpy(zero_copy_only=False)
        hashes = np.fromiter(map(xxh3_64_intdigest, texts), np.uint64, len(texts)) >> (64 - _HASH_BITS)
        self._sources = sources.at(wanted).strings() if sources else pa.nulls(len(wanted), pa.string())
        ranks = _ranks(forms, words.is_full_stop[tokens.word], starts, wanted)
        self._ids = (ranks << _HASH_BITS) + hashes.astype(np.int64)
        self._sentence = np.cumsum(is_new) - 1
        start = starts.take(sentence)
        self._dep_at, self._head_at = deps - start, heads - start

    def choose(
        self, keys: Mapping[str, Labels], pairs: Groups, limit: int
    ) -> tuple[dict[str, Ints], dict[str, pa.Table]]:
        """Give each dep-gram's best sentence and its two places there, and the tables that hold sentences.

        Args:
            keys: The dep-gram of each pair.
            pairs: The pairs grouped by those keys.
            limit: The most sentences to keep for a dep-gram. Up to 1, `concordance` stays empty.
        """
        ids = self._ids.take(self._sentence)
        columns = _best_examples(pairs, ids, self._dep_at, self._head_at)
        if limit > 1:
            lines, is_kept = self._first_lines(pairs, ids, limit)
        else:
            lines, is_kept = np.zeros(0, np.intp), (ids == pairs.spread(columns["example"])) & (limit > 0)
        places = {"dep_at": self._dep_at[lines], "head_at": self._head_at[lines]}
        concordance = {name: column.at(lines).column() for name, column in keys.items()}
        concordance |= {"example": ids[lines]} | {name: at.astype(np.int32) for name, at in places.items()}
        chosen = distinct(self._sentence.compress(is_kept))
        texts = {"text": self._texts, "written": self._written, "source": self._sources}
        examples = {name: column.take(chosen).view(pa.string()) for name, column in texts.items()}
        return columns, {
            "examples": pa.table({"id": self._ids[chosen]} | examples),
            "concordance": pa.table(concordance),
        }

    def _first_lines(self, pairs: Groups, ids: Ints, limit: int) -> tuple[Ints, Mask]:
        """Find the first pair in each of a dep-gram's best sentences, and mark all pairs in those."""
        group = pairs.spread(np.arange(len(pairs)))
        order = np.lexsort((self._head_at, self._dep_at, ids, group))
        is_new_group = starts_of_runs(group[order])
        is_new = is_new_group | starts_of_runs(ids[order])
        line = np.cumsum(is_new)
        is_within = line - np.maximum.accumulate(line * is_new_group) < limit
        is_kept = np.zeros(len(ids), bool)
        is_kept[order] = is_within
        return order[is_new & is_within], is_kept


def _ranks(forms: Labels, is_full_stop: Mask, starts: Ints, wanted: Ints) -> Ints:
    """Rank the wanted sentences from 0, the clearest: of a good length, whole, and without hard words."""
    if not len(wanted):
        return wanted
    firsts, ends = starts[wanted], starts[wanted + 1]
    is_hard = to_mask(pc.match_substring_regex(forms.names, _HARD_WORD))[forms.ids]
    hard_words = np.add.reduceat(is_hard, starts[:-1], dtype=np.int32)[wanted]
    starts_small = to_mask(pc.utf8_is_lower(pc.utf8_slice_codeunits(forms.at(firsts).strings(), 0, 1)))
    is_finished = is_full_stop[ends - 1] | is_full_stop[ends - 2]  # a quotation mark may follow
    rank = np.abs(ends - firsts - _GOOD_LENGTH) // 4 + np.minimum(hard_words, _MAX_HARD_WORDS)
    return np.asarray(np.minimum(rank + starts_small + 2 * ~is_finished, _WORST_RANK))


def _best_examples(pairs: Groups, ids: Ints, dep_at: Ints, head_at: Ints) -> dict[str, Ints]:
    """Find for each group the lowest of its rows' sentence ids, and the first places in that sentence."""
    best = pairs.min(ids)
    places = np.left_shift(dep_at, 32, dtype=np.int64) + head_at
    places = pairs.min(np.where(ids == pairs.spread(best), places, np.iinfo(np.int64).max))
    return {"example": best, "dep_at": (places >> 32).astype(np.int32), "head_at": places.astype(np.int32)}


def _as_written(forms: Labels, spacing: Spacing | None, starts: Ints, wanted: Ints) -> pa.Array:
    """Spell the wanted sentences in the corpus's own spacing, or as null where it has no record of that."""
    if spacing is None or not spacing.is_known[wanted].any():
        return pa.nulls(len(wanted), pa.binary())
    contractions = pc.if_else(pc.equal(spacing.spellings, ""), "", _spelt(spacing.spellings))
    names, ids = pa.concat_arrays([forms.names, contractions]), forms.ids.copy()
    ids[spacing.respelt] = len(forms.names) + np.arange(len(contractions))
    ended = pa.concat_arrays([_followed_by(names, " "), _followed_by(names, NO_SPACE)])
    sentences = _sentences(ended.take(ids + len(names) * spacing.is_glued), starts, wanted)
    return pc.if_else(spacing.is_known[wanted], sentences, None)


def _sentences(forms: pa.Array, starts: Ints, wanted: Ints) -> pa.Array:
    """Cut the wanted sentences, as UTF-8, out of the forms laid end to end, each with its gap."""
    if not len(wanted):
        return pa.array([], pa.binary())
    data, bounds = unpack(forms)
    cuts = np.column_stack((bounds[starts[wanted]], bounds[starts[wanted + 1]] - 1))
    return every(pieces(data, cuts.ravel()), 0, 2)


def _followed_by(forms: pa.Array, gap: str) -> pa.Array:
    return pc.binary_join_element_wise(forms, "", gap)


def _spelt(forms: pa.Array) -> pa.Array:
    return respell(forms, forms, _spell)


def _spell(form: str) -> str:
    """Spell a form as it is shown: in NFC, without VISL's `$`, and with no-break spaces inside."""
    return "\xa0".join(unicodedata.normalize("NFC", as_written(form)).split()) or "\xa0"
