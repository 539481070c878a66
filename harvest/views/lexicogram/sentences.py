"""Spell an example sentence in its own spacing, with the two words of a dep-gram marked."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from operator import itemgetter
from typing import Literal, NamedTuple

from harvest.model.schema import NO_SPACE

Mark = Literal["lemma", "collocate", None]

CONTEXT = 12  # forms on each side of the two words, where a sentence is too long for an entry
_MAX_WHOLE = 80  # forms of a sentence that an entry still shows whole
_GAP = "…"
_MAX_FORM = 60  # characters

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
        is_spaced = [separator == " " for separator in pieces[1::2]]
        if _is_tokenised(forms, is_spaced):
            is_spaced = [own and likely for own, likely in zip(is_spaced, guess_spaces(forms), strict=True)]
        return cls(forms, list(_split_contractions(forms, pieces[:-1:2])), is_spaced)

    @property
    def entry_context(self) -> int | None:
        """The `context` with which an entry shows this sentence."""
        return CONTEXT if len(self.forms) > _MAX_WHOLE else None

    def excerpt(self, lemma_at: int, collocate_at: int) -> Excerpt:
        """Return the forms that an entry shows. An ellipsis stands for each stretch left out."""
        kept = list(self._kept((lemma_at, collocate_at), self.entry_context))
        forms = [_GAP if at is None else _shortened(self.forms[at]) for at in kept]
        return Excerpt(forms, kept.index(lemma_at), kept.index(collocate_at))

    def parts(
        self, lemma_at: int, collocate_at: int, context: int | None, particle_at: int | None = None
    ) -> list[Part]:
        """Return the running text, cut at the two words.

        Args:
            lemma_at: The position of the lemma among the forms.
            collocate_at: The position of its collocate.
            context: How many forms to keep on each side of the two. None keeps the whole sentence.
            particle_at: The position of the lemma's particle, which is marked like the lemma.
        """
        marks: dict[int, Mark] = {self._host(lemma_at): "lemma", self._host(collocate_at): "collocate"}
        if particle_at is not None:
            marks.setdefault(self._host(particle_at), "lemma")
        words = self.written if context is None else [_shortened(word) for word in self.written]
        kept = list(self._kept(marks, context))
        pieces: list[tuple[str, Mark]] = []
        for before, at in zip([None, *kept], kept, strict=False):
            if pieces and (before is None or at is None or self.is_spaced[before]):
                pieces.append((" ", None))
            pieces.append((_GAP, None) if at is None else (words[at], marks.get(at)))
        runs = groupby((piece for piece in pieces if piece[0]), itemgetter(1))
        return [Part("".join(text for text, _ in run), mark) for mark, run in runs]

    def text(self, lemma_at: int, collocate_at: int, context: int | None) -> str:
        """Join the `parts` into one string."""
        return "".join(part.text for part in self.parts(lemma_at, collocate_at, context))

    def _host(self, at: int) -> int:
        """Find the token that holds this one's letters: itself, or the contraction that it is part of."""
        return next((place for place in range(at, 0, -1) if self.written[place]), 0)

    def _kept(self, places: Iterable[int], context: int | None) -> Iterator[int | None]:
        """Yield the positions near these, and None for each stretch between."""
        if context is None:
            yield from range(len(self.forms))
            return
        near = {at + step for at in places for step in range(-context, context + 1)}
        for is_near, run in groupby(range(len(self.forms)), near.__contains__):
            yield from run if is_near else [None]


def guess_spaces(forms: Sequence[str]) -> list[bool]:
    """Guess if a space follows each form: none inside brackets or quotes, or before a comma or clitic."""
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


def _is_tokenised(forms: Sequence[str], is_spaced: Sequence[bool]) -> bool:
    """Tell whether the corpus has a space before each comma and full stop, as no language's spelling has."""
    spaces = [is_spaced[at] for at, form in enumerate(forms[1:]) if form in (",", ".")]
    return bool(spaces) and all(spaces)


def _split_contractions(forms: Sequence[str], written: Sequence[str]) -> Iterator[str]:
    """Give `Do` and `n't` their own letters of `Don't`, so that either can be marked."""
    starts = [at for at, word in enumerate(written) if word or not at]
    for start, end in zip(starts, [*starts[1:], len(forms)], strict=True):
        yield from (forms if "".join(forms[start:end]) == written[start] else written)[start:end]


def _shortened(form: str) -> str:
    return form if len(form) <= _MAX_FORM else form[:_MAX_FORM] + _GAP
