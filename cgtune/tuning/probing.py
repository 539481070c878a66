"""Learn from one run of vislcg3 what each of many rules would do.

A probe is a rule rewritten to mark its target and change nothing, so probes do not disturb each other.
"""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from cgtune.answers import Answer
from cgtune.corpus import GoldSentence
from cgtune.engine import Trace, TraceRunner
from cgtune.grammar.lexemes import respell
from cgtune.grammar.statements import parse_statements
from cgtune.grammar.syntax import AFTER_SECTIONS, Grammar, Rule, Statement
from cgtune.outcomes import PROBE, Outcome
from cgtune.records import RuleRecord
from cgtune.tuning.changes import inserted_last
from cgtune.tuning.training import TrainingRun

# Unlike SELECT and REMOVE, a probe is tried on unambiguous cohorts too. This tag lets it fail there at once.
_OPEN = "<cgtune:open>"
_PREAMBLE = parse_statements(f"LIST _CGTUNE_OPEN_ = {_OPEN} ;\nAFTER-SECTIONS\n", "probes")
_PERMIT = parse_statements(f"STRICT-TAGS += {_OPEN} ;\n", "probes")
_READING_LINE = re.compile(r'(?m)^[ \t]+".*')


class OpenCohort(NamedTuple):
    """A scored cohort that is still ambiguous after the sections, and the readings that it then has."""

    sentence: GoldSentence
    position: int
    readings: frozenset[Answer]


Removals = dict[OpenCohort, frozenset[Answer]]


def probe(runner: TraceRunner, trace: Trace, rules: Sequence[Rule]) -> dict[Rule, Removals]:
    """Find what each SELECT or REMOVE rule would remove if it alone ran once after a grammar's sections."""
    late = {line for line, r in trace.rule_at.items() if trace.grammar.sections[r] == AFTER_SECTIONS}
    choices = {sentence: _choices(sentence, outcomes, late) for sentence, outcomes in trace.outcomes.items()}
    marked = {_marked(sentence, found): found for sentence, found in choices.items() if found}
    probes = {_as_probe(rule): rule for rule in rules}
    grammar = _without(trace.grammar, {trace.rule_at[line] for line in late})
    permit = _PERMIT if grammar.strict_tags else []
    run = runner.run(inserted_last(grammar, [*permit, *_PREAMBLE, *probes]), list(marked))

    probed_at = {line: probes.get(rule) for line, rule in run.rule_at.items()}
    removals: dict[Rule, Removals] = {rule: {} for rule in rules}
    for sentence, found in marked.items():
        for choice in found:
            matched = defaultdict(set)
            for line, key in run.outcomes[sentence][choice.position].matches:
                matched[probed_at.get(line)].add(key)
            for rule, keys in matched.items():
                if rule:  # not so for the grammar's own rules of the probes' type
                    removed = choice.readings - keys if rule.keyword == "SELECT" else choice.readings & keys
                    removals[rule][choice] = removed
    return removals


def records_alone(training: TrainingRun) -> dict[Rule, RuleRecord]:
    """Count the removals that each SELECT and REMOVE rule would make as the grammar's only one."""
    rules = [rule for rule in training.records if rule.keyword != "IFF"]
    bare = training.runner.run(_without(training.grammar, set(training.records)), training.sentences)
    records = {rule: RuleRecord() for rule in rules}
    for rule, removals in probe(training.runner, bare, rules).items():
        for (sentence, position, readings), removed in removals.items():
            if removed and removed < readings:
                is_lost = sentence.gold[position].isdisjoint(readings - removed)
                records[rule].add(sentence, position, removed, is_lost)
    return records


def _without(grammar: Grammar, dropped: set[Statement]) -> Grammar:
    return Grammar(grammar.name, tuple(s for s in grammar.statements if s not in dropped))


def _choices(sentence: GoldSentence, outcomes: Sequence[Outcome], late: set[int]) -> list[OpenCohort]:
    readings = (o.kept.union(key for line, key in o.removals if line in late) for o in outcomes)
    return [
        OpenCohort(sentence, at, keys)
        for at, keys in enumerate(readings)
        if len(keys) > 1 and sentence.gold[at]
    ]


def _marked(sentence: GoldSentence, choices: Sequence[OpenCohort]) -> GoldSentence:
    texts = list(sentence.texts)
    for choice in choices:
        texts[choice.position] = _READING_LINE.sub(rf"\g<0> {_OPEN}", texts[choice.position])
    return replace(sentence, texts=tuple(texts))


def _as_probe(rule: Rule) -> Rule:
    """Rewrite a rule's code so that it only marks its target. Its other fields are left as they were."""
    at = rule.contexts[0].lexeme.start if rule.contexts else len(rule.code.removesuffix(";"))
    return replace(
        rule, code=respell(f"{rule.code[:at]} (0 _CGTUNE_OPEN_) {rule.code[at:]}", {rule.head: PROBE})
    )
