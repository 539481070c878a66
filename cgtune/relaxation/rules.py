"""A grammar's SELECT and REMOVE rules as soft constraints."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cgtune.grammar.syntax import NULL_SECTION, Grammar, Rule, SetOperation, TagList
from cgtune.relaxation.contexts import Condition, ContextEvaluator, PositionTest, SetTest, compile_tests
from cgtune.relaxation.defaults import RULE_WEIGHT
from cgtune.relaxation.lattice import Floats, Indexes, Lattice
from cgtune.relaxation.sets import InexpressibleError, LabelSet, SetCompiler, TagIndex

# The paper's 60 and -50, as shares: of two rules that contradict each other, SELECT wins.
_SHARES = {"SELECT": 1.0, "REMOVE": -5 / 6}
# Flags that change when or how fast a rule runs, but not what it says.
_HARMLESS_FLAGS = ("KEEPORDER", "VARYORDER", "ITERATE", "NOITERATE", "SAFE", "UNSAFE", "IMMEDIATE", "SUB:0")


class SoftRule(NamedTuple):
    """A rule that adds `weight` to the support of its target, as far as all its conditions hold."""

    rule: Rule
    weight: float
    target: LabelSet
    conditions: tuple[Condition, ...]


class SoftGrammar(NamedTuple):
    """The rules that relaxation can use, and each of the others with what stands in the way."""

    rules: list[SoftRule]
    skipped: dict[Rule, str]

    def summary(self) -> str:
        """Say how many rules are used, and how many each obstacle keeps out."""
        causes = ", ".join(f"{cause} ({n})" for cause, n in Counter(self.skipped.values()).most_common())
        total = len(self.rules) + len(self.skipped)
        return f"Using {len(self.rules)} of {total} rules. Left out for {causes}. --list-skipped lists them."


def soften(grammar: Grammar, weight: float = RULE_WEIGHT) -> SoftGrammar:
    """Turn a grammar's rules into constraints. `weight` is that of a SELECT."""
    sets, soft = SetCompiler(grammar.sets), SoftGrammar([], {})
    for rule, section in grammar.sections.items():
        try:
            if section != NULL_SECTION:
                soft.rules.append(_soften_rule(rule, weight, sets))
        except InexpressibleError as error:
            soft.skipped[rule] = str(error)
    return soft


def _soften_rule(rule: Rule, weight: float, sets: SetCompiler) -> SoftRule:
    if rule.keyword not in _SHARES:
        raise InexpressibleError(f"the rule type {rule.keyword}")
    for flag in rule.flags:
        if flag not in _HARMLESS_FLAGS:
            raise InexpressibleError(f"the flag {flag}")
    target = SetOperation("+", (TagList(((rule.wordform,),)), rule.target)) if rule.wordform else rule.target
    conditions = tuple(compile_tests(context.tests, sets) for context in rule.contexts)
    return SoftRule(rule, weight * _SHARES[rule.keyword], sets.compile(target), conditions)


class _Sites(NamedTuple):
    """The labels of one lattice that a rule may act on, and their cohorts."""

    weight: float
    labels: Indexes
    cohorts: Indexes
    conditions: tuple[Condition, ...]


class RuleSupport:
    """What some rules say for or against each label of a lattice."""

    def __init__(self, rules: Sequence[SoftRule], lattice: Lattice) -> None:
        self._index = TagIndex(lattice)
        self._offered = ContextEvaluator(self._index, lattice.uniform)
        self._sites = [sites for rule in rules if (sites := self._find_sites(rule)).labels.size]

    def __call__(self, weights: Floats) -> Floats:
        evaluator, support = ContextEvaluator(self._index, weights), np.zeros_like(weights)
        for weight, labels, cohorts, conditions in self._sites:
            influence = np.full(len(labels), weight)
            for condition in conditions:
                influence *= evaluator.holds(condition, cohorts)
            support[labels] += influence
        return support

    def _find_sites(self, rule: SoftRule) -> _Sites:
        lattice, labels = self._index.lattice, self._index.members(rule.target)
        cohorts = lattice.cohort_of[labels]
        # As in CG-3, a rule whose target takes in the whole cohort does nothing.
        labels = labels[np.bincount(cohorts)[cohorts] < lattice.sizes[cohorts]]
        # No weights can satisfy a test for a reading that is not on offer.
        for test in rule.conditions:
            if labels.size and isinstance(test, PositionTest) and not test.scan and not test.is_not:
                is_offered = self._offered.matched(SetTest(test.match.labels, is_careful=False)) > 0
                labels = labels[is_offered[lattice.neighbours(test.offset)[lattice.cohort_of[labels]]]]
        return _Sites(rule.weight, labels, lattice.cohort_of[labels], rule.conditions)
