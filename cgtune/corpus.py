"""A grammar's input, sentence by sentence, with the right readings beside it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice
from typing import TypeVar

from cgeval.alignment import counterparts
from cgeval.gold import GoldStandard
from cgeval.readings import reading_keys
from cgstream.errors import InputError
from cgstream.formats import cohorts
from cgstream.formats.registry import COHORTS
from cgstream.reading import Document
from cgstream.tagsets.tagset import Tagset
from cgstream.tokens import Reading, Token
from cgtune.answers import Answer, answers_of

Item = TypeVar("Item")

NO_CHOICE = "no scored token has a wrong reading. Give the analyser's output as --input, before any grammar."

# Neighbouring sentences share their topic, so they go to the same side of a split.
_RUN_LENGTH = 10
_EARLIER_TRACE = re.compile(r"(?m)^;[ \t].*\n?|[ \t](?:SELECT|REMOVE|IFF|UNPROTECT):\d\S*|\ufeff|\r")


@dataclass(frozen=True, eq=False)
class Sentence:
    """For each token, its `texts` in the cohort format and its `gold` answers: none if it is not scored.

    `gold_functions` are the same with their functions. `functions.with_functions` puts those in their place.
    """

    tokens: tuple[Token, ...]
    texts: tuple[str, ...]
    gold: tuple[frozenset[Answer], ...]
    gold_functions: tuple[frozenset[Answer], ...]
    tagset: Tagset

    def ambiguous_readings(self) -> list[Reading]:
        """The readings between which a grammar has to choose."""
        return [reading for token in self.tokens if len(token.readings) > 1 for reading in token.readings]


def pair_with_gold(
    ambiguous: Document, gold: Document, tagset: Tagset | None = None, *, functions: bool = True
) -> list[Sentence]:
    """The sentences of an analyser's output. A token is scored if its gold reading is on offer.

    Unless `functions`, the gold standard's `@` tags are passed over.
    """
    tokens = [token._replace(removed=()) for token in ambiguous.tokens]
    aligned = [
        Token(token.form, match.readings if match else ())
        for token, match in zip(tokens, counterparts(tokens, gold.tokens), strict=True)
    ]
    standard = GoldStandard(aligned, tokens, tagset)
    if not any(standard.keys):
        cause = f"no token has its reading in {ambiguous.name}. Give the same text, in the same tagset."
        raise InputError(cause, gold.name)
    plain = [frozenset(map(Answer, keys)) for keys in standard.keys]
    labelled = [
        _with_function(readings, standard.tagset) if functions and keys else frozenset()
        for readings, keys in zip(standard.readings, standard.keys, strict=True)
    ]
    if not any(labelled) and not any(
        keys and not keys.issuperset(reading_keys(token.readings, standard.tagset))
        for token, keys in zip(tokens, standard.keys, strict=True)
    ):
        raise InputError(NO_CHOICE, ambiguous.name)
    rows = zip(tokens, _cohort_texts(ambiguous), plain, labelled, strict=True)
    columns = (zip(*islice(rows, len(sentence)), strict=True) for sentence in ambiguous.sentences)
    return [Sentence(words, texts, right, more, standard.tagset) for words, texts, right, more in columns]


def _with_function(readings: Sequence[Reading], tagset: Tagset) -> frozenset[Answer]:
    return frozenset(answer for answer in answers_of(readings, tagset, by_function=True) if answer.function)


def _cohort_texts(document: Document) -> list[str]:
    """Each token as a cohort. Cohorts keep their static tags and the lines between them."""
    if document.format is not COHORTS:
        return [cohorts.write(token) for token in document.tokens]
    texts = [""]
    for text, _, unit in document.pieces:
        if unit.token:
            texts.append("")
        texts[-1] += _EARLIER_TRACE.sub("", text).rstrip("\n") + "\n"
    return [texts[0] + texts[1], *texts[2:]]


def split(sentences: Sequence[Item], folds: int, fold: int) -> tuple[list[Item], list[Item]]:
    """The sentences outside a fold and those in it. Runs of sentences are dealt to the folds in turn."""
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
