"""The step that searches for better numbers in comparisons such as `<fr<10>`."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal

from cgstream.formats.notation import numeric_tag
from cgtune.corpus import GoldSentence
from cgtune.engine import Trace
from cgtune.grammar.lexemes import NUMERIC_TEST
from cgtune.grammar.statements import respelled
from cgtune.grammar.syntax import Grammar, SetDefinition, Statement
from cgtune.tuning.changes import Change
from cgtune.tuning.training import TrainingRun

Occurrences = Mapping[float, set[GoldSentence]]


@dataclass(frozen=True)
class _Threshold:
    """A comparison, known by the index of its statement and its index among that statement's tags."""

    statement: int
    tag: int
    name: str
    sign: str
    value: float

    def set_to(self, value: float, grammar: Grammar) -> Grammar:
        statements = list(grammar.statements)
        old = statements[self.statement]
        spelling = f"<{self.name}{self.sign}{Decimal(repr(value)).normalize():f}>"
        statements[self.statement] = respelled(old, {old.tags[self.tag]: spelling})
        return Grammar(grammar.name, tuple(statements))


def thresholds(training: TrainingRun) -> list[Change]:
    """Move each threshold in turn, in rules and in sets, to where the F-score is highest."""
    found = [
        _Threshold(at, number, match["name"], match["sign"], float(match["value"]))
        for at, statement in enumerate(training.grammar.statements)
        if isinstance(statement, SetDefinition) or statement in training.records
        for number, tag in enumerate(statement.tags)
        if (match := NUMERIC_TEST.fullmatch(tag.text)) and tag.text not in training.grammar.strict_tags
        if match["sign"] in ("<", "<=", ">", ">=") and match["value"] not in ("MAX", "MIN")
    ]
    occurrences = _occurrences(training.sentences) if found else {}
    trace = training.trace
    for threshold in found:
        if threshold.name in occurrences:
            trace = _search(training, trace, threshold, occurrences[threshold.name])
    return [
        Change("New threshold", _difference(old, new), new, old)
        for old, new in zip(training.grammar.statements, trace.grammar.statements, strict=True)
        if new is not old
    ]


def _occurrences(sentences: Iterable[GoldSentence]) -> dict[str, Occurrences]:
    """Index the sentences by the name and value of each numeric tag in them."""
    found: dict[str, dict[float, set[GoldSentence]]] = defaultdict(lambda: defaultdict(set))
    for sentence in sentences:
        for tag in {tag for text in sentence.texts for tag in text.split()}:
            if numeric := numeric_tag(tag):
                found[numeric[0]][numeric[1]].add(sentence)
    return dict(found)


def _search(training: TrainingRun, trace: Trace, threshold: _Threshold, occurrences: Occurrences) -> Trace:
    """Step up and down among the values of the corpus, halving the stride whenever neither way helps.

    A step can change only the sentences with a value that it passes, so only those are run again.
    """
    values = sorted({*occurrences, threshold.value})
    at, stride = bisect_left(values, threshold.value), len(values) // 2
    while stride:
        stops = sorted({max(at - stride, 0), min(at + stride, len(values) - 1)} - {at})
        runs = []
        for stop in stops:
            passed = values[min(at, stop) : max(at, stop) + 1]
            affected = {sentence for value in passed for sentence in occurrences.get(value, ())}
            grammar = threshold.set_to(values[stop], trace.grammar)
            runs.append((grammar, [sentence for sentence in trace.outcomes if sentence in affected]))
        reruns = dict(zip(stops, training.runner.run_all(runs), strict=True))
        gains = {
            stop: trace.gain(rerun) if trace.score_with(rerun).found >= training.floor else 0
            for stop, rerun in reruns.items()
        }
        best = max(gains, key=gains.__getitem__)
        if gains[best] > 0:
            at, trace = best, Trace(reruns[best].grammar, {**trace.outcomes, **reruns[best].outcomes})
        else:
            stride //= 2
    return trace


def _difference(old: Statement, new: Statement) -> str:
    pairs = zip(old.tags, new.tags, strict=True)
    return ", ".join(
        f"{after.text} does better than {before.text}" for before, after in pairs if before.text != after.text
    )
