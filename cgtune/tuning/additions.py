"""Steps that add rules at the bottom of a grammar."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from cgtune.answers import Answer
from cgtune.corpus import GoldSentence
from cgtune.grammar.lexemes import Tag
from cgtune.grammar.statements import parse_rule
from cgtune.grammar.syntax import NULL_SECTION, Rule
from cgtune.outcomes import Outcome
from cgtune.records import RuleRecord
from cgtune.tuning.changes import Change
from cgtune.tuning.probing import OpenCohort, Removals, probe
from cgtune.tuning.recall import expected_errors, is_worth_its_errors
from cgtune.tuning.training import TrainingRun
from cgtune.tuning.variants import for_any_word, relaxed

# A new rule has to be right on this many cohorts more than it is wrong on.
_MIN_EVIDENCE = 3

Remaining = dict[OpenCohort, frozenset[Answer]]


def relax(training: TrainingRun) -> list[Change]:
    """Add copies of rules without C."""
    return _best_of(training, _clones(training, relaxed), "Added without C")


def wordforms(training: TrainingRun) -> list[Change]:
    """Add copies of rules without their condition on the word."""
    clones = _clones(training, lambda rule: for_any_word(rule, training.grammar.sets))
    return _best_of(training, clones, "Added for any word")


def templates(training: TrainingRun) -> list[Change]:
    """Add rules that select or remove a part of speech, or a function, next to a part of speech."""
    if not training.grammar.allows_inline_sets:
        return []
    allowed = training.grammar.strict_tags
    counts = Counter(pair for run in training.trace.outcomes.items() for pair in _neighbours(*run))
    codes = (
        f"{keyword} ({Tag(target)}) IF ({offset}{careful} ({Tag(neighbour)})) ;"
        for (target, offset, neighbour), count in sorted(counts.items())
        if count >= _MIN_EVIDENCE
        if not allowed or {target, neighbour} <= allowed
        for keyword in ("REMOVE", "SELECT")
        for careful in ("C", "")
    )
    rules = [replace(parse_rule(code), source="template", line=0) for code in codes]
    return _best_of(training, rules, "Added from a template")


def _neighbours(sentence: GoldSentence, outcomes: Sequence[Outcome]) -> Iterator[tuple[str, int, str]]:
    """Pair each part of speech or function that is in doubt with each part of speech at -1 and 1."""
    classes = [{sentence.tagset.analyse(r).pos for r in token.readings} - {""} for token in sentence.tokens]
    for at, outcome in enumerate(outcomes):
        functions = {answer.function for answer in outcome.kept} - {""}
        targets = [tag for tags in (classes[at], functions) if len(tags) > 1 for tag in tags]
        for offset in (-1, 1):
            if 0 <= at + offset < len(classes):
                yield from ((target, offset, other) for target in targets for other in classes[at + offset])


def _clones(training: TrainingRun, vary: Callable[[Rule], Rule | None]) -> list[Rule]:
    return [
        replace(clone, lead="", trail="\n")
        for rule in training.records
        if rule.keyword != "IFF" and training.grammar.sections[rule] != NULL_SECTION and (clone := vary(rule))
    ]


def _best_of(training: TrainingRun, rules: Sequence[Rule], action: str) -> list[Change]:
    """Go through new rules from the safest down, and take each that still has reliable work to do."""
    if not rules:
        return []
    removals = probe(training.runner, training.trace, rules)
    remaining: Remaining = {}
    first = {rule: _effect(training, removals[rule], remaining)[0] for rule in rules}
    changes, spare = [], training.trace.score.found - training.floor
    for rule in sorted(rules, key=lambda rule: (first[rule].bad + 1) / (first[rule].cohorts + 2)):
        record, after = _effect(training, removals[rule], remaining)
        is_safe = 100 * training.errors(record) <= training.recipe.max_error * record.cohorts
        if training.recipe.keep_recall:
            is_safe = is_safe and is_worth_its_errors(record) and expected_errors(record) <= spare
        if is_safe and record.cohorts - 2 * record.bad >= _MIN_EVIDENCE:
            spare -= expected_errors(record)
            remaining |= after
            changes.append(Change(action, str(record), rule, place=training.bottom))
    return changes


def _effect(training: TrainingRun, removals: Removals, remaining: Remaining) -> tuple[RuleRecord, Remaining]:
    """Count a new rule's removals from what earlier new rules have left, and return what it leaves too.

    It gets credit and blame only where it changes the end result. AFTER-SECTIONS rules are taken to prefer
    the same readings as before, as long as any of those is left.
    """
    record, after = RuleRecord(), {}
    for choice, removed in removals.items():
        sentence, position, readings = choice
        before = remaining.get(choice, readings)
        if (left := before - removed) and left != before:
            after[choice] = left
            final = training.trace.outcomes[sentence][position].kept
            old, new = before & final or before, left & final or left
            gold = sentence.gold[position]
            if old != new:
                record.add(sentence, position, old - new, gold.isdisjoint(new))
    return record, after
