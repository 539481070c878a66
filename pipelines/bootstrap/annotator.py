"""Annotate a text with the user's grammar and with the tags of a model, and see what came of it."""

import gc
import json
import threading
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from cgeval.alignment import counterparts
from cgeval.readings import ReadingKey, reading_keys
from cgstream.formats.notation import numeric_tag
from cgstream.formats.registry import FORMATS
from cgstream.programs.engine import ENGINES, Engine
from cgstream.splitting import Splitter
from cgstream.tagsets.tagset import Tagset
from cgstream.tokens import Problem, Reading, Token
from enrich.rewrite.sentences import SentenceTagger, sentence_tagger
from enrich.tags.kinds import DEFAULT_KINDS
from enrich.tags.layout import Layouts
from enrich.tags.tagger import Tagger
from harvest.model.index import Index
from harvest.model.manifest import MANIFEST
from pipelines.bootstrap.evidence import Pair

_TAGS_FOR_GRAMMAR = frozenset((*DEFAULT_KINDS, "fe", "fc"))
_CACHED_UNITS = 1 << 15


class Outline(NamedTuple):
    """What the rounds need of a unit. `keys` has its distinct readings, the likeliest first."""

    token: Token | None
    keys: Sequence[ReadingKey]
    tag_strings: tuple[str, ...]
    problems: Sequence[Problem]


class Annotator(NamedTuple):
    """How texts of one format are annotated. `tagset` is a definition in JSON; `grammar` is ready to run."""

    format_name: str
    tagset: str
    grammar: Path | None
    tests_our_tags: bool
    timeout: float

    @property
    def engine(self) -> Engine:
        return ENGINES[FORMATS[self.format_name]]

    def disambiguate(self, text: str, *, trace: bool = False) -> str:
        """Run the grammar on `text`, if there is one."""
        return self.engine.run(self.grammar, text, self.timeout, trace=trace) if self.grammar else text

    def annotate(self, text: str, alone: str, model: Path) -> str:
        """Run the grammar on `text` with the tags of `model`. `alone` is what it leaves without them.

        <fc:> is written anew after the grammar, whose rules may have dropped it or changed the readings.
        """
        if self.tests_our_tags:
            alone = self.disambiguate(self._enrich(text, model, _TAGS_FOR_GRAMMAR))
        return self._enrich(alone, model, frozenset(["fc"]))

    def mark(self, text: str, presumed: Mapping[Pair, str]) -> str:
        """Put <Correct> on the `presumed` reading of each cohort that has just one of these pairs left."""
        layouts = Layouts(FORMATS[self.format_name], _tagset(self.tagset))

        @lru_cache(maxsize=_CACHED_UNITS)
        def marked(unit: str) -> str:
            tag_strings = self.outline(unit).tag_strings
            if len(tag_strings) != 2 or not (chosen := presumed.get((tag_strings[0], tag_strings[1]))):
                return unit
            layout, words = layouts.lay_out(unit)
            return layouts.write(layout, words, [" <Correct>" * (a.tags == chosen) for a in layout.analyses])

        return "".join(
            "".join(units if is_verbatim else map(marked, units)) for units, is_verbatim in self._runs(text)
        )

    def reopen(self, text: str, alone: str, forms: Collection[str]) -> str:
        """In `alone`, the grammar's output for `text`, give the settled `forms` all their readings back."""
        (offered, before), (units, after) = self._numbered(text), self._numbered(alone)
        for token, partner in zip(after, counterparts(after, before), strict=True):
            if (
                partner
                and token.form.lower() in forms
                and len(self.outline(units[token.line]).tag_strings) == 1
            ):
                units[token.line] = offered[partner.line]
        return "".join(units)

    def outlines(self, text: str) -> list[Outline]:
        """Outline each token of `text`."""
        units = (unit for units, is_verbatim in self._runs(text) if not is_verbatim for unit in units)
        return [outline for outline in map(self.outline, units) if outline.token]

    def outline(self, unit: str) -> Outline:
        """Outline one unit, given as text."""
        return _outline(unit, self.format_name, _tagset(self.tagset))

    def _numbered(self, text: str) -> tuple[list[str], list[Token]]:
        """Split a text into units, and list its wordforms as tokens whose `line` is their unit's number."""
        units: list[str] = []
        tokens = []
        for run, is_verbatim in self._runs(text):
            for unit in run:
                if not is_verbatim and (token := self.outline(unit).token):
                    tokens.append(Token(token.form, (), line=len(units)))
                units.append(unit)
        return units, tokens

    def _runs(self, text: str) -> Iterator[tuple[list[str], bool]]:
        splitter = Splitter(FORMATS[self.format_name], self.engine.program)
        return ((run.units, run.is_verbatim) for run in (*splitter.feed(text), *splitter.finish()))

    def _enrich(self, text: str, model: Path, kinds: frozenset[str]) -> str:
        """Add a model's tags. Malformed lines pass in silence, as they were reported on first reading."""
        taggers = _taggers(model, (model / MANIFEST).read_bytes())
        if (key := (kinds, self.format_name, threading.get_ident())) not in taggers:
            gc.collect()  # a tagger's caches refer to it, so those of the last model are still there
            taggers[key] = sentence_tagger(
                FORMATS[self.format_name], Tagger(Index(model), kinds), select=False
            )
        tagger = taggers[key]
        tagger.restart()
        pieces = []
        for units, is_verbatim in self._runs(text):
            pieces += [tagger.finish(), *units] if is_verbatim else [tagger.feed(units, lambda *_: None)]
        return "".join([*pieces, tagger.finish()])


# A worker keeps what it has learnt of each word from one block to the next.


@lru_cache(maxsize=1)
def _taggers(_model: Path, _manifest: bytes) -> dict[object, SentenceTagger]:
    return {}


@lru_cache(maxsize=1)
def _tagset(definition: str) -> Tagset:
    return Tagset(json.loads(definition))


@lru_cache(maxsize=_CACHED_UNITS)
def _outline(text: str, format_name: str, tagset: Tagset) -> Outline:
    token, *_, problems = FORMATS[format_name].parse(text)
    if token is None:
        return Outline(None, (), (), problems)
    if "fc:" in text and len(token.readings) > 1:
        token = token._replace(readings=tuple(sorted(token.readings, key=_probability, reverse=True)))
    tag_strings = {tagset.analyse(reading).tags for reading in token.readings} - {""}
    return Outline(token, reading_keys(token.readings, tagset), tuple(sorted(tag_strings)), problems)


def _probability(reading: Reading) -> float:
    return next((tag[1] for tag in map(numeric_tag, reading.tags) if tag and tag[0] == "fc"), 0)
