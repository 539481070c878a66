"""Steps that add rules at the bottom of a grammar."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from cgeval.readings import ReadingKey
from cgtune.corpus import Sentence
from cgtune.grammar.lexemes import Tag
from cgtune.grammar.statements import parse_rule
from cgtune.grammar.syntax import NULL_SECTION, Rule
from cgtune.records import Record
from cgtune.tuning.changes import Change
from cgtune.tuning.probing import Choice, Removals, probe
from cgtune.tuning.training import Training
from cgtune.tuning.variants import for_any_word, relaxed

# A new rule has to be right on this many cohorts more than it is wrong on.
_MIN_EVIDENCE = 3

Remaining = dict[Choice, frozenset[ReadingKey]]


def relax(training: Training) -> list[Change]:
    """Add copies of rules without C."""
    return _best_of(training, _clones(training, relaxed), "Added without C")


def wordforms(training: Training) -> list[Change]:
    """Add copies of rules without their condition on the word."""
    clones = _clones(training, lambda rule: for_any_word(rule, training.grammar.sets))
    return _best_of(training, clones, "Added for any word")


def templates(training: Training) -> list[Change]:
    """Add rules that select or remove a part of speech next to another."""
    if any(
        s.keyword == "OPTIONS" and "no-inline-sets" in s.code.lower() for s in training.grammar.statements
    ):
        return []
    counts = Counter(pair for sentence in training.sentences for pair in _neighbours(sentence))
    codes = (
        f"{keyword} ({Tag(target)}) IF ({offset}{careful} ({Tag(neighbour)})) ;"
        for (target, offset, neighbour), count in sorted(counts.items())
        if count >= _MIN_EVIDENCE
        if not training.strict_tags or {target, neighbour} <= training.strict_tags
        for keyword in ("REMOVE", "SELECT")
        for careful in ("C", "")
    )
    rules = [replace(parse_rule(code), source="template", line=0) for code in codes]
    return _best_of(training, rules, "Added from a template")


def _neighbours(sentence: Sentence) -> Iterator[tuple[str, int, str]]:
    """Each part of speech of a cohort that has several, with each of those at -1 and 1."""
    classes = [{sentence.tagset.analyse(r).pos for r in token.readings} - {""} for token in sentence.tokens]
    for at, targets in enumerate(classes):
        for offset in (-1, 1):
            if len(targets) > 1 and 0 <= at + offset < len(classes):
                yield from ((target, offset, other) for target in targets for other in classes[at + offset])


def _clones(training: Training, vary: Callable[[Rule], Rule | None]) -> list[Rule]:
    return [
        replace(clone, lead="", trail="\n")
        for rule in training.records
        if rule.keyword != "IFF" and training.grammar.sections[rule] != NULL_SECTION and (clone := vary(rule))
    ]


def _best_of(training: Training, rules: Sequence[Rule], action: str) -> list[Change]:
    """Go through new rules from the safest down, and take each that still has reliable work to do."""
    if not rules:
        return []
    removals = probe(training.engine, training.trace, rules)
    remaining: Remaining = {}
    first = {rule: _effect(training, removals[rule], remaining)[0] for rule in rules}
    changes = []
    for rule in sorted(rules, key=lambda rule: (first[rule].bad + 1) / (first[rule].cohorts + 2)):
        record, after = _effect(training, removals[rule], remaining)
        is_safe = 100 * training.errors(record) <= training.recipe.max_error * record.cohorts
        if is_safe and record.cohorts - 2 * record.bad >= _MIN_EVIDENCE:
            remaining |= after
            changes.append(Change(action, str(record), rule, place=training.bottom))
    return changes


def _effect(training: Training, removals: Removals, remaining: Remaining) -> tuple[Record, Remaining]:
    """A new rule's record and what it leaves, when the rules taken before it have left `remaining`.

    It gets credit and blame only where it changes the end result. AFTER-SECTIONS rules are taken to prefer
    the same readings as before, as long as any of those is left.
    """
    record, after = Record(), {}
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
