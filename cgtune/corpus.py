"""A grammar's input, sentence by sentence, with the right readings beside it."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import accumulate, pairwise
from typing import NamedTuple, TypeVar

from cgeval.gold import RightReadings, is_offered
from cgeval.readings import reading_keys
from cgeval.streaming.files import CACHE_SIZE, AnnotatedFile
from cgeval.streaming.passages import Cohort, Passage
from cgeval.streaming.windows import parallel_passages
from cgstream.errors import InputError
from cgstream.formats import cohorts
from cgstream.formats.registry import COHORTS
from cgstream.tagsets.loading import detect_tagset
from cgstream.tagsets.tagset import Tagset
from cgstream.tokens import Reading, Token
from cgtune.answers import Answer, answers_of

Item = TypeVar("Item")

NO_CHOICE = "no scored token has a wrong reading. Give the analyser's output as --input, before any grammar."

# Neighbouring sentences share their topic, so they go to the same side of a split.
_RUN_LENGTH = 10
_EARLIER_TRACE = re.compile(r"(?m)^;[ \t].*\n?|[ \t](?:SELECT|REMOVE|IFF|UNPROTECT):\d\S*|\ufeff|\r")


@dataclass(frozen=True, eq=False)
class GoldSentence:
    """A sentence of a grammar's input. Each field but the tagset has an item for each token.

    Attributes:
        tokens: What the analyser offers.
        texts: The same in the cohort format, as the grammar gets it.
        gold: The right answers, or none if the token is not scored.
        gold_functions: The same with their functions. `with_functions` puts these in the place of `gold`.
        lines: The line in the input.
    """

    tokens: tuple[Token, ...]
    texts: tuple[str, ...]
    gold: tuple[frozenset[Answer], ...]
    gold_functions: tuple[frozenset[Answer], ...]
    lines: Sequence[int]
    tagset: Tagset

    def ambiguous_readings(self) -> list[Reading]:
        """List the readings between which a grammar has to choose."""
        return [reading for token in self.tokens if len(token.readings) > 1 for reading in token.readings]


def pair_with_gold(
    ambiguous: AnnotatedFile, gold: AnnotatedFile, tagset: Tagset | None = None, *, functions: bool = True
) -> list[GoldSentence]:
    """Cut an analyser's output into sentences, each with its right answers.

    Args:
        ambiguous: The analyser's output. A token is scored only if its gold reading is on offer here.
        gold: The same text with its right readings.
        tagset: By default, the one that fits the gold standard.
        functions: Whether the gold standard's `@` tags count.
    """
    pairing = _Pairing(ambiguous, gold, tagset or detect_tagset(gold.sample), functions)
    sentences = [s for passages in parallel_passages([ambiguous, gold]) for s in pairing.sentences(*passages)]
    if not any(any(sentence.gold) for sentence in sentences):
        cause = f"no token has its reading in {ambiguous.name}. Give the same text, in the same tagset."
        raise InputError(cause, gold.name)
    if not any(map(_may_need_a_choice, sentences)):
        raise InputError(NO_CHOICE, ambiguous.name)
    return sentences


class _GoldToken(NamedTuple):
    token: Token
    text: str
    gold: frozenset[Answer] = frozenset()
    gold_functions: frozenset[Answer] = frozenset()


class _Pairing:
    """Finds the right answers once for each distinct pair of an input cohort and a gold cohort."""

    def __init__(
        self, ambiguous: AnnotatedFile, gold: AnnotatedFile, tagset: Tagset, functions: bool
    ) -> None:
        self._is_in_cohorts = ambiguous.format is COHORTS
        self._right_readings = RightReadings(gold.tokens, tagset)
        self._tagset, self._functions = tagset, functions
        self._gold_token = lru_cache(CACHE_SIZE)(self._pair)

    def sentences(self, offered: Passage, gold: Passage) -> Iterator[GoldSentence]:
        rows = list(map(self._gold_token, offered.cohorts, gold.partners(offered.align(gold))))
        if offered.preamble and self._is_in_cohorts:
            rows[0] = rows[0]._replace(text=_untraced(offered.preamble) + rows[0].text)
        for start, stop in pairwise(accumulate(map(len, offered.sentences), initial=0)):
            tokens, texts, plain, labelled = zip(*rows[start:stop], strict=True)
            yield GoldSentence(tokens, texts, plain, labelled, offered.lines[start:stop], self._tagset)

    def _pair(self, cohort: Cohort, gold: Cohort | None) -> _GoldToken:
        token = cohort.token._replace(removed=())
        # Cohorts keep their static tags and the lines between them.
        text = _untraced(cohort.text) if self._is_in_cohorts else cohorts.write(token)
        right = self._right_readings(gold.token) if gold else ()
        keys = reading_keys(right, self._tagset)
        if not is_offered(keys, token, self._tagset):
            return _GoldToken(token, text)
        answers = answers_of(right, self._tagset, by_function=self._functions)
        labelled = frozenset(answer for answer in answers if answer.function)
        return _GoldToken(token, text, frozenset(map(Answer, keys)), labelled)


def _untraced(text: str) -> str:
    return _EARLIER_TRACE.sub("", text).rstrip("\n") + "\n"


def _may_need_a_choice(sentence: GoldSentence) -> bool:
    """Tell whether a scored token has a gold function, or a wrong reading on offer."""
    offers = (answers_of(token.readings, sentence.tagset, by_function=False) for token in sentence.tokens)
    pairs = zip(sentence.gold, offers, strict=True)
    return any(sentence.gold_functions) or any(gold and not gold.issuperset(offer) for gold, offer in pairs)


def split(sentences: Sequence[Item], folds: int, fold: int) -> tuple[list[Item], list[Item]]:
    """Return the sentences outside a fold and those in it. Runs of them are dealt to the folds in turn."""
    if len(sentences) < folds:
        raise InputError(
            f"too few sentences for {folds} parts: {len(sentences)}. Give a larger gold corpus, "
            "or mark the ends of its sentences with blank lines."
        )
    length = min(_RUN_LENGTH, max(1, len(sentences) // folds**2))
    outside: list[Item] = []
    inside: list[Item] = []
    for index, sentence in enumerate(sentences):
        (inside if index // length % folds == fold else outside).append(sentence)
    return outside, inside
