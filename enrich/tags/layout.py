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
from cgstream.tokens import Token, Unit
from enrich.tags.kinds import OWN_APERTIUM_TAG, OWN_TAG

# These match only words that hold no syntax; others stay in the text, which is slower and just as right.
FORM = r'"<([^\n">]+)>"\n'
LEMMA = r'(\t"\*?)([^"\\\n*<]+)'  # the star of an unknown word belongs to the shape
LEMMA_END = r'"[ \n]'
SHAPED_SIZE = 2048  # a longer cohort is parsed whole, so that the cache of shapes stays small

_FORM = re.compile(FORM + r'(?=\t")')
_LEMMA = re.compile(f"{LEMMA}(?={LEMMA_END})")
_EMPTIED_LEMMA = re.compile(rf'(\t"\*?)(?={LEMMA_END})')
_GAP = re.compile("\0([0-9]+)\0")
_LEMMA_GAP = re.compile(rf"\*?{_GAP.pattern}")
_QUOTED_GAP = re.compile('"[<*]?\0[0-9]+\0>?"')


class Layout(NamedTuple):
    """A parsed unit without its old tags. `template` takes the words, then the tags of each reading.

    The wordform is word 0, and `lemmas` has the number of each reading's lemma.
    A shape's layout also has `tails`: for each word, the text from its tags to the next word's quote.
    """

    unit: Unit
    template: str
    lemmas: tuple[int, ...]
    analyses: tuple[Analysis, ...]
    tails: tuple[str, ...] = ()


class Layouts:
    """Lays out the units of one format."""

    def __init__(self, stream_format: Format, tagset: Tagset) -> None:
        self._format = stream_format
        self._tagset = tagset
        self._of_shape = lru_cache(maxsize=1 << 14)(self._lay_out_shape)

    def lay_out(self, text: str) -> tuple[Layout, list[str]]:
        """A unit's layout and its words."""
        if self._format is COHORTS and len(text) < SHAPED_SIZE and (form := _FORM.match(text)):
            pieces = _LEMMA.split(text[form.end() :])
            words = [form[1], *pieces[2::3]]
            del pieces[2::3]
            if layout := self._of_shape(*pieces):
                return layout, words
        unit = self._format.parse(text)
        token = unit.token or Token("", ())
        words = [token.form, *(reading.lemma for reading in token.readings[: len(unit.spans)])]
        return self._layout(text, unit, len(words), tuple(range(1, len(words)))), words

    def of_emptied(self, text: str) -> Layout | None:
        """The layout of a cohort whose words are left out: `"<>"\\n\\t"" n pl\\n`."""
        return self._of_shape(*_EMPTIED_LEMMA.split(text.partition("\n")[2]))

    def write(self, layout: Layout, words: Sequence[str], tags: Iterable[str]) -> str:
        """A unit with new tags, which are given as a cohort spells them: ` <f:9> <b:12>`."""
        if self._format is APERTIUM:
            tags = ("".join(map(apertium.spell, spelled.split())) for spelled in tags)
        return layout.template.format(*words, *tags)

    def _lay_out_shape(self, first: str, *rest: str) -> Layout | None:
        """The layout of cohorts with this text around their lemmas, unless they need a closer look."""
        pairs = list(enumerate(zip(rest[::2], rest[1::2], strict=True), 1))
        text = f'"<\x000\0>"\n{first}' + "".join(f"{start}\0{n}\0{end}" for n, (start, end) in pairs)
        unit = COHORTS.parse(text)
        gaps = [_LEMMA_GAP.fullmatch(reading.lemma) for reading in unit.token.readings] if unit.token else []
        if unit.problems or not gaps or not all(gaps):
            return None
        layout = self._layout(text, unit, 1 + len(pairs), tuple(int(gap[1]) for gap in gaps if gap))
        tails = _QUOTED_GAP.split("".join(cut_at_tags(text, unit, COHORTS)))[1:]
        return layout._replace(template=_GAP.sub(r"{\1}", layout.template), tails=tuple(tails))

    def _layout(self, text: str, unit: Unit, words: int, lemmas: tuple[int, ...]) -> Layout:
        template = as_template(cut_at_tags(text, unit, self._format), range(words, words + len(unit.spans)))
        readings = unit.token.readings[: len(lemmas)] if unit.token else ()
        return Layout(unit, template, lemmas, tuple(map(self._tagset.analyse, readings)))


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
