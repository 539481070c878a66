"""Take a unit's text apart where tags go, and put it together again with new ones.

Most cohorts that the filter has not seen differ from an earlier one only in their words. So the words are
cut out first, and what is left is parsed once:

    "<cats>"\\n\\t"cat" n pl\\n     words `cats`, `cat`; template `"<{0}>"\\n\\t"{1}"{2} n pl\\n`
"""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from cgstream.formats.registry import Format
from cgstream.tagsets.tagset import Analysis, Tagset
from cgstream.tokens import Reading, Unit
from enrich.tags.syntax.base import GAP, Syntax
from enrich.tags.syntax.by_format import syntax_of

SHAPED_SIZE = 2048  # a longer cohort is parsed whole, so that the cache of shapes stays small

_GAP = re.compile(GAP.format("([0-9]+)"))
_LEMMA_GAP = re.compile(rf"\*?{_GAP.pattern}")


class Layout(NamedTuple):
    """A parsed unit without its old tags. `template` takes so many `words`, then the tags of each reading.

    The wordform is word 0, and `lemmas` has the number of each reading's lemma. Removed readings, if they are
    laid out at all, come after the live ones; `order` has the readings' numbers as they stand in `text`.
    """

    text: str
    unit: Unit
    template: str
    words: int
    lemmas: tuple[int, ...]
    analyses: tuple[Analysis, ...]
    order: Sequence[int]


class Layouts:
    """Lays out the units of one format: their live readings and, if `with_removed`, the removed ones too."""

    def __init__(
        self,
        stream_format: Format,
        tagset: Tagset,
        *,
        with_removed: bool = False,
        syntax: Syntax | None = None,
        cached_shapes: int = 1 << 14,
    ) -> None:
        self.format = stream_format
        self.respell = lru_cache(maxsize=1 << 15)(self._respell)
        self._syntax = syntax or syntax_of(stream_format)
        self._tagset = tagset
        self._with_removed = with_removed
        self._cached_shapes = cached_shapes
        self._of_shape = lru_cache(maxsize=cached_shapes)(self._lay_out_shape)
        self._alone: dict[str, list[str]] = {}

    def lay_out(self, text: str) -> tuple[Layout, list[str]]:
        """Take a unit apart into its layout and its words: the wordform, and then the lemmas."""
        if len(text) < SHAPED_SIZE and (cut := self._syntax.cut_out_words(text)):
            form, pieces = cut
            words = [form, *pieces[2::3]]
            del pieces[2::3]
            if layout := self._of_shape(*pieces):
                return layout, words
        unit = self.format.parse(text)
        words = [unit.token.form if unit.token else "", *(reading.lemma for reading in self._readings(unit))]
        return self._layout(text, unit, len(words), tuple(range(1, len(words)))), words

    def of_emptied(self, text: str) -> Layout | None:
        """Lay out a unit whose words are left out: `"<>"\\n\\t"" n pl\\n`, or `^/<n><pl>$`."""
        return self._of_shape(*self._syntax.split_emptied(text))

    def write(self, layout: Layout, words: Sequence[str], tags: Iterable[str]) -> str:
        """Write a unit with new tags, which are given as a cohort spells them: ` <f:9> <b:12>`."""
        return layout.template.format(*words, *map(self.respell, tags))

    def each_alone(self, layout: Layout) -> list[str]:
        """Make a template for each reading, which takes the words and gives the unit with no other."""
        if (templates := self._alone.get(layout.text)) is None:
            texts = self._syntax.each_alone(layout.text, layout.unit)
            templates = [_GAP.sub(r"{\1}", as_template([text], ())) for text in texts]
            if len(self._alone) >= self._cached_shapes:
                self._alone.clear()
            if len(layout.text) < SHAPED_SIZE:
                self._alone[layout.text] = templates
        return templates

    def _respell(self, tags: str) -> str:
        return self.format.spell_tags(tags.split())

    def _lay_out_shape(self, first: str, *rest: str) -> Layout | None:
        """Lay out all units with this text around their lemmas, or return None if each must be parsed."""
        pairs = list(enumerate(zip(rest[::2], rest[1::2], strict=True), 1))
        lemmas = "".join(start + GAP.format(number) + end for number, (start, end) in pairs)
        text = self._syntax.gapped_wordform + first + lemmas
        unit = self.format.parse(text)
        gaps = [_LEMMA_GAP.fullmatch(reading.lemma) for reading in self._readings(unit)]
        if unit.problems or not gaps or not all(gaps):
            return None
        layout = self._layout(text, unit, 1 + len(pairs), tuple(int(gap[1]) for gap in gaps if gap))
        if any("\0" in analysis.tags for analysis in layout.analyses):
            return None  # what looked like a lemma was in a tag
        return layout._replace(template=_GAP.sub(r"{\1}", layout.template))

    def _readings(self, unit: Unit) -> tuple[Reading, ...]:
        if unit.token is None:
            return ()
        return unit.token.readings[: len(unit.spans)] + (unit.token.removed if self._with_removed else ())

    def _layout(self, text: str, unit: Unit, words: int, lemmas: tuple[int, ...]) -> Layout:
        tagged = unit
        order: Sequence[int] = range(len(lemmas))
        if len(lemmas) > len(unit.spans):
            mains = tuple(spans[0] for spans in self._syntax.reading_spans(unit))
            order = sorted(order, key=mains.__getitem__)
            tagged = unit._replace(spans=mains, other_spans=tuple(set(unit.other_spans) - set(mains)))
        template = as_template(self._syntax.cut_at_tags(text, tagged), (words + n for n in order))
        analyses = tuple(map(self._tagset.analyse, self._readings(unit)))
        return Layout(text, unit, template, words, lemmas, analyses, order)


def as_template(pieces: Iterable[str], numbers: Iterable[int]) -> str:
    """Join pieces of text into a format string, with a field of these numbers between each two."""
    first, *rest = [piece.replace("{", "{{").replace("}", "}}") for piece in pieces]
    return first + "".join([f"{{{number}}}{piece}" for number, piece in zip(numbers, rest, strict=True)])
