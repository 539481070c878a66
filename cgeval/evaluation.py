"""Judge a test run against a gold standard, token by token and on every level."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from cgeval.alignment import Kind, Link, align, align_with_meta_lines
from cgeval.attachment import Heads, judge_heads
from cgeval.gold import GoldStandard
from cgeval.levels import Judgement, Level, judge_readings
from cgeval.tally import MatchCounts, total
from cgstream.reading import Document
from cgstream.tagsets.tagset import Tagset
from cgstream.tokens import Token, is_punctuation


@dataclass(frozen=True)
class Settings:
    """The choices that change a score."""

    first: bool = False  # cut every cohort to its first reading
    meta: bool = False  # let meta lines guide the alignment
    multiword: str = "last"  # the part of a split multiword that stands for it: first or last
    punctuation: bool = True
    test_marks: bool = False  # `<Correct>` marks in the test file are its answers


class Verdict(NamedTuple):
    """The judgements on a pair of token indexes. A token with no counterpart is paired with None."""

    gold: int | None
    test: int | None
    link: Link
    judgements: Mapping[Level, Judgement]


class Evaluation:
    """A judged run. `scores` has the levels that both files annotate.

    `offered` is the analyser's output. With it, `unoffered` holds the indexes of the gold tokens whose
    reading it lacks, and the others are also scored on a level of their own.
    """

    def __init__(
        self,
        gold: Document,
        test: Document,
        tagset: Tagset,
        settings: Settings,
        offered: Sequence[Token] | None = None,
    ) -> None:
        self.gold, self.test, self.tagset, self.settings = gold, test, tagset, settings
        self.gold_tokens, self.test_tokens = gold.tokens, test.tokens
        self.links = (
            align_with_meta_lines(gold, test) if settings.meta else align(self.gold_tokens, self.test_tokens)
        )
        self._standard = GoldStandard(self.gold_tokens, offered, tagset)
        self._wanted = self._standard.readings
        self._gold_heads = Heads(gold, [link.gold for link in self.links])
        self._test_heads = Heads(test, [link.test for link in self.links])
        self.undecided = [i for i, t in enumerate(self.gold_tokens) if t.readings and not self._wanted[i]]
        self.unoffered = None if offered is None else self._unoffered()
        self.verdicts = [verdict for link in self.links for verdict in self._verdicts(link)]
        totals = {level: total(tally for _, tally in self.tallies(level)) for level in Level}
        self.scores = {
            level: score
            for level, score in totals.items()
            if score.wanted and (score.given or level is Level.READING)
        }

    def tallies(self, level: Level) -> Iterator[tuple[Verdict, MatchCounts]]:
        """The verdicts that count on a level, with their counts."""
        return ((v, v.judgements[level].tally) for v in self.verdicts if level in v.judgements)

    def _unoffered(self) -> set[int]:
        keys = self._standard.keys
        return {i for i, token in enumerate(self.gold_tokens) if not keys[i] and self._is_scored(i, token)}

    def _is_scored(self, gold: int | None, token: Token) -> bool:
        is_annotated = gold is None or bool(self._wanted[gold])
        return is_annotated and (self.settings.punctuation or not is_punctuation(token.form))

    def _verdicts(self, link: Link) -> Iterator[Verdict]:
        if link.kind in (Kind.SAME, Kind.RETOKENIZED):
            sides = [(link.gold, link.test)]
        else:
            sides = [(range(i, i + 1), range(0)) for i in link.gold]
            sides += [(range(0), range(j, j + 1)) for j in link.test]
        for ours, theirs in sides:
            gold, test = self._stand_in(ours, self.gold_tokens), self._stand_in(theirs, self.test_tokens)
            token = self.test_tokens[theirs.start] if gold is None else self.gold_tokens[gold]
            if self._is_scored(gold, token):
                judgements = self._judge(gold, test)
                heads = self._gold_heads.of(ours), self._test_heads.of(theirs)
                if heads[0] or gold is None:
                    judgements |= judge_heads(*heads, judgements[Level.FUNCTION])
                yield Verdict(gold, test, link, judgements)

    def _stand_in(self, span: range, tokens: Sequence[Token]) -> int | None:
        """The part of a multiword whose tags count. It is a word: `etc`, not its stop, stands for `etc.`"""
        if len(span) < 2:
            return span.start if span else None
        words = [index for index in span if not is_punctuation(tokens[index].form)] or span
        return words[0 if self.settings.multiword == "first" else -1]

    def _judge(self, gold: int | None, test: int | None) -> dict[Level, Judgement]:
        wanted = () if gold is None else self._wanted[gold]
        token = Token("", ()) if test is None else self.test_tokens[test]
        given = self.tagset.candidates(token) if self.settings.test_marks else token.readings
        kept = slice(1 if self.settings.first else None)
        judgements = dict(judge_readings(tuple(wanted[kept]), tuple(given[kept]), self.tagset))
        if gold is not None and self.unoffered is not None and gold not in self.unoffered:
            judgements[Level.OFFERED] = judgements[Level.READING]
        return judgements
