"""Hold units back until no later word can change them, and then weigh them all at once.

For the counts, a word with one reading cuts the chain of probabilities, so only a run of ambiguous words
waits. Weights look further, so with them a whole sentence does.
"""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from operator import attrgetter

from cgstream.formats.registry import Format
from cgstream.limits import HARD_LIMIT, MAX_SIZE
from cgstream.sentences import FULL_STOPS, ends_sentence
from cgstream.tokens import Boundary, Problem, Token
from enrich.choice.chooser import Chooser
from enrich.choice.words import LatticeWord
from enrich.rewrite.cache import BoundedCache
from enrich.rewrite.formatters import Draft, Formatter, ProbabilityTags, Selection
from enrich.rewrite.rewriting import Rewriter
from enrich.tags.layout import Layouts
from enrich.tags.syntax.base import Syntax
from enrich.tags.tagger import Tagger

Report = Callable[[str, Sequence[Problem]], None]

_CACHE_SIZE = 28 << 20  # bytes, which hold some 25,000 units
_CACHED_SHAPES = 3000  # a trace has very many, at some 3 KB each
_UNIT_SIZE, _CANDIDATE_SIZE = 500, 300  # bytes, beside their text
# The work for two neighbours is the product of their candidates. This much of it is done at a time, which is
# some 8,000 ordinary words, and bounds the memory for any text.
_BATCH_LOAD, _WORD_LOAD = 1 << 19, 64
_SLICE = 2048  # units read at a time
_ORDINARY_SIZE = MAX_SIZE // (2 * HARD_LIMIT)

# An ordinary unit is a small, well-formed token with no sign of a sentence's start or end. Nearly all are,
# and they go a stretch at a time. It is open if its neighbours have to wait for the word after it.
_CLOSED, _OPEN, _OTHER = range(3)
_STRETCH = re.compile(bytes([*b"[", _CLOSED, _OPEN, *b"]+|."]), re.DOTALL)
_ORDINARY_TOKEN = Token("", ())

_draft, _word, _kind = attrgetter("draft"), attrgetter("word"), attrgetter("kind")


@dataclass(slots=True)
class _Unit:
    """A unit as it waits. It has no `word` if it gives its neighbours no context."""

    word: LatticeWord | None
    draft: Draft
    kind: int = _OTHER
    is_open: bool = False
    token: Token | None = None
    boundary: Boundary = Boundary.NONE
    problems: Sequence[Problem] = ()


def _size_of(text: str, unit: _Unit) -> int:
    rivals = len(unit.word.candidates) - 1 if unit.word else 0
    texts = len(text) + len(unit.draft.text) + sum(map(len, unit.draft.choices))
    return _UNIT_SIZE + texts + rivals * _CANDIDATE_SIZE


def sentence_tagger(
    stream_format: Format, tagger: Tagger, *, select: bool, syntax: Syntax | None = None
) -> "SentenceTagger":
    """Set up the writing of the tags of `tagger` or, with `select`, the choice of one reading.

    `syntax` writes that reading, if not as the format has it.
    """
    index = tagger.index
    chooser = Chooser.of_model(index) if select or "fc" in tagger.kinds else Chooser(index)
    layouts = Layouts(
        stream_format,
        index.tagset,
        with_removed=chooser.weighs_removed,
        syntax=syntax,
        cached_shapes=_CACHED_SHAPES,
    )
    return SentenceTagger(
        layouts, chooser, Selection(layouts) if select else ProbabilityTags(layouts, tagger)
    )


