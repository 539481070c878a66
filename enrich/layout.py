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
from cgstream.tagset import Analysis, Tagset
from cgstream.tokens import Token, Unit
from enrich.kinds import OWN_APERTIUM_TAG, OWN_TAG

# These match only words that hold no syntax; others stay in the text, which is slower and just as right.
_FORM = re.compile(r'"<([^\n">]+)>"\n(?=\t")')
_LEMMA = re.compile(r'\t"([^"\\\n*<]+)" ')
_GAP = re.compile("\0([0-9]+)\0")
_CACHED_SIZE = 2048


class Layout(NamedTuple):
    """A parsed unit without its old tags. `template` takes the words, then the tags of each reading.

    The wordform is word 0, and `lemmas` has the number of each reading's lemma.
    """

    unit: Unit
    template: str
    lemmas: tuple[int, ...]
    analyses: tuple[Analysis, ...]


class Layouts:
    """Lays out the units of one format."""

    def __init__(self, stream_format: Format, tagset: Tagset) -> None:
        self._format = stream_format
        self._tagset = tagset
        self._of_shape = lru_cache(maxsize=1 << 14)(self._lay_out_shape)

    def lay_out(self, text: str) -> tuple[Layout, list[str]]:
        """A unit's layout and its words."""
        if self._format is COHORTS and len(text) < _CACHED_SIZE and (form := _FORM.match(text)):
            pieces = _LEMMA.split(text[form.end() :])
            if layout := self._of_shape(*pieces[::2]):
                return layout, [form[1], *pieces[1::2]]
        unit = self._format.parse(text)
        token = unit.token or Token("", ())
        words = [token.form, *(reading.lemma for reading in token.readings[: len(unit.spans)])]
        return self._layout(text, unit, len(words), tuple(range(1, len(words)))), words

    def write(self, layout: Layout, words: Sequence[str], tags: Iterable[str]) -> str:
        """A unit with new tags, which are given as a cohort spells them: ` <f:9> <b:12>`."""
        if self._format is APERTIUM:
            tags = ("".join(map(apertium.spell, spelled.split())) for spelled in tags)
        return layout.template.format(*words, *tags)

    def _lay_out_shape(self, first: str, *rest: str) -> Layout | None:
        """The layout of cohorts with this text around their lemmas, unless they need a closer look."""
        text = f'"<\x000\0>"\n{first}' + "".join(f'\t"\0{n}\0" {piece}' for n, piece in enumerate(rest, 1))
        unit = COHORTS.parse(text)
        gaps = [_GAP.fullmatch(reading.lemma) for reading in unit.token.readings] if unit.token else []
        if unit.problems or not gaps or not all(gaps):
            return None
        layout = self._layout(text, unit, 1 + len(rest), tuple(int(gap[1]) for gap in gaps if gap))
        return layout._replace(template=_GAP.sub(r"{\1}", layout.template))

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
