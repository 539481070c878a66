"""Fold a wordform or lemma to its key: the one spelling under which it is counted and looked up."""

import unicodedata
from collections.abc import Iterable
from enum import StrEnum

from cgstream.tokens import as_written

_APOSTROPHES = "‘’"
# The soft hyphen, the zero-width space, both word joiners, and the marks of writing direction.
# The zero-width joiner and non-joiner stay, since Persian and Sinhala spell with them.
_INVISIBLE = (
    "\u00ad\u200b\u2060\ufeff\u061c\u200e\u200f\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069"
)
_VARIANTS = str.maketrans(_APOSTROPHES, "'" * len(_APOSTROPHES), _INVISIBLE)

_DOTLESS_I = "\u0131"
_DOTTED_I = "i\u0307"  # what `str.lower` makes of İ
# The letter is about 5% of Turkish text, so a word in four has it. Other languages have it only in names.
_TURKIC_SHARE = 0.05


class Folding(StrEnum):
    """A set of rules for making keys. A model records the one that it was made with.

    All of them give NFC, lower case and single spaces, since CG-3 turns a run of whitespace into one space.
    All drop VISL's `$` before punctuation, so that `$,` and `,` are one word.
    """

    LEGACY = "legacy"  # no more than that: the rules of model format 1
    STANDARD = "standard"  # also straightens curly apostrophes and drops invisible characters
    TURKIC = "turkic"  # as STANDARD, but I is the capital of the dotless i, and İ that of i

    def fold(self, text: str) -> str:
        """Return the key of a wordform or lemma. A key made by `LEGACY` can be folded again by the others."""
        if self == "turkic":
            text = unicodedata.normalize("NFC", text).replace("I", _DOTLESS_I)
            text = text.lower().replace(_DOTTED_I, "i")
        if text.isalnum():
            return text.lower() if text.isascii() else unicodedata.normalize("NFC", text.lower())
        if self != "legacy":
            text = text.translate(_VARIANTS)
        return unicodedata.normalize("NFC", " ".join(as_written(text).lower().split())) or " "


fold = Folding.STANDARD.fold  # for comparing words where no model has a say


def detect_folding(words: Iterable[str]) -> Folding:
    """Choose the folding for a new model: Turkic if the dotless i is a common letter in its text.

    Args:
        words: A sample of the text's wordforms and lemmas. Those with a capital may be foreign names,
            and have no say.
    """
    common = {word for word in words if word.islower()}
    is_turkic = sum(_DOTLESS_I in word for word in common) > _TURKIC_SHARE * len(common)
    return Folding.TURKIC if is_turkic else Folding.STANDARD
