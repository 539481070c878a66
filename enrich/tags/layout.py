"""Take a unit's text apart where tags go, and put it together again with new ones.

Most cohorts that the filter has not seen differ from an earlier one only in their words. So the words are
cut out first, and what is left is parsed once:

    "<cats>"\\n\\t"cat" n pl\\n     words `cats`, `cat`; template `"<{0}>"\\n\\t"{1}"{2} n pl\\n`
"""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from cgstream.formats import apertium
from cgstream.formats.registry import APERTIUM, COHORTS, Format
from cgstream.tagsets.tagset import Analysis, Tagset
from cgstream.tokens import Reading, Unit
from enrich.tags.kinds import OWN_APERTIUM_TAG, OWN_TAG
from enrich.tags.readings import reading_spans, with_each_alone

# These match only words that hold no syntax; others stay in the text, which is slower and just as right.
FORM = r'"<([^\n">]+)>"\n'
LEMMA = r'(\t"\*?)([^"\\\n*<]+)'  # the star of an unknown word belongs to the shape
LEMMA_END = r'"[ \n]'
APERTIUM_WORD = r"[^\\^$/<>\[\]¬*+#]+"
SHAPED_SIZE = 2048  # a longer cohort is parsed whole, so that the cache of shapes stays small

_FORM = re.compile(FORM + r'(?=\t")')
_LEMMA = re.compile(f"{LEMMA}(?={LEMMA_END})")
_EMPTIED_LEMMA = re.compile(rf'(\t"\*?)(?={LEMMA_END})')
_LEXICAL_UNIT = re.compile(rf"\^({APERTIUM_WORD})(/[^\\^$]*\$)")
_APERTIUM_LEMMA = re.compile(rf"(/¬?\*?)({APERTIUM_WORD})(?=[<$])")
_EMPTIED_APERTIUM_LEMMA = re.compile(r"(/¬?\*?)")
_GAP = re.compile("\0([0-9]+)\0")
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

    def __init__(self, stream_format: Format, tagset: Tagset, *, with_removed: bool = False) -> None:
        self.format = stream_format
        self._tagset = tagset
        self._with_removed = with_removed
        self._of_shape = lru_cache(maxsize=1 << 14)(self._lay_out_shape)
        self._alone: dict[str, list[str]] = {}

    def lay_out(self, text: str) -> tuple[Layout, list[str]]:
        """A unit's layout and its words."""
        if len(text) < SHAPED_SIZE and (cut := self._cut_out_words(text)):
            form, pieces = cut
            words = [form, *pieces[2::3]]
            del pieces[2::3]
            if layout := self._of_shape(*pieces):
                return layout, words
        unit = self.format.parse(text)
        words = [unit.token.form if unit.token else "", *(reading.lemma for reading in self._readings(unit))]
        return self._layout(text, unit, len(words), tuple(range(1, len(words)))), words

    def of_emptied(self, text: str) -> Layout | None:
        """The layout of a unit whose words are left out: `"<>"\\n\\t"" n pl\\n`, or `^/<n><pl>$`."""
        if self.format is APERTIUM:
            return self._of_shape(*_EMPTIED_APERTIUM_LEMMA.split(text[1:]))
        return self._of_shape(*_EMPTIED_LEMMA.split(text.partition("\n")[2]))

    def write(self, layout: Layout, words: Sequence[str], tags: Iterable[str]) -> str:
        """A unit with new tags, which are given as a cohort spells them: ` <f:9> <b:12>`."""
        if self.format is APERTIUM:
            tags = map(in_apertium, tags)
        return layout.template.format(*words, *tags)

    def each_alone(self, layout: Layout) -> list[str]:
        """For each reading, a template that takes the words and gives the unit with no other reading."""
        if (templates := self._alone.get(layout.text)) is None:
            texts = with_each_alone(layout.text, layout.unit, self.format)
            templates = [_GAP.sub(r"{\1}", as_template([text], ())) for text in texts]
            if len(self._alone) >= 1 << 14:
                self._alone.clear()
            if len(layout.text) < SHAPED_SIZE:
                self._alone[layout.text] = templates
        return templates

    def _cut_out_words(self, text: str) -> tuple[str, list[str]] | None:
        """The wordform, and the text after it in threes: up to a lemma's opening, the opening, the lemma."""
        if self.format is COHORTS and (form := _FORM.match(text)):
            return form[1], _LEMMA.split(text[form.end() :])
        if self.format is APERTIUM and (unit := _LEXICAL_UNIT.match(text)):
            pieces = _APERTIUM_LEMMA.split(unit[2])
            pieces[-1] += text[unit.end() :]
            return unit[1], pieces
        return None

    def _lay_out_shape(self, first: str, *rest: str) -> Layout | None:
        """The layout of units with this text around their lemmas, unless they need a closer look."""
        pairs = list(enumerate(zip(rest[::2], rest[1::2], strict=True), 1))
        opening = '"<\x000\0>"\n' if self.format is COHORTS else "^\x000\0"
        text = opening + first + "".join(f"{start}\0{n}\0{end}" for n, (start, end) in pairs)
        unit = self.format.parse(text)
        gaps = [_LEMMA_GAP.fullmatch(reading.lemma) for reading in self._readings(unit)]
        if unit.problems or not gaps or not all(gaps):
            return None
        layout = self._layout(text, unit, 1 + len(pairs), tuple(int(gap[1]) for gap in gaps if gap))
        if any(
            "\0" in analysis.tags for analysis in layout.analyses
        ):  # what looked like a lemma was in a tag
            return None
        return layout._replace(template=_GAP.sub(r"{\1}", layout.template))

    def _readings(self, unit: Unit) -> tuple[Reading, ...]:
        if unit.token is None:
            return ()
        return unit.token.readings[: len(unit.spans)] + (unit.token.removed if self._with_removed else ())

    def _layout(self, text: str, unit: Unit, words: int, lemmas: tuple[int, ...]) -> Layout:
        tagged = unit
        order: Sequence[int] = range(len(lemmas))
        if len(lemmas) > len(unit.spans):
            mains = tuple(spans[0] for spans in reading_spans(unit, self.format))
            order = sorted(order, key=mains.__getitem__)
            tagged = unit._replace(spans=mains, other_spans=tuple(set(unit.other_spans) - set(mains)))
        template = as_template(cut_at_tags(text, tagged, self.format), (words + n for n in order))
        analyses = tuple(map(self._tagset.analyse, self._readings(unit)))
        return Layout(text, unit, template, words, lemmas, analyses, order)


