"""Write what the model makes of a word in its sentence: <fe:> and <fc:>, or the likeliest reading alone."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Protocol

from enrich.choice.chooser import Chooser
from enrich.choice.words import LatticeWord
from enrich.tags.kinds import CONTEXT_KINDS
from enrich.tags.layout import Layout, Layouts, as_template
from enrich.tags.tagger import Tagger

_MAX_DECIMALS = 6
_GAP = "\0"  # no unit has one


@dataclass(slots=True)
class Draft:
    """The output for a unit. Unless it `is_open` to its context, that is `text`."""

    text: str
    is_open: bool = False
    choices: Sequence[str] = ()


class Formatter(Protocol):
    """Prepares each distinct unit once, and completes those that depend on their context."""

    needs_context: bool

    def draft(
        self, layout: Layout, words: Sequence[str], word: LatticeWord, numbers: Sequence[int | None]
    ) -> Draft:
        """Prepare the output for a unit. `numbers` has each reading's candidate in `word`."""

    def fill(self, drafts: Sequence[Draft], chooser: Chooser, text: Sequence[LatticeWord]) -> str:
        """Complete some drafts. The open ones are the ambiguous words of `text`, in order."""


class ProbabilityTags:
    """Writes the tags of `tagger`, which include <fe:> or <fc:>."""

    def __init__(self, layouts: Layouts, tagger: Tagger) -> None:
        self._layouts, self._tagger = layouts, tagger
        self._has_others = bool(tagger.kinds - CONTEXT_KINDS)
        self.needs_context = "fc" in tagger.kinds

    def draft(
        self, layout: Layout, words: Sequence[str], word: LatticeWord, numbers: Sequence[int | None]
    ) -> Draft:
        """Write the tags. An open draft is a template that takes the <fc:> of each candidate."""
        is_open = self.needs_context and len(word.factors) > 1
        has_fe = "fe" in self._tagger.kinds
        ours = [
            f" <fe:{value}>" * has_fe + f" <fc:{_GAP if is_open else value}>" * self.needs_context
            for value in percentages(word.estimates)
        ]
        others = [""] * len(numbers)
        if self._has_others and (live := len(layout.unit.spans)):
            lemmas = [words[number] for number in layout.lemmas[:live]]
            others[:live] = self._tagger.tags(words[0], lemmas, layout.analyses[:live])
        tags = [own if n is None else own + ours[n] for own, n in zip(others, numbers, strict=True)]
        text = self._layouts.write(layout, words, tags)
        if not is_open:
            return Draft(text)
        in_order = (numbers[reading] for reading in layout.order)
        return Draft(as_template(text.split(_GAP), [n for n in in_order if n is not None]), is_open)

    def fill(self, drafts: Sequence[Draft], chooser: Chooser, text: Sequence[LatticeWord]) -> str:
        values = map(percentages, chooser.probabilities(text))
        return "".join(
            [draft.text.format(*next(values)) if draft.is_open else draft.text for draft in drafts]
        )


class Selection:
    """Writes the likeliest reading alone. Of readings that the model cannot tell apart, that is the first."""

    needs_context = True

    def __init__(self, layouts: Layouts) -> None:
        self._layouts = layouts

    def draft(
        self, layout: Layout, words: Sequence[str], word: LatticeWord, numbers: Sequence[int | None]
    ) -> Draft:
        """Write the unit with its only reading, or else once with each candidate."""
        alone = self._layouts.each_alone(layout)
        if len(alone) == 1 or len(word.candidates) == 1:
            return Draft(alone[numbers.index(0) if 0 in numbers else 0].format(*words))
        choices = [
            alone[numbers.index(candidate)].format(*words) for candidate in range(len(word.candidates))
        ]
        if word.factors:
            return Draft(choices[0], True, choices)
        return Draft(choices[max(range(word.kept or len(choices)), key=word.estimates.__getitem__)])

    def fill(self, drafts: Sequence[Draft], chooser: Chooser, text: Sequence[LatticeWord]) -> str:
        best = iter(chooser.best(text))
        return "".join([draft.choices[next(best)] if draft.is_open else draft.text for draft in drafts])


def percentages(shares: Sequence[float]) -> list[str]:
    """Spell shares in percent: with one decimal, or more where that would make a false tie."""
    if len(set(spelled := [_spell(round(1000 * share), 1) for share in shares])) == len(shares):
        return spelled
    distinct = len({round(share * 10 ** (_MAX_DECIMALS + 2)) for share in shares})
    for decimals in range(1, _MAX_DECIMALS + 1):
        digits = [round(share * 10 ** (decimals + 2)) for share in shares]
        if len(set(digits)) >= distinct:
            break
    return [_spell(number, decimals) for number in digits]


@lru_cache(maxsize=1 << 14)
def _spell(digits: int, decimals: int) -> str:
    """Spell `digits` with so many decimals, and never with an exponent, which CG-3 cannot read."""
    return f"{digits / 10**decimals:.{decimals}f}".rstrip("0").rstrip(".")
