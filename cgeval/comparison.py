"""Judge one passage of a run against the gold standard, token by token and on every level."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from cgeval.attachment import Heads, judge_heads
from cgeval.gold import RightReadings, is_offered
from cgeval.levels import Judgement, Level, judge_readings
from cgeval.matching import Kind, Link
from cgeval.readings import reading_keys
from cgeval.streaming.files import CACHE_SIZE, AnnotatedFile
from cgeval.streaming.passages import Cohort, Passage
from cgeval.tally import MatchCounts
from cgstream.tagsets.tagset import Tagset
from cgstream.tokens import Reading, Token, is_punctuation


@dataclass(frozen=True)
class Settings:
    """The choices that change a score."""

    first: bool = False  # cut every cohort to its first reading
    meta: bool = False  # let meta lines guide the alignment
    multiword: str = "last"  # the part of a split multiword that stands for it: first or last
    punctuation: bool = True
    test_marks: bool = False  # `<Correct>` marks in the test file are its answers


@dataclass(eq=False, slots=True)
class Expectation:
    """What a gold token asks of a run."""

    readings: tuple[Reading, ...]  # the right ones; none if the token is not scored
    is_undecided: bool  # ambiguous, and without the `<Correct>` mark that other cohorts have
    is_unoffered: bool  # scored, but the analyser offered no right reading


Tallies = tuple[tuple[Level, MatchCounts], ...]


class Verdict:
    """The judgements on a token. Tokens with the same gold and test cohorts share one."""

    __slots__ = ("errors", "judgements", "tallies")

    def __init__(self, judgements: Mapping[Level, Judgement]) -> None:
        self.judgements = judgements
        self.tallies = tuple([(level, judgement.tally) for level, judgement in judgements.items()])
        self.errors = [level for level, tally in self.tallies if tally.has_errors]


# The indexes of a gold and a test token in their passages. A token with no counterpart is paired with None.
Pair = tuple[int | None, int | None]


class Comparison(NamedTuple):
    """A judged passage, with an expectation for each gold token and a verdict for each scored pair."""

    gold: Passage
    test: Passage
    links: list[Link]
    expectations: list[Expectation]
    verdicts: dict[Pair, Verdict]


class Comparer:
    """Judges passages. It works once for each distinct cohort, and remembers the recent ones."""

    def __init__(self, gold: AnnotatedFile, tagset: Tagset, settings: Settings) -> None:
        self._tagset, self._settings = tagset, settings
        self._right_readings = RightReadings(gold.tokens, tagset)
        self._expectation = lru_cache(CACHE_SIZE)(self._find_expectation)
        self._verdict = lru_cache(CACHE_SIZE)(self._judge)

    def compare(self, gold: Passage, test: Passage, offered: Passage | None = None) -> Comparison:
        """Judge `test`. `offered` is the analyser's output; by default, `test` with its removed readings."""
        links = gold.align(test, meta=self._settings.meta)
        offers = offered.partners(gold.align(offered)) if offered else test.partners(links)
        expectations = list(map(self._expectation, gold.cohorts, offers))
        verdicts = {
            (i, j): verdict
            for link in links
            for i, j in self._pairs(link, gold, test)
            if (
                verdict := self._verdict(
                    None if i is None else expectations[i], None if j is None else test.cohorts[j]
                )
            )
        }
        comparison = Comparison(gold, test, links, expectations, verdicts)
        if any(token.head is not None for token in gold.tokens + test.tokens):
            _add_heads(comparison)
        return comparison

    def _pairs(self, link: Link, gold: Passage, test: Passage) -> Iterable[Pair]:
        if link.kind is Kind.SAME:
            return zip(link.gold, link.test, strict=True)
        if link.kind is Kind.RETOKENIZED:
            return [(self._stand_in(link.gold, gold.tokens), self._stand_in(link.test, test.tokens))]
        return [*((i, None) for i in link.gold), *((None, j) for j in link.test)]

    def _stand_in(self, span: range, tokens: Sequence[Token]) -> int:
        """Choose the part of a multiword whose tags count. It is a word: for `etc.`, not the full stop."""
        words = [index for index in span if not is_punctuation(tokens[index].form)] or span
        return words[0 if self._settings.multiword == "first" else -1]

    def _is_scored(self, token: Token) -> bool:
        return self._settings.punctuation or not is_punctuation(token.form)

    def _find_expectation(self, gold: Cohort, offer: Cohort | None) -> Expectation:
        right = self._right_readings(gold.token)
        if not right or not self._is_scored(gold.token):
            return Expectation((), is_undecided=bool(gold.token.readings) and not right, is_unoffered=False)
        keys = reading_keys(right, self._tagset)
        is_on_offer = offer is not None and is_offered(keys, offer.token, self._tagset)
        return Expectation(right, is_undecided=False, is_unoffered=not is_on_offer)

    def _judge(self, expectation: Expectation | None, test: Cohort | None) -> Verdict | None:
        """Judge a pair of tokens, or return None if it is not scored."""
        token = test.token if test else Token("", ())
        if not (expectation.readings if expectation else self._is_scored(token)):
            return None
        wanted = expectation.readings if expectation else ()
        given = tuple(self._tagset.candidates(token)) if self._settings.test_marks else token.readings
        kept = slice(1 if self._settings.first else None)
        judgements = judge_readings(wanted[kept], given[kept], self._tagset)
        if expectation and not expectation.is_unoffered:
            return Verdict({**judgements, Level.OFFERED: judgements[Level.READING]})
        return Verdict(judgements)


def _add_heads(comparison: Comparison) -> None:
    """Add the levels of attachment, for each gold token that has a head and for each extra test token."""
    gold, test, links, _, verdicts = comparison
    gold_heads = Heads(gold, ((link.gold, link.kind) for link in links))
    test_heads = Heads(test, ((link.test, link.kind) for link in links))
    for (i, j), verdict in verdicts.items():
        if (wanted := gold_heads.of(i)) or i is None:
            attachment = judge_heads(wanted, test_heads.of(j), verdict.judgements[Level.FUNCTION])
            verdicts[i, j] = Verdict({**verdict.judgements, **attachment})
