"""Respell whole columns of words, calling Python only for the few that Arrow cannot do."""

from collections.abc import Callable

import pyarrow as pa
import pyarrow.compute as pc

from cgstream.columnar.arrays import Labels, encode, to_mask
from cgstream.tokens import fold

# For text in these characters, `fold` only lowers the case, and Arrow does that just as Python does.
_SIMPLE_CHARACTERS = "!-#%-~\u00a1-\u012f\u0131-\u024f\u03ac-\u03ce\u0400-\u0482\u4e00-\u9fff\uac00-\ud7a3"


def fold_all(texts: pa.Array) -> Labels:
    """`cgstream.tokens.fold` for each text."""
    return encode(respell(texts, pc.utf8_lower(texts), fold))


def respell(texts: pa.Array, simple: pa.Array, spell: Callable[[str], str]) -> pa.Array:
    """`spell` for each text, given what it makes of those in `_SIMPLE_CHARACTERS`."""
    is_hard = ~to_mask(pc.ascii_is_alnum(texts))
    is_hard[is_hard] = to_mask(pc.match_substring_regex(texts.filter(is_hard), f"^$|[^{_SIMPLE_CHARACTERS}]"))
    hard = pa.array(map(spell, texts.filter(is_hard).to_pylist()), pa.string())
    return pc.replace_with_mask(simple, is_hard, hard)
