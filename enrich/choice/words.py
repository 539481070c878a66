"""Turn a cohort into what the model sees: a wordform, and the candidate readings that it can tell apart."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from sys import intern

from cgstream.tagsets.tagset import Analysis
from cgstream.tokens import Token, is_punctuation
from enrich.tags.context import Chain, Factors
from enrich.tags.estimate import Candidate, Estimator
from harvest.model.index import Index
from harvest.model.schema import EDGE, SHORT_FORM, UNKNOWN, punctuation_tag

# The work for two neighbours is the product of their candidates. North Sámi words have up to 60.
MAX_CANDIDATES = 100
# Probabilities that agree in so many decimals are a tie, as they are in the text of <fc:>.
DECIMALS = 8


def likeliest(probabilities: Sequence[float]) -> int:
    """Find the number of the highest probability. A tie goes to the first."""
    if len(probabilities) == 1:
        return 0
    rounded = [round(probability * 10**DECIMALS) for probability in probabilities]
    return rounded.index(max(rounded))


@dataclass(eq=False, slots=True)
class LatticeWord:
    """A word with one or more candidates. Equal cohorts should share one, since work is done once for each.

    Attributes:
        is_capital: Whether the form has a capital. It is None at the start of a sentence.
        kept: How many of the candidates the grammar left. They come first.
        estimates: The probability of each candidate out of context.
        factors: What each candidate adds to a path. It is empty if there are too many to weigh in context.
    """

    form: str
    is_capital: bool | None
    candidates: Sequence[Candidate]
    kept: int
    estimates: Sequence[float]
    factors: Sequence[Factors]


class WordReader:
    """Makes words with the counts of a model. `edge` stands between sentences."""

    def __init__(self, index: Index) -> None:
        self.tagset = index.tagset
        self._estimator = Estimator(index)
        self._chain = Chain(index, self._estimator)
        self._only_candidate = lru_cache(maxsize=1 << 12)(self._read_only_candidate)
        self.edge = self._certain("", None, EDGE, EDGE)

    def read(
        self, form: str, lemmas: Sequence[str], analyses: Sequence[Analysis], live: int, is_first: bool
    ) -> tuple[LatticeWord, Sequence[int | None]]:
        """Make a word, and give each reading the number of its candidate, or None if it has no tags.

        The readings have these `lemmas` and `analyses`. A grammar removed those after the first `live`.
        """
        fold = self.tagset.fold
        is_capital, form = None if is_first else form[:1].isupper(), fold(form)
        if len(analyses) == 1 and analyses[0].tags:  # most words, whose lemma decides nothing
            return self._certain(form, is_capital, analyses[0].pos, analyses[0].tags), (0,)
        numbered: dict[Candidate, int] = {}
        numbers = [
            numbered.setdefault(Candidate(intern(fold(lemma)), a.pos, a.tags), len(numbered))
            if a.tags
            else None
            for lemma, a in zip(lemmas, analyses, strict=True)
        ]
        if not (candidates := list(numbered)):
            tag = punctuation_tag(form) if is_punctuation(form) else UNKNOWN
            return self._certain(form, is_capital, tag, tag), numbers
        estimates = self._estimator.estimate(form, candidates, is_capital) if len(candidates) > 1 else [1.0]
        kept = len(candidates) if live == len(analyses) else len(set(numbers[:live]) - {None})
        factors = (
            self._chain.factors(form, candidates, estimates) if len(candidates) <= MAX_CANDIDATES else ()
        )
        return LatticeWord(form, is_capital, candidates, kept, estimates, factors), numbers

    def read_token(
        self, token: Token, *, is_first: bool, with_removed: bool
    ) -> tuple[LatticeWord, Sequence[int | None]]:
        """Call `read` on a token's live readings, followed by the removed ones if `with_removed`."""
        readings = token.readings + (token.removed if with_removed else ())
        lemmas, analyses = [r.lemma for r in readings], list(map(self.tagset.analyse, readings))
        return self.read(token.form, lemmas, analyses, len(token.readings), is_first)

    def in_context(self, word: LatticeWord) -> LatticeWord:
        """Replace a word with an unknown one if it has too many candidates to weigh in context."""
        return word if word.factors else self._certain(word.form, word.is_capital, UNKNOWN, UNKNOWN)

    def _certain(self, form: str, is_capital: bool | None, pos: str, tags: str) -> LatticeWord:
        candidates, factors = self._only_candidate(form if len(form) <= SHORT_FORM else "", pos, tags)
        return LatticeWord(form, is_capital, candidates, 1, (1.0,), factors)

    def _read_only_candidate(
        self, form: str, pos: str, tags: str
    ) -> tuple[Sequence[Candidate], Sequence[Factors]]:
        candidates = [Candidate("", pos, tags)]
        return candidates, self._chain.factors(form, candidates, [1.0])
