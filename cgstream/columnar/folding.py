"""Respell whole columns of words, calling Python only for the few that Arrow cannot do."""

from collections.abc import Callable

import pyarrow as pa
import pyarrow.compute as pc

from cgstream.columnar.arrays import Labels, encode, to_mask
from cgstream.folding import Folding

# For text in these characters, folding only lowers the case, and Arrow does that just as Python does.
_SIMPLE_CHARACTERS = (
    "!-#%-~\u00a1-\u00ac\u00ae-\u012f\u0131-\u024f\u03ac-\u03ce\u0400-\u0482\u4e00-\u9fff\uac00-\ud7a3"
)


def fold_all(texts: pa.Array, folding: str) -> Labels:
    """Fold each text to its key, by the `Folding` of that name."""
    fold = Folding(folding).fold
    cased = pc.replace_substring(texts, "I", fold("I")) if folding == Folding.TURKIC else texts
    return encode(respell(texts, pc.utf8_lower(cased), fold))


def respell(texts: pa.Array, simple: pa.Array, spell: Callable[[str], str]) -> pa.Array:
    """Apply `spell` to each text. For one all in `_SIMPLE_CHARACTERS`, `simple` already has the result."""
    is_hard = ~to_mask(pc.ascii_is_alnum(texts))
    is_hard[is_hard] = to_mask(pc.match_substring_regex(texts.filter(is_hard), f"^$|[^{_SIMPLE_CHARACTERS}]"))
    hard = pa.array(map(spell, texts.filter(is_hard).to_pylist()), pa.string())
    return pc.replace_with_mask(simple, is_hard, hard)
