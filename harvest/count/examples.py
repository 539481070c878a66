"""Choose one example sentence for each dep-gram.

A sentence's id ranks it: first by how near it is to a good length, then by a hash of its text. The lowest
id wins, so the choice does not depend on the order of the corpus, on its blocks, or on merging.
"""

import unicodedata

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from xxhash import xxh3_64_intdigest

from cgstream.columnar.arrays import Groups, Ints, distinct, starts_of_runs
from cgstream.columnar.folding import respell
from cgstream.columnar.scanning import every, pieces, unpack
from cgstream.tokens import fold
from harvest.read.tokens import Tokens
from harvest.read.words import Words

_GOOD_LENGTH = 12  # tokens: enough context, and still one line
_HASH_BITS = 59


class Examples:
    """The sentences in which the pairs `deps[i]`, `heads[i]` occur. A sentence is its forms with spaces."""

    def __init__(self, words: Words, tokens: Tokens, deps: Ints, heads: Ints) -> None:
        starts = np.append(np.flatnonzero(tokens.is_first), len(tokens.word))
        sentence = tokens.sentence[deps]
        is_new = starts_of_runs(sentence)
        wanted = sentence.compress(is_new)
        self._texts = _sentences(words, tokens, starts, wanted)
        texts = self._texts.to_numpy(zero_copy_only=False)
        hashes = np.fromiter(map(xxh3_64_intdigest, texts), np.uint64, len(texts)) >> (64 - _HASH_BITS)
        ranks = np.minimum(np.abs(np.diff(starts)[wanted] - _GOOD_LENGTH) // 4, 15)
        self._ids = (ranks << _HASH_BITS) + hashes.astype(np.int64)
        self._sentence = np.cumsum(is_new) - 1
        start = starts.take(sentence)
        self._dep_at, self._head_at = deps - start, heads - start

    def choose(self, pairs: Groups) -> tuple[dict[str, Ints], pa.Table]:
        """For each dep-gram, its best sentence and where its two words are there; and those sentences."""
        ids = self._ids.take(self._sentence)
        columns = best_examples(pairs, ids, self._dep_at, self._head_at)
        chosen = distinct(self._sentence.compress(ids == pairs.spread(columns["example"])))
        texts = self._texts.take(chosen).view(pa.string())
        return columns, pa.table({"id": self._ids[chosen], "text": texts})


def best_examples(pairs: Groups, ids: Ints, dep_at: Ints, head_at: Ints) -> dict[str, Ints]:
    """For each group, the lowest of its rows' sentence ids, and the first places in that sentence."""
    best = pairs.min(ids)
    places = np.left_shift(dep_at, 32, dtype=np.int64) + head_at
    places = pairs.min(np.where(ids == pairs.spread(best), places, np.iinfo(np.int64).max))
    return {"example": best, "dep_at": (places >> 32).astype(np.int32), "head_at": places.astype(np.int32)}


def _sentences(words: Words, tokens: Tokens, starts: Ints, wanted: Ints) -> pa.Array:
    """The UTF-8 of the wanted sentences. The forms laid end to end, each with a space, hold them all."""
    if not len(wanted):
        return pa.array([], pa.binary())
    names = words.written.names
    forms = pc.binary_join_element_wise(respell(names, names, _spell), "", " ")
    data, bounds = unpack(forms.take(words.written.ids.take(tokens.word)))
    cuts = np.column_stack((bounds[starts[wanted]], bounds[starts[wanted + 1]] - 1))
    return every(pieces(data, cuts.ravel()), 0, 2)


def _spell(form: str) -> str:
    """A form as it is shown: NFC, without VISL's `$`, and with no-break spaces inside."""
    shown = fold(form) if form.startswith("$") else unicodedata.normalize("NFC", form)
    return "\xa0".join(shown.split()) or "\xa0"
