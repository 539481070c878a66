"""Write <fe:> and <fc:>, which depend on a word's place in its sentence.

A word with one reading cuts the chain of probabilities, so only a run of ambiguous words is held back.
"""

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import NamedTuple

from cgstream.limits import HARD_LIMIT, MAX_SIZE
from cgstream.sentences import FULL_STOPS, ends_sentence
from cgstream.tokens import Boundary, Problem, Token, fold, is_punctuation
from enrich.tags.context import Chain, Node, probabilities
from enrich.tags.estimate import Estimator, State
from enrich.tags.layout import Layouts, as_template
from enrich.tags.tagger import Tagger
from harvest.model.schema import EDGE, UNKNOWN, punctuation_tag

# The work for two neighbours is the product of their states. North Sámi text has up to 60 readings a word.
_MAX_STATES = 100
_MAX_DECIMALS = 6
_CACHED_SIZE = 2048
_SLOT = "\0"  # no unit has one


class _Unit(NamedTuple):
    """A unit with its tags. With several `nodes`, its text is a template that takes the <fc:> of each."""

    token: Token | None
    boundary: Boundary
    problems: Sequence[Problem]
    nodes: Sequence[Node]
    text: str


def percentages(shares: Sequence[float]) -> list[str]:
    """Shares in percent, with one decimal, and more where that would make a tie."""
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
    """Never with an exponent, which CG-3 does not read as a number."""
    return f"{digits / 10**decimals:.{decimals}f}".rstrip("0").rstrip(".")


class SentenceTagger:
    """Takes units in order, and gives out their text as soon as no later word can change it."""

    def __init__(self, layouts: Layouts, tagger: Tagger) -> None:
        self._layouts, self._tagger = layouts, tagger
        self._has_others = bool(tagger.kinds - {"fe", "fc"})
        self._chain = Chain(tagger.index, Estimator(tagger.index))
        (self._edge,) = self._chain.nodes("", [State("", EDGE, EDGE)], [1.0])
        self._cached = lru_cache(maxsize=1 << 16)(self._read)
        self._left = self._edge  # the word before the held units
        self._held: list[_Unit] = []
        self._held_words = self._held_size = self._last_id = 0
        self._last: Token | None = None
        self._boundary = Boundary.NONE  # the strongest since the last token

    def feed(self, texts: Sequence[str], report: Callable[[str, Sequence[Problem]], None]) -> str:
        """The output that these units complete. `report` is told of each one with malformed lines."""
        output = []
        for text in texts:
            read = self._cached if len(text) < _CACHED_SIZE else self._read
            token, boundary, problems, nodes, _ = unit = read(text, False)
            if problems:
                report(text, problems)
            if token and self._starts_sentence(token):
                output.append(self._release(self._edge))
                unit = read(text, True)
            if len(nodes) > 1 or (self._held and not nodes):
                output.append(self._hold(unit))
            else:
                output += (self._release(nodes[0]) if nodes else "", unit.text)
            if boundary:
                self._boundary = max(self._boundary, boundary)
                output.append(self.finish() if boundary is Boundary.STRONG else "")
        return "".join(output)

    def finish(self) -> str:
        """End the sentence."""
        self._last = None
        return self._release(self._edge)

    def _starts_sentence(self, token: Token) -> bool:
        """Step on to the next token, and say whether it is the first of a sentence."""
        last, boundary, last_id = self._last, self._boundary, self._last_id
        self._last = token
        if last and not (boundary or token.id or last.form in FULL_STOPS):  # nearly every token
            return False
        self._boundary, self._last_id = Boundary.NONE, token.id or last_id
        return last is None or ends_sentence(last, boundary, last_id, token.id)

    def _hold(self, unit: _Unit) -> str:
        """Keep a unit until its run ends. An overlong run is cut as if the sentence ended there."""
        is_full = self._held_words >= HARD_LIMIT or self._held_size > MAX_SIZE
        released = self._release(self._edge) if is_full else ""
        if not unit.nodes and not self._held:
            return released + unit.text
        self._held.append(unit)
        self._held_words += bool(unit.nodes)
        self._held_size += len(unit.text)
        return released

    def _release(self, right: Node) -> str:
        """The held units, now that the word after them is known."""
        left, self._left = self._left, right
        if not self._held:
            return ""
        held, self._held, self._held_words, self._held_size = self._held, [], 0, 0
        shares = iter(probabilities(left, [unit.nodes for unit in held if unit.nodes], right))
        return "".join([u.text.format(*percentages(next(shares))) if u.nodes else u.text for u in held])

    def _read(self, text: str, is_first: bool) -> _Unit:
        layout, words = self._layouts.lay_out(text)
        token, boundary, *_, problems = layout.unit
        form, lemmas = fold(words[0]), [words[number] for number in layout.lemmas]
        numbered: dict[State, int] = {}
        numbers = [
            numbered.setdefault(State(fold(lemma), a.pos, a.tags), len(numbered)) if a.tags else None
            for lemma, a in zip(lemmas, layout.analyses, strict=True)
        ]
        states, estimates = list(numbered), [1.0]
        if len(states) > 1:
            is_capital = None if is_first else words[0][:1].isupper()
            estimates = self._chain.estimator.estimate(form, states, is_capital)

        nodes = self._nodes(token, form, states, estimates) if token and "fc" in self._tagger.kinds else []
        ours = self._spell_tags(percentages(estimates), has_slots=len(nodes) > 1)
        others = (
            self._tagger.tags(words[0], lemmas, layout.analyses) if self._has_others else [""] * len(lemmas)
        )
        tags = [own if n is None else own + ours[n] for own, n in zip(others, numbers, strict=True)]
        text = self._layouts.write(layout, words, tags)
        if len(nodes) > 1:
            text = as_template(text.split(_SLOT), [number for number in numbers if number is not None])
        return _Unit(token and Token(form, (), id=token.id), boundary, problems, nodes, text)

    def _spell_tags(self, estimates: list[str], *, has_slots: bool) -> list[str]:
        """The tags of each state. Without slots for it, context changes nothing."""
        kinds = self._tagger.kinds
        return [
            f" <fe:{value}>" * ("fe" in kinds) + f" <fc:{_SLOT if has_slots else value}>" * ("fc" in kinds)
            for value in estimates
        ]

    def _nodes(self, token: Token, form: str, states: list[State], estimates: list[float]) -> list[Node]:
        if len(states) > _MAX_STATES:
            states, estimates = [State("", UNKNOWN, UNKNOWN)], [1.0]
        return self._chain.nodes(form, states or [self._stand_in(token, form)], estimates)

    def _stand_in(self, token: Token, form: str) -> State:
        """The state of a token that gets no tags, such as an unknown word or a VISL line without a lemma."""
        for reading in token.readings:
            if (analysis := self._tagger.index.tagset.analyse(reading)).tags:
                return State(form, analysis.pos, analysis.tags)
        tag = punctuation_tag(form) if is_punctuation(form) else UNKNOWN
        return State("", tag, tag)