class SentenceTagger(Rewriter):
    """Takes units in order, and gives out their text as soon as no later word can change it."""

    piece_size = 256 << 10

    def __init__(self, layouts: Layouts, chooser: Chooser, formatter: Formatter) -> None:
        super().__init__(layouts.format)
        self.layouts, self.chooser, self._formatter = layouts, chooser, formatter
        self._edge = _Unit(chooser.reader.edge, Draft(""))
        self._cached = BoundedCache(self._read, _size_of, _CACHE_SIZE)
        self._cached_first = BoundedCache(partial(self._read, is_first=True), _size_of, _CACHE_SIZE // 16)
        self.restart()

    def restart(self) -> None:
        self._left = self.chooser.reader.edge  # the word before the ready units
        self._ready: list[_Unit] = []  # those that no later word can change
        self._held: list[_Unit] = []
        self._held_words = self._held_size = self._last_id = self._load = 0
        self._last: Token | None = None
        self._boundary = Boundary.NONE  # the strongest since the last token

    def rewrite(self, units: Sequence[str]) -> str:
        self.problems = {}
        return self.feed(units, self.problems.__setitem__)

    def feed(self, texts: Sequence[str], report: Report) -> str:
        """Return the output that these units complete. `report` is told of each with malformed lines."""
        output = []
        for first in range(0, len(texts), _SLICE):
            some = texts[first : first + _SLICE]
            units = list(map(self._cached.__getitem__, some))
            kinds = bytes(map(_kind, units))
            for stretch in _STRETCH.finditer(kinds):
                start, end = stretch.span()
                self._take(some[start], units[start], report)  # only this one can start a sentence
                if end - start > 1:
                    self._take_ordinary(units[start + 1 : end], kinds[start + 1 : end])
                if self._load > _BATCH_LOAD:
                    output.append(self._write_ready())
        return "".join([*output, self._write_ready()])

    def flush(self) -> str:
        self._pass_boundary(Boundary.STRONG)
        return self._write_ready()

    def _take(self, text: str, unit: _Unit, report: Report) -> None:
        if unit.problems:
            report(text, unit.problems)
        if unit.token and self._starts_sentence(unit.token):
            self._release(self._edge)
            unit = self._cached_first[text]
        self._queue(unit)
        self._load += _WORD_LOAD + (len(unit.word.candidates) ** 2 if unit.word else 0)
        if unit.boundary:
            self._pass_boundary(unit.boundary)

    def _take_ordinary(self, units: Sequence[_Unit], kinds: bytes) -> None:
        """Queue some ordinary units: all at once, unless a run may grow overlong among them."""
        self._load += _WORD_LOAD * len(units)
        if self._held_words + len(units) >= HARD_LIMIT or self._held_size > MAX_SIZE // 2:
            for unit in units:
                self._queue(unit)
            return
        if closed := kinds.rfind(_CLOSED) + 1:
            self._release(*units[:closed])
        self._held += units[closed:]
        self._held_words += len(units) - closed
        self._held_size += sum([len(unit.draft.text) for unit in units[closed:]])

    def _queue(self, unit: _Unit) -> None:
        if unit.is_open or (self._held and not unit.word):
            self._hold(unit)
        else:
            self._release(unit)

    def _pass_boundary(self, boundary: Boundary) -> None:
        self._boundary = max(self._boundary, boundary)
        if boundary is Boundary.STRONG:
            self._last = None
            self._release(self._edge)

    def _starts_sentence(self, token: Token) -> bool:
        """Step on to the next token, and say whether it is the first of a sentence."""
        last, boundary, last_id = self._last, self._boundary, self._last_id
        self._last, self._boundary, self._last_id = token, Boundary.NONE, token.id or last_id
        return last is None or ends_sentence(last, boundary, last_id, token.id)

    def _hold(self, unit: _Unit) -> None:
        """Keep a unit until its run ends. An overlong run is cut as if the sentence ended there."""
        if self._held_words >= HARD_LIMIT or self._held_size > MAX_SIZE:
            self._release(self._edge)
            if not unit.word:
                self._ready.append(unit)
                return
        self._held.append(unit)
        self._held_words += unit.is_open
        self._held_size += len(unit.draft.text)

    def _release(self, *following: _Unit) -> None:
        """Make the held units ready, now that the word after them is known."""
        if self._held:
            self._ready += self._held
            self._held, self._held_words, self._held_size = [], 0, 0
        self._ready += following

    def _write_ready(self) -> str:
        ready, self._ready, self._load = self._ready, [], 0
        words = [self._left, *filter(None, map(_word, ready))]
        self._left = words[-1]
        drafts = list(map(_draft, ready))
        if not any(draft.is_open for draft in drafts):
            return "".join([draft.text for draft in drafts])
        return self._formatter.fill(drafts, self.chooser, words)

    def _read(self, text: str, is_first: bool = False) -> _Unit:
        layout, words = self.layouts.lay_out(text)
        token, boundary, spans, _, problems = layout.unit
        reader, form = self.chooser.reader, words[0]
        lemmas = [words[number] for number in layout.lemmas]
        word, numbers = reader.read(form, lemmas, layout.analyses, len(spans), is_first)
        draft = self._formatter.draft(layout, words, word, numbers)
        if token is None:
            return _Unit(None, draft, boundary=boundary, problems=problems)
        if len(token.readings) > len(spans) and not any(a.tags for a in layout.analyses):
            # A VISL line without a lemma has no place for tags, but is context all the same.
            known = [a for a in map(reader.tagset.analyse, token.readings) if a.tags][:1]
            word, _ = reader.read(form, [form] * len(known), known, len(known), is_first)
        needs_context = self._formatter.needs_context
        context = reader.in_context(word) if needs_context else None
        is_open = draft.is_open or (needs_context and self.chooser.weights is not None)
        is_large = len(draft.text) > _ORDINARY_SIZE or len(word.candidates) ** 2 > _WORD_LOAD
        if boundary or problems or token.id or is_large or word.form in FULL_STOPS:
            return _Unit(
                context, draft, _OTHER, is_open, Token(word.form, (), id=token.id), boundary, problems
            )
        return _Unit(context, draft, _OPEN if is_open else _CLOSED, is_open, _ORDINARY_TOKEN)
