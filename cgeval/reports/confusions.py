"""The commonest errors of a run, and the gold readings that its analyser lacks."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from cgeval.evaluation import Evaluation
from cgeval.levels import Level
from cgstream.tokens import Token


class Confusion(NamedTuple):
    """A gold answer and the run's first answer in its place, with the first gold token that shows it."""

    gold: str
    test: str
    tokens: int
    form: str
    line: int


def confusions(evaluation: Evaluation, level: Level) -> list[Confusion]:
    """The wrong choices on a level, commonest first. What the analyser never offered was no choice."""
    unoffered = evaluation.unoffered or set()
    return _ranked(case for index, case in _errors(evaluation, level) if index not in unoffered)


def unoffered_readings(evaluation: Evaluation) -> list[Confusion]:
    """The gold readings that the analyser lacks, commonest first, each with what the run gave instead."""
    unoffered = evaluation.unoffered or set()
    return _ranked(
        _case(evaluation.gold_tokens[verdict.gold], *verdict.judgements[Level.READING][1:])
        for verdict in evaluation.verdicts
        if verdict.gold is not None and verdict.gold in unoffered
    )


def _errors(evaluation: Evaluation, level: Level) -> Iterator[tuple[int, Confusion]]:
    for verdict, tally in evaluation.tallies(level):
        if verdict.gold is not None and verdict.test is not None and tally.has_errors and not tally.correct:
            _, gold, test = verdict.judgements[level]
            yield verdict.gold, _case(evaluation.gold_tokens[verdict.gold], gold, test)


def _case(token: Token, gold: tuple[str, ...], test: tuple[str, ...]) -> Confusion:
    return Confusion("".join(gold[:1]), "".join(test[:1]), 1, token.form, token.line)


def _ranked(cases: Iterable[Confusion]) -> list[Confusion]:
    groups: dict[tuple[str, str], list[Confusion]] = {}
    for case in cases:
        groups.setdefault((case.gold, case.test), []).append(case)
    return [group[0]._replace(tokens=len(group)) for group in sorted(groups.values(), key=len, reverse=True)]
