"""Steps that kill, restrict or move a grammar's own rules (Bick 2013, sections 3.2 to 3.4)."""

from collections import defaultdict
from collections.abc import Mapping

from cgtune.grammar.syntax import Rule
from cgtune.records import RuleRecord
from cgtune.tuning.changes import KILLED, TOP_HEADER, Change, Place
from cgtune.tuning.probing import records_alone
from cgtune.tuning.training import TrainingRun
from cgtune.tuning.variants import stricter


def kill(training: TrainingRun) -> list[Change]:
    """Comment out rules that do more harm than good, or whose work the other rules do better."""
    harmful, erring = [], []
    for rule, record in training.records.items():
        if training.errors(record) > record.good:
            harmful.append(Change(KILLED, str(record), rule, rule))
        elif training.errors(record):
            erring.append(Change(KILLED, f"{record}; the other rules do better without it", rule, rule))
    return harmful + training.helpful(erring)


def strict(training: TrainingRun) -> list[Change]:
    """Make erring rules wait for unambiguous contexts, if that helps."""
    changes = [
        Change("Stricted", f"{record} before it had C", variant, rule)
        for rule, record in training.records.items()
        if training.errors(record) and (variant := stricter(rule))
    ]
    return training.helpful(changes)


def demote(training: TrainingRun) -> list[Change]:
    """Move erring rules down a section, if that helps."""
    changes = []
    for rule, record in training.records.items():
        section = training.grammar.sections[rule]
        if section > 0 and training.errors(record):
            place = min(Place(section + 1, is_start=True), training.bottom)
            changes.append(Change("Demoted", str(record), rule, rule, place))
    return training.helpful(changes)


def promote(training: TrainingRun) -> list[Change]:
    """Move rules that act without error up a section."""
    first = 2 if TOP_HEADER in training.grammar.statements else 1
    return [
        Change("Promoted", str(record), rule, rule, training.top if section == first else Place(section - 1))
        for rule, record in training.records.items()
        if (section := training.grammar.sections[rule]) >= first
        and record.good > record.bad
        and not training.errors(record)
    ]


def sort(training: TrainingRun) -> list[Change]:
    """Order each section's rules by their worth in the grammar."""
    return _sorted(training, training.records, "")


def sort_alone(training: TrainingRun) -> list[Change]:
    """Order each section's rules by the worth that each has with no other rule to prepare its way."""
    return _sorted(training, records_alone(training), " on its own")


def _sorted(training: TrainingRun, records: Mapping[Rule, RuleRecord], setting: str) -> list[Change]:
    """Sort each section's rules by worth. They trade places, so that other statements keep theirs."""
    sections = defaultdict(list)
    for rule in records:
        if (section := training.grammar.sections[rule]) > 0:
            sections[section].append(rule)
    return [
        Change("Sorted", f"{records[new]}{setting}", new, old)
        for rules in sections.values()
        for old, new in zip(rules, sorted(rules, key=lambda r: -training.worth(records[r])), strict=True)
        if new is not old
    ]
