"""Hold units back until no later word can change them, and then weigh them all at once.

For the counts, a word with one reading cuts the chain of probabilities, so only a run of ambiguous words
waits. Weights look further, so with them a whole sentence does.
"""

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import NamedTuple

from cgstream.errors import InputError
from cgstream.formats.registry import VISL, Format
from cgstream.limits import HARD_LIMIT, MAX_SIZE
from cgstream.sentences import FULL_STOPS, ends_sentence
from cgstream.tokens import Boundary, Problem, Token, fold
from enrich.choice.chooser import Chooser
from enrich.choice.words import Word
from enrich.rewrite.spelling import Draft, ProbabilityTags, Selection, Speller
from enrich.tags.layout import Layouts
from enrich.tags.tagger import Tagger

_CACHED_SIZE = 2048
# The work for two neighbours is the product of their states. This much of it is done at a time, which is
# about 60,000 words of English, and bounds the memory for any text.
_BATCH_LOAD, _WORD_LOAD = 1 << 21, 32


class _Unit(NamedTuple):
    """A unit as it waits. It has no `word` if it gives its neighbours no context.

    `is_ordinary` says that it is a well-formed token, and no sign of the start or end of a sentence.
    `is_open` says that its neighbours cannot be weighed before the word after it is known.
    """

    word: Word | None
    draft: Draft
    is_ordinary: bool
    is_open: bool
    load: int
    token: Token | None = None
    boundary: Boundary = Boundary.NONE
    problems: Sequence[Problem] = ()


def sentence_tagger(stream_format: Format, tagger: Tagger, *, select: bool) -> "SentenceTagger":
    """What writes the tags of `tagger` into a stream or, with `select`, leaves each cohort one reading."""
    if select and stream_format is VISL:
        raise InputError("--select takes cohorts or an Apertium stream. Convert VISL lines with: cg-conv -n")
    index = tagger.index
    chooser = Chooser.of_model(index) if select or "fc" in tagger.kinds else Chooser(index)
    layouts = Layouts(stream_format, index.tagset, with_removed=chooser.weighs_removed)
    return SentenceTagger(
        layouts, chooser, Selection(layouts) if select else ProbabilityTags(layouts, tagger)
    )


class SentenceTagger:
    """Takes units in order, and gives out their text as soon as no later word can change it."""

    def __init__(self, layouts: Layouts, chooser: Chooser, speller: Speller) -> None:
        self._layouts, self._chooser, self._speller = layouts, chooser, speller
        self._edge = _Unit(chooser.reader.edge, Draft(""), is_ordinary=False, is_open=False, load=0)
        self._cached = lru_cache(maxsize=1 << 16)(self._read)
        self.restart()

    def restart(self) -> None:
        """Begin a new stream, keeping only what is known of each distinct unit."""
        self._left = self._chooser.reader.edge  # the word before the ready units
        self._ready: list[_Unit] = []  # those that no later word can change
        self._held: list[_Unit] = []
        self._held_words = self._held_size = self._last_id = 0
        self._last: Token | None = None
        self._boundary = Boundary.NONE  # the strongest since the last token

    def feed(self, texts: Sequence[str], report: Callable[[str, Sequence[Problem]], None]) -> str:
        """The output that these units complete. `report` is told of each one with malformed lines."""
        output, load, follows_ordinary = [], 0, False
        for text in texts:
            read = self._cached if len(text) < _CACHED_SIZE else self._read
            unit = read(text)
            if follows_ordinary and unit.is_ordinary:  # nearly every unit
                self._last = unit.token
            else:
                if unit.problems:
                    report(text, unit.problems)
                if unit.token and self._starts_sentence(unit.token):
                    self._release(self._edge)
                    unit = read(text, True)
                follows_ordinary = unit.is_ordinary
            if unit.is_open or (self._held and not unit.word):
                self._hold(unit)
            elif self._held:
                self._release(unit)
            else:
                self._ready.append(unit)
            if unit.boundary:
                self._pass_boundary(unit.boundary)
            if (load := load + unit.load) > _BATCH_LOAD:
                output.append(self._write_ready())
                load = 0
        return "".join([*output, self._write_ready()])

    def finish(self) -> str:
        """End the sentence."""
        self._pass_boundary(Boundary.STRONG)
        return self._write_ready()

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

    def _release(self, right: _Unit) -> None:
        """Make the held units ready, now that the word after them is known."""
        self._ready += self._held
        self._ready.append(right)
        self._held, self._held_words, self._held_size = [], 0, 0

    def _write_ready(self) -> str:
        ready, self._ready = self._ready, []
        words = [self._left, *[unit.word for unit in ready if unit.word]]
        self._left = words[-1]
        drafts = [unit.draft for unit in ready]
        if not any(draft.is_open for draft in drafts):
            return "".join([draft.text for draft in drafts])
        return self._speller.fill(drafts, *self._chooser.shares(words))

    def _read(self, text: str, is_first: bool = False) -> _Unit:
        layout, words = self._layouts.lay_out(text)
        token, boundary, spans, _, problems = layout.unit
        reader, tagset = self._chooser.reader, self._chooser.index.tagset
        readings = list(zip(map(words.__getitem__, layout.lemmas), layout.analyses, strict=True))
        word, numbers = reader.read(words[0], readings, len(spans), is_first=is_first)
        draft = self._speller.draft(layout, words, word, numbers)
        if token is None:
            return _Unit(None, draft, False, False, 0, None, boundary, problems)
        if len(token.readings) > len(spans) and not any(a.tags for a in layout.analyses):
            # A VISL line without a lemma has no place for tags, but is context all the same.
            known = [(words[0], a) for a in map(tagset.analyse, token.readings) if a.tags][:1]
            word, _ = reader.read(words[0], known, len(known), is_first=is_first)
        word, token = reader.in_context(word), Token(fold(words[0]), (), id=token.id)
        is_ordinary = not (boundary or problems or token.id or token.form in FULL_STOPS)
        if not self._speller.needs_context:
            return _Unit(None, draft, is_ordinary, False, 0, token, boundary, problems)
        is_open = draft.is_open or self._chooser.weights is not None
        load = _WORD_LOAD + len(word.states) ** 2
        return _Unit(word, draft, is_ordinary, is_open, load, token, boundary, problems)
