"""Choose one example sentence for each dep-gram.

A sentence's id ranks it: first by how near it is to a good length, then by a hash of its text. The lowest
id wins, so the choice does not depend on the order of the corpus, on its blocks, or on merging.
"""

import unicodedata
from zlib import adler32, crc32

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from cgstream.tokens import fold
from harvest.arrays import Groups, Ints, to_mask
from harvest.folding import respell
from harvest.tokens import Tokens
from harvest.words import Words

_GOOD_LENGTH = 12  # tokens: enough context, and still one line
_HASH_BITS = 59
_PRIME = 2**27 - 39  # the largest that leaves room for a CRC-32


class Examples:
    """The sentences in which the pairs `deps[i]`, `heads[i]` occur. A sentence is its forms with spaces."""

    def __init__(self, words: Words, tokens: Tokens, deps: Ints, heads: Ints) -> None:
        starts = np.append(np.flatnonzero(tokens.is_first), len(tokens.word))
        sentence = tokens.sentence[deps]
        is_new = np.diff(sentence, prepend=-1) > 0
        wanted = sentence[is_new]
        self._texts = pa.array([], pa.string())
        if len(wanted):
            spellings, names = words.written.ids, words.written.names
            forms = respell(names, names, _spell).take(spellings[tokens.word])
            self._texts = pc.binary_join(pa.ListArray.from_arrays(starts, forms), " ").take(wanted)
        texts = self._texts.view(pa.binary()).to_pylist()
        # Two cheap checksums in place of one strong hash, which would take a twentieth of the harvest.
        high, low = (np.fromiter(map(checksum, texts), np.int64, len(texts)) for checksum in (crc32, adler32))
        hashes = (high << (_HASH_BITS - 32)) + low % _PRIME
        ranks = np.minimum(np.abs(np.diff(starts)[wanted] - _GOOD_LENGTH) // 4, 15)
        self._ids = (ranks << _HASH_BITS) + hashes
        self._pair_ids = self._ids[np.cumsum(is_new) - 1]
        self._places = ((deps - starts[sentence]) << 32) + heads - starts[sentence]

    def choose(self, pairs: Groups) -> dict[str, Ints]:
        """For each dep-gram, its best sentence and the positions of its two words there."""
        best = pairs.min(self._pair_ids)
        places = pairs.min(
            np.where(self._pair_ids == pairs.spread(best), self._places, np.iinfo(np.int64).max)
        )
        return {
            "example": best,
            "dep_at": (places >> 32).astype(np.int32),
            "head_at": places.astype(np.int32),
        }

    def table(self, chosen: Ints) -> pa.Table:
        """The text of the chosen sentences."""
        is_chosen = to_mask(pc.is_in(self._ids, value_set=pa.array(chosen)))
        ids, rows = np.unique(self._ids[is_chosen], return_index=True)
        return pa.table({"id": ids, "text": self._texts.take(np.flatnonzero(is_chosen)[rows])})


def _spell(form: str) -> str:
    """A form as it is shown: NFC, without VISL's `$`, and with no-break spaces inside."""
    shown = fold(form) if form.startswith("$") else unicodedata.normalize("NFC", form)
    return "\xa0".join(shown.split()) or "\xa0"