@lru_cache(maxsize=1 << 15)
def in_apertium(tags: str) -> str:
    """Tags of a cohort, as the Apertium stream spells them."""
    return "".join(map(_spell_apertium, tags.split()))


_spell_apertium = lru_cache(maxsize=1 << 15)(apertium.spell)


def as_template(pieces: Iterable[str], numbers: Iterable[int]) -> str:
    """Pieces of text as a format string, with a field of these numbers between each two."""
    first, *rest = [piece.replace("{", "{{").replace("}", "}}") for piece in pieces]
    return first + "".join([f"{{{number}}}{piece}" for number, piece in zip(numbers, rest, strict=True)])


def cut_at_tags(text: str, unit: Unit, stream_format: Format) -> list[str]:
    """A unit's text without our tags, cut at the place of each live reading's new ones."""
    is_apertium = stream_format is APERTIUM
    own = OWN_APERTIUM_TAG if is_apertium else OWN_TAG
    pieces, done, live = [""], 0, set(unit.spans)
    for start, end in sorted((*unit.spans, *unit.other_spans)):
        kept = own.sub("", text[start:end])
        pieces[-1] += text[done:start] + (kept if is_apertium else "")
        if (start, end) in live:
            pieces.append("")
        pieces[-1] += "" if is_apertium else kept
        done = end
    pieces[-1] += text[done:]
    return pieces
