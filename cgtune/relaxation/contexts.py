"""How far a rule's context holds, from 0 to 1, when readings have weights.

While the surviving labels of each cohort weigh the same, the answer is CG-3's own yes or no.
"""

from dataclasses import dataclass

import numpy as np

from cgtune.grammar.syntax import ContextTest
from cgtune.relaxation.lattice import OUTSIDE, Floats, Indexes
from cgtune.relaxation.sets import InexpressibleError, LabelSet, SetCompiler, TagIndex


@dataclass(frozen=True)
class SetTest:
    """A test of one cohort: that some of its labels are in a set or, if it is careful, all of them."""

    labels: LabelSet
    is_careful: bool


@dataclass(frozen=True)
class PositionTest:
    """A test at a position, with what is linked to it. `scan` counts its stars."""

    offset: int
    scan: int
    match: SetTest
    is_not: bool
    barriers: tuple[SetTest, ...]
    link: "Condition | None"


@dataclass(frozen=True)
class Either:
    """Conditions joined by OR. NEGATE is the negation of a single one."""

    alternatives: tuple["Condition", ...]
    is_negated: bool = False


Condition = PositionTest | Either


def compile_tests(tests: tuple[ContextTest, ...], sets: SetCompiler) -> Condition:
    """Turn a chain of linked tests into a condition."""
    test, rest = tests[0], tests[1:]
    if "NEGATE" in test.modifiers:
        plain = test._replace(modifiers=test.modifiers - {"NEGATE"})
        return Either((compile_tests((plain, *rest), sets),), is_negated=True)
    if test.alternatives and not test.modifiers and not test.barriers:
        return Either(tuple(compile_tests(other.tests + rest, sets) for other in test.alternatives))
    if test.position is None or test.target is None:
        raise InexpressibleError("a template")
    if test.position.others:
        raise InexpressibleError(f"the position {test.position.lexeme.text}")
    if test.modifiers - {"NOT"}:
        raise InexpressibleError("ALL or NONE")
    if test.modifiers and test.position.scan:
        offset, stars, is_careful, _, lexeme = test.position
        # CG-3's answer to these turns on the order of readings, or on the last cohort that it looked at.
        if stars > 1 or is_careful or (not offset and (rest or test.barriers)):
            raise InexpressibleError(f"NOT with the scan {lexeme.text}")
    return PositionTest(
        test.position.offset,
        test.position.scan,
        SetTest(sets.compile(test.target), test.position.is_careful),
        "NOT" in test.modifiers,
        tuple(SetTest(sets.compile(barrier.stops_at), barrier.is_careful) for barrier in test.barriers),
        compile_tests(rest, sets) if rest else None,
    )


class ContextEvaluator:
    """Evaluates conditions under one assignment of weights."""

    def __init__(self, index: TagIndex, weights: Floats) -> None:
        self._index, self._lattice = index, index.lattice
        self._relative = weights / self._lattice.cohort_max(weights)
        self._totals = np.add.reduceat(self._relative, self._lattice.starts)
        self._matches: dict[SetTest, Floats] = {}

    def holds(self, condition: Condition, cohorts: Indexes) -> Floats:
        """Compute how far a condition holds, from 0 to 1, as seen from each of some cohorts."""
        if isinstance(condition, Either):
            best: Floats = np.max([self.holds(other, cohorts) for other in condition.alternatives], axis=0)
            return 1 - best if condition.is_negated else best
        if not condition.scan:
            return self._at(condition, cohorts)
        if condition.offset:
            return self._scan(condition, condition.offset, cohorts)
        sides = self._scan(condition, -1, cohorts), self._scan(condition, 1, cohorts)
        return np.minimum(*sides) if condition.is_not else np.maximum(*sides)

    def matched(self, match: SetTest) -> Floats:
        """Compute how far each cohort passes a test. A label counts in proportion to the heaviest one."""
        if match not in self._matches:
            members = self._index.members(match.labels)
            inside = np.bincount(self._lattice.cohort_of[members], self._relative[members], len(self._totals))
            outside = self._totals - inside
            self._matches[match] = 1 - np.minimum(1, outside) if match.is_careful else np.minimum(1, inside)
        return self._matches[match]

    def _linked(self, step: PositionTest, cohorts: Indexes) -> Floats | float:
        return self.holds(step.link, cohorts) if step.link else 1.0

    def _at(self, step: PositionTest, cohorts: Indexes) -> Floats:
        places = self._lattice.neighbours(step.offset)[cohorts]
        matched = self.matched(step.match)[places]
        here = (1 - matched if step.is_not else matched) * self._linked(step, places)
        return np.where(places == OUTSIDE, step.is_not and not step.link, here)

    def _scan(self, step: PositionTest, offset: int, cohorts: Indexes) -> Floats:
        direction = 1 if offset > 0 else -1
        found, passed = self._outcomes(step, direction)
        # The value of a scan from x is found[x] + passed[x] * its value from the next cohort.
        # Each round doubles the stretch that the two arrays stand for.
        while passed.any():
            ahead = self._lattice.neighbours(direction)
            found, passed, direction = found + passed * found[ahead], passed * passed[ahead], 2 * direction
        places = self._lattice.neighbours(offset)[cohorts]
        return np.where(places == OUTSIDE, step.is_not and not step.link, found[places])

    def _outcomes(self, step: PositionTest, direction: int) -> tuple[Floats, Floats]:
        """Compute for each cohort how far a scan that reaches it succeeds there, and how far it goes on."""
        is_open = (self._lattice.neighbours(direction) != OUTSIDE).astype(float)
        for barrier in step.barriers:
            stops = self.matched(barrier)  # CG-3 applies a NOT to the barrier too
            is_open *= stops if step.is_not else 1 - stops
        matched, linked = self.matched(step.match), self._linked(step, np.arange(len(is_open)))
        if step.is_not:
            return (1 - matched) * (1 - is_open) * linked, (1 - matched) * is_open
        found = matched * linked
        # `*` stops at the first cohort with a matching reading, even if C or LINK then fails; `**` goes on.
        stopped = found if step.scan > 1 else self.matched(SetTest(step.match.labels, is_careful=False))
        return found, (1 - stopped) * is_open
