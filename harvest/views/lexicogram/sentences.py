"""Example sentences in their own spacing, cut down to the words around a dep-gram."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from typing import Literal, NamedTuple

from harvest.model.queries import Model
from harvest.model.schema import NO_SPACE

Mark = Literal["lemma", "collocate", None]

CONTEXT = 12  # forms on each side: most sentences stay whole
_GAP = "…"
_MAX_FORM = 60  # characters

_SENTENCES = "SELECT id, text, written FROM lexicogram.sentences WHERE id IN (SELECT unnest($ids))"
_SEPARATOR = re.compile(f"([ {NO_SPACE}])")
# What a tokeniser has most likely cut off the word before it, and off the word after it.
_ENCLITIC = re.compile(r"[.,;:!?…%،؛؟।。，]+|(?i:n['’]t)|['’][^\W\d]{1,2}")
_PROCLITIC = re.compile(r"[¿¡]|[^\W\d]{1,2}['’]")
_MULTIWORD_JOINT = re.compile(r"(?<=[^\W\d])=(?=[^\W\d])")


class Part(NamedTuple):
    """A stretch of an example, and which word of the dep-gram it is, if any."""

    text: str
    mark: Mark = None


class Excerpt(NamedTuple):
    """Part of a sentence, and where in `forms` the two words of the dep-gram are."""

    forms: list[str]
    lemma_at: int
    collocate_at: int


class Sentence(NamedTuple):
    """For each token: its form, how it is written, and whether a space follows it.

    A token that has vanished into a contraction, as `o` does in `do`, is written as nothing.
    """

    forms: list[str]
    written: list[str]
    is_spaced: list[bool]

    @classmethod
    def parse(cls, text: str, written: str | None) -> "Sentence":
        """Read a row of a model's `examples`.

        Args:
            text: The forms, with spaces.
            written: The same in the corpus's spacing. Without it, the spacing is guessed from the signs.
        """
        forms = text.split(" ")
        pieces = _SEPARATOR.split(f"{written} ")
        if written is None or len(pieces) != 2 * len(forms) + 1:
            return cls(forms, [_MULTIWORD_JOINT.sub("\xa0", form) for form in forms], guess_spaces(forms))
        return cls(forms, list(_split_contractions(forms, pieces[:-1:2])), [p == " " for p in pieces[1::2]])

    def window(self, lemma_at: int, collocate_at: int) -> Excerpt:
        """The forms around two places. An ellipsis stands for each stretch left out."""
        kept = list(self._kept((lemma_at, collocate_at), CONTEXT))
        forms = [_GAP if at is None else _shortened(self.forms[at]) for at in kept]
        return Excerpt(forms, kept.index(lemma_at), kept.index(collocate_at))

    def parts(self, lemma_at: int, collocate_at: int, context: int = CONTEXT) -> list[Part]:
        """The same as running text, with `context` forms on each side of the two places."""
        marks: dict[int, Mark] = {self._host(lemma_at): "lemma", self._host(collocate_at): "collocate"}
        kept = list(self._kept(marks, context))
        parts: list[Part] = []
        for before, at in zip([None, *kept], kept, strict=False):
            if parts and (before is None or at is None or self.is_spaced[before]):
                parts.append(Part(" "))
            parts.append(Part(_GAP) if at is None else Part(_shortened(self.written[at]), marks.get(at)))
        runs = groupby((part for part in parts if part.text), lambda part: part.mark)
        return [Part("".join(part.text for part in run), mark) for mark, run in runs]

    def text(self, lemma_at: int, collocate_at: int, context: int = CONTEXT) -> str:
        """Those parts as one string."""
        return "".join(part.text for part in self.parts(lemma_at, collocate_at, context))

    def _host(self, at: int) -> int:
        return next((place for place in range(at, 0, -1) if self.written[place]), 0)

    def _kept(self, places: Iterable[int], context: int) -> Iterator[int | None]:
        """The places near these, and None for each stretch between."""
        near = {at + step for at in places for step in range(-context, context + 1)}
        for is_near, run in groupby(range(len(self.forms)), near.__contains__):
            yield from run if is_near else [None]


def read_sentences(model: Model, ids: Iterable[int]) -> dict[int, Sentence]:
    """Fetch examples by id. A model harvested with `--examples 0` has none.

    Args:
        model: A model with the tables of `harvest.views.lexicogram.contexts`.
        ids: Values of the column `example`.
    """
    return {
        number: Sentence.parse(*texts) for number, *texts in model.rows(_SENTENCES, {"ids": list({*ids})})
    }


def guess_spaces(forms: Sequence[str]) -> list[bool]:
    """Guess whether a space follows each form: none inside brackets and quotes, or before a comma or clitic.

    Args:
        forms: The wordforms of a sentence.
    """
    is_spaced, is_in_quotes = [True] * len(forms), False
    for at, form in enumerate(forms):
        category = unicodedata.category(form) if len(form) == 1 else ""
        if form == '"':
            category, is_in_quotes = "Pf" if is_in_quotes else "Pi", not is_in_quotes
        if category in ("Ps", "Pi") or _PROCLITIC.fullmatch(form):
            is_spaced[at] = False
        elif at and (category in ("Pe", "Pf") or _ENCLITIC.fullmatch(form)):
            is_spaced[at - 1] = False
    return is_spaced


def _split_contractions(forms: Sequence[str], written: Sequence[str]) -> Iterator[str]:
    """Give `Do` and `n't` their own letters of `Don't`, so that either can be marked."""
    starts = [at for at, word in enumerate(written) if word or not at]
    for start, end in zip(starts, [*starts[1:], len(forms)], strict=True):
        yield from (forms if "".join(forms[start:end]) == written[start] else written)[start:end]


def _shortened(form: str) -> str:
    return form if len(form) <= _MAX_FORM else form[:_MAX_FORM] + _GAP
