"""A cohort as the model sees it: a wordform, and the readings that it can tell apart."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from cgstream.tagsets.tagset import Analysis
from cgstream.tokens import Token, fold, is_punctuation
from enrich.tags.context import Chain, Node
from enrich.tags.estimate import Estimator, State
from harvest.model.index import Index
from harvest.model.schema import EDGE, SHORT_FORM, UNKNOWN, punctuation_tag

# The work for two neighbours is the product of their states. North Sámi text has up to 60 readings a word.
MAX_STATES = 100


@dataclass(eq=False, slots=True)
class Word:
    """A word with one or more states. Equal cohorts should share one, since work is done once for each.

    The first `kept` states are those that the grammar left. `estimates` has the probability of each state
    out of context, and `is_capital` is None at the start of a sentence.
    """

    form: str
    is_capital: bool | None
    states: Sequence[State]
    kept: int
    estimates: Sequence[float]
    nodes: Sequence[Node]


class WordReader:
    """Makes words with the counts of a model. `edge` stands between sentences."""

    def __init__(self, index: Index) -> None:
        self.tagset = index.tagset
        self._estimator = Estimator(index)
        self._chain = Chain(index, self._estimator)
        self._only_state = lru_cache(maxsize=1 << 14)(self._read_only_state)
        self.edge = self._certain("", None, EDGE, EDGE)

    def read(
        self, form: str, lemmas: Sequence[str], analyses: Sequence[Analysis], live: int, is_first: bool
    ) -> tuple[Word, Sequence[int | None]]:
        """A word, and the number of each reading's state, or None if it has no tag string.

        The readings have these `lemmas` and `analyses`. A grammar removed those after the first `live`.
        """
        is_capital, form = None if is_first else form[:1].isupper(), fold(form)
        if len(analyses) == 1 and analyses[0].tags:  # most words, whose lemma decides nothing
            return self._certain(form, is_capital, analyses[0].pos, analyses[0].tags), (0,)
        numbered: dict[State, int] = {}
        numbers = [
            numbered.setdefault(State(fold(lemma), a.pos, a.tags), len(numbered)) if a.tags else None
            for lemma, a in zip(lemmas, analyses, strict=True)
        ]
        if not (states := list(numbered)):
            tag = punctuation_tag(form) if is_punctuation(form) else UNKNOWN
            return self._certain(form, is_capital, tag, tag), numbers
        estimates = self._estimator.estimate(form, states, is_capital) if len(states) > 1 else [1.0]
        kept = len(states) if live == len(analyses) else len(set(numbers[:live]) - {None})
        nodes = self._chain.nodes(form, states, estimates) if len(states) <= MAX_STATES else ()
        return Word(form, is_capital, states, kept, estimates, nodes), numbers

    def read_token(
        self, token: Token, *, is_first: bool, with_removed: bool
    ) -> tuple[Word, Sequence[int | None]]:
        """`read` for a token's live readings, followed by the removed ones if `with_removed`."""
        readings = token.readings + (token.removed if with_removed else ())
        lemmas, analyses = [r.lemma for r in readings], list(map(self.tagset.analyse, readings))
        return self.read(token.form, lemmas, analyses, len(token.readings), is_first)

    def in_context(self, word: Word) -> Word:
        """The word itself, or an unknown one in its place if it has too many states to weigh in context."""
        return word if word.nodes else self._certain(word.form, word.is_capital, UNKNOWN, UNKNOWN)

    def _certain(self, form: str, is_capital: bool | None, pos: str, tags: str) -> Word:
        states, nodes = self._only_state(form if len(form) <= SHORT_FORM else "", pos, tags)
        return Word(form, is_capital, states, 1, (1.0,), nodes)

    def _read_only_state(self, form: str, pos: str, tags: str) -> tuple[Sequence[State], Sequence[Node]]:
        states = [State("", pos, tags)]
        return states, self._chain.nodes(form, states, [1.0])
