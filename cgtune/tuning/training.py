"""What a tuning step may look at: a grammar's run on the training sentences."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from cgtune.corpus import GoldSentence
from cgtune.engine import Trace, TraceRunner
from cgtune.grammar.syntax import Grammar, Rule
from cgtune.records import RuleRecord, rule_records
from cgtune.tuning.changes import BOTTOM_HEADER, TOP_HEADER, Change, Place, apply_changes, section_headers
from cgtune.tuning.recipe import Recipe

# A rule that the corpus never needed was still written for a reason (Bick 2013, section 3.6).
_UNUSED_GOOD = 0.1


@dataclass(frozen=True)
class TrainingRun:
    """A grammar's trace on the training sentences. It has to keep `floor` right answers there."""

    runner: TraceRunner
    recipe: Recipe
    trace: Trace
    floor: float

    @property
    def grammar(self) -> Grammar:
        return self.trace.grammar

    @property
    def sentences(self) -> list[GoldSentence]:
        return list(self.trace.outcomes)

    @cached_property
    def records(self) -> dict[Rule, RuleRecord]:
        """The records of the rules that may change. A JUMP's destination may not."""
        anchors = {tag.text for rule in self.grammar.rules if rule.keyword == "JUMP" for tag in rule.tags}
        return {rule: record for rule, record in rule_records(self.trace).items() if rule.name not in anchors}

    def errors(self, record: RuleRecord) -> int:
        """Count the bad removals that are held against a rule."""
        return max(0, record.bad - self.recipe.forgiven)

    def worth(self, record: RuleRecord) -> float:
        """Estimate a rule's share of good removals, allowing for a small and noisy gold corpus."""
        good = max(record.good, _UNUSED_GOOD)
        return good / (good + self.errors(record))

    @cached_property
    def top(self) -> Place:
        """Where a rule goes to run before those of all sections."""
        if TOP_HEADER in self.grammar.statements:
            return Place(1)
        return Place(0) if self.recipe.new_sections else Place(1, is_start=True)

    @cached_property
    def bottom(self) -> Place:
        """Where a rule goes to run after those of all sections."""
        headers = section_headers(self.grammar)
        is_new = not headers or (self.recipe.new_sections and BOTTOM_HEADER not in headers)
        return Place(len(headers) + is_new)

    def helpful(self, changes: Sequence[Change]) -> list[Change]:
        """Keep those changes to erring rules that raise the F-score, each on its own.

        A change is run only where its rule acted, and first only where it erred: most mend nothing there.
        """
        records = {
            change: self.records[rule] for change in changes if isinstance(rule := change.replaces, Rule)
        }
        grammars = {change: apply_changes(self.grammar, [change]) for change in changes}
        for scope in (RuleRecord.erred_in, RuleRecord.acted_in):
            traces = self.runner.run_all([(grammars[change], scope(records[change])) for change in changes])
            changes = [c for c, trace in zip(changes, traces, strict=True) if self.trace.gain(trace) > 0]
        return list(changes)
