"""How much recall a tuning may give up under --keep-recall."""

import math

from cgeval.tally import MatchCounts
from cgtune.records import RuleRecord
from cgtune.tuning.recipe import Recipe

# In points of recall. With none, one error in the gold standard would bar a rule that is always right.
MARGIN = 0.05
# A rule that was picked for its record does worse on new text. This is Jeffreys' prior for its errors.
UNSEEN_ERRORS = 0.5
# There is little recall to spend, so it goes to rules that remove at least so many wrong readings an error.
_MIN_YIELD = 20


def recall_floor(original: MatchCounts, recipe: Recipe) -> float:
    """Compute how many right answers a tuned grammar has to keep, given the original's score."""
    return original.found - original.wanted * MARGIN / 100 if recipe.keep_recall else -math.inf


def expected_errors(record: RuleRecord) -> float:
    """Estimate the right answers that a new rule would lose in new text of the same size."""
    return record.bad + UNSEEN_ERRORS


def is_worth_its_errors(record: RuleRecord) -> bool:
    return record.good >= _MIN_YIELD * expected_errors(record)
