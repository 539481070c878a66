"""Write <fe:> and <fc:>, which depend on a word's place in its sentence.

A word with one reading cuts the chain of probabilities, so only a run of ambiguous words is held back.
"""

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import NamedTuple

from cgstream.limits import MAX_SIZE
from cgstream.sentences import ends_sentence
from cgstream.tokens import Boundary, Problem, Token, fold, is_punctuation
from enrich.context import Chain, Node, probabilities
from enrich.estimate import Estimator, State
from enrich.layout import Layouts
from enrich.tagger import Tagger
from harvest.tables import EDGE, UNKNOWN, punctuation_tag

_MAX_RUN = 500  # cohorts: as in CG-3's hard limit on a window
_MAX_DECIMALS = 6
_CACHED_SIZE = 2048
_SLOT = "\0"


class _Unit(NamedTuple):
    """A unit with all tags but <fc:>. Between its `pieces` go the values for the nodes numbered in `slots`."""

    token: Token | None
    boundary: Boundary
    problems: Sequence[Problem]
    nodes: Sequence[Node]
    pieces: Sequence[str]
    slots: Sequence[int]

    def filled(self, values: Sequence[str]) -> str:
        rest = [values[slot] + piece for slot, piece in zip(self.slots, self.pieces[1:], strict=True)]
        return self.pieces[0] + "".join(rest)


def percentages(shares: Sequence[float]) -> list[str]:
    """Shares in percent, with one decimal, and more where that would make a tie."""
    distinct = len({round(share, _MAX_DECIMALS + 2) for share in shares})
    for decimals in range(1, _MAX_DECIMALS + 1):
        spelled = [f"{100 * share:.{decimals}f}".rstrip("0").rstrip(".") for share in shares]
        if len(set(spelled)) >= distinct:
            break
    return spelled


class SentenceTagger:
    """Takes units in order, and gives out their text as soon as no later word can change it."""

    def __init__(self, layouts: Layouts, tagger: Tagger) -> None:
        self._layouts, self._tagger = layouts, tagger
        self._chain = Chain(tagger.index, Estimator(tagger.index))
        self._edge = self._chain.nodes("", [State("", EDGE, EDGE)], [1.0])
        self._cached = lru_cache(maxsize=1 << 16)(self._read)
        self._left: Sequence[Node] = self._edge
        self._held: list[_Unit] = []
        self._held_words = self._held_size = self._last_id = 0
        self._last: Token | None = None
        self._boundary = Boundary.NONE

    def feed(self, texts: Sequence[str], report: Callable[[str, Sequence[Problem]], None]) -> str:
        output = []
        for text in texts:
            read = self._cached if len(text) < _CACHED_SIZE else self._read
            unit = read(text, False)
            if unit.problems:
                report(text, unit.problems)
            if token := unit.token:
                if self._last is None or ends_sentence(self._last, self._boundary, self._last_id, token.id):
                    output.append(self.finish())
                    unit = read(text, True)
                self._last, self._boundary, self._last_id = token, Boundary.NONE, token.id or self._last_id
            output.append(self._take(unit, len(text)))
            if unit.boundary:
                self._boundary = max(self._boundary, unit.boundary)
                output.append(self.finish() if unit.boundary is Boundary.STRONG else "")
        return "".join(output)

    def finish(self) -> str:
        """End the sentence."""
        self._last = None
        return self._release(self._edge)

    def _take(self, unit: _Unit, size: int) -> str:
        if len(unit.nodes) == 1:
            return self._release(unit.nodes) + unit.pieces[0]
        if not unit.nodes and not self._held:
            return unit.pieces[0]
        is_full = self._held_words >= _MAX_RUN or self._held_size > MAX_SIZE
        released = self._release(self._edge) if is_full else ""
        self._held.append(unit)
        self._held_words += bool(unit.nodes)
        self._held_size += size
        return released

    def _release(self, right: Sequence[Node]) -> str:
        """The held units, now that the word after them is known."""
        left, self._left = self._left, right
        if not self._held:
            return ""
        shares = iter(probabilities([left, *(unit.nodes for unit in self._held if unit.nodes), right]))
        text = "".join([unit.filled(percentages(next(shares)) if unit.nodes else ()) for unit in self._held])
        self._held, self._held_words, self._held_size = [], 0, 0
        return text

    def _read(self, text: str, is_first: bool) -> _Unit:
        layout, words = self._layouts.lay_out(text)
        token, boundary, *_, problems = layout.unit
        lemmas = [words[number] for number in layout.lemmas]
        readings = [
            State(fold(lemma), a.pos, a.tags) for lemma, a in zip(lemmas, layout.analyses, strict=True)
        ]
        states = list(dict.fromkeys(state for state in readings if state.tags))
        form, estimates = fold(words[0]), [1.0]
        if len(states) > 1:
            estimates = self._chain.estimator.estimate(
                form, states, None if is_first else words[0][:1].isupper()
            )
        numbers = [states.index(state) if state.tags else None for state in readings]
        tags = self._tagger.tags(words[0], lemmas, layout.analyses)
        pieces = self._layouts.write(layout, words, self._with_estimates(tags, numbers, estimates)).split(
            _SLOT
        )
        nodes: Sequence[Node] = ()
        if token and "fc" in self._tagger.kinds:
            nodes = self._chain.nodes(form, states or [self._stand_in(token, form)], estimates)
        slots = [number for number in numbers if number is not None and len(nodes) > 1]
        return _Unit(token and Token(form, (), id=token.id), boundary, problems, nodes, pieces, slots)

    def _with_estimates(
        self, tags: list[str], numbers: list[int | None], estimates: list[float]
    ) -> list[str]:
        """The tags of each reading with <fe:> and <fc:> added, the second with a slot for its value."""
        kinds, values = self._tagger.kinds, percentages(estimates)
        in_context = f" <fc:{_SLOT if len(values) > 1 else 100}>" * ("fc" in kinds)
        return [
            own if number is None else own + f" <fe:{values[number]}>" * ("fe" in kinds) + in_context
            for own, number in zip(tags, numbers, strict=True)
        ]

    def _stand_in(self, token: Token, form: str) -> State:
        """The state of a token that gets no tags, such as an unknown word or a VISL line without a lemma."""
        for reading in token.readings:
            if (analysis := self._tagger.index.tagset.analyse(reading)).tags:
                return State(form, analysis.pos, analysis.tags)
        tag = punctuation_tag(form) if is_punctuation(form) else UNKNOWN
        return State("", tag, tag)
