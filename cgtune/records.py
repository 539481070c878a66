"""Each rule's good and bad removals in a run."""

from collections.abc import Collection
from dataclasses import dataclass, field
from typing import NamedTuple

from cgtune.answers import Answer, could_be_right
from cgtune.corpus import GoldSentence
from cgtune.engine import Trace
from cgtune.grammar.syntax import Rule


class Mistake(NamedTuple):
    """A token of a sentence that lost its right answer."""

    sentence: GoldSentence
    position: int


@dataclass
class RuleRecord:
    """What one rule did. A removal is good if the answer was wrong, and bad if it was the right one."""

    good: int = 0
    cohorts: int = 0  # scored cohorts from which it removed something
    mistakes: list[Mistake] = field(default_factory=list)
    sentences: dict[GoldSentence, None] = field(default_factory=dict)  # where it acted, scored or not

    @property
    def bad(self) -> int:
        return len(self.mistakes)

    @property
    def worth(self) -> float | None:
        """The share of good removals; None for a rule with no removal to judge."""
        return self.good / (self.good + self.bad) if self.good + self.bad else None

    def __str__(self) -> str:
        return f"{self.good} good and {self.bad} bad removals"

    def acted_in(self) -> list[GoldSentence]:
        return list(self.sentences)

    def erred_in(self) -> list[GoldSentence]:
        return list(dict.fromkeys(mistake.sentence for mistake in self.mistakes))

    def add(self, sentence: GoldSentence, position: int, removed: Collection[Answer], is_lost: bool) -> None:
        """Count what a rule took from a cohort. `is_lost` says that the cohort has no right answer left."""
        self.sentences[sentence] = None
        if gold := sentence.gold[position]:
            self.cohorts += 1
            wrong = sum(not could_be_right(answer, gold) for answer in removed)
            self.good += wrong
            if is_lost and wrong < len(removed):
                self.mistakes.append(Mistake(sentence, position))


def rule_records(trace: Trace) -> dict[Rule, RuleRecord]:
    """Count the removals of every SELECT, REMOVE and IFF rule, in the grammar's order."""
    records = {rule: RuleRecord() for rule in trace.grammar.rules if rule.is_disambiguating}
    for sentence, outcomes in trace.outcomes.items():
        for position, outcome in enumerate(outcomes):
            removed: dict[Rule | None, list[Answer]] = {}
            for line, answer in outcome.removals:
                removed.setdefault(trace.rule_at.get(line), []).append(answer)
            for rule, answers in removed.items():
                if rule and rule in records:  # not so for an unknown statement, or the rules inside a WITH
                    records[rule].add(sentence, position, answers, not outcome.tally.found)
    return records
