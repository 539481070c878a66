"""Decide on which tokens the choice between `@` functions is judged."""

from collections.abc import Sequence
from dataclasses import replace

from cgstream.commandline.console import warn
from cgstream.errors import InputError
from cgtune.answers import Answer, has_functions
from cgtune.corpus import NO_CHOICE, GoldSentence
from cgtune.engine import TraceRunner
from cgtune.grammar.syntax import Grammar
from cgtune.outcomes import Outcome


def with_functions(
    sentences: Sequence[GoldSentence], grammar: Grammar, runner: TraceRunner
) -> list[GoldSentence]:
    """Make the gold function part of each token's right answer, wherever that function is on offer.

    It is on offer if the right reading has it in the input, or gets it from this grammar. That is settled
    once, so that all versions of the grammar are scored on the same tokens, and none gains by mapping less.
    """
    if not (annotated := sum(bool(gold) for sentence in sentences for gold in sentence.gold_functions)):
        return list(sentences)
    hopeful = [
        replace(
            s, gold=tuple(labelled or plain for labelled, plain in zip(s.gold_functions, s.gold, strict=True))
        )
        for s in sentences
    ]
    outcomes = runner.run(grammar, hopeful).outcomes.values()
    settled, has_choice = [], False
    for sentence, results in zip(sentences, outcomes, strict=True):
        gold = []
        for plain, outcome in zip(sentence.gold, results, strict=True):
            offers = _offers(outcome)
            if offers.isdisjoint(right := outcome.gold):
                right, offers = plain, {Answer(offer.reading) for offer in offers}
            gold.append(right)
            has_choice |= bool(right and offers - right)
        settled.append(replace(sentence, gold=tuple(gold)))
    if not has_choice:
        raise InputError(NO_CHOICE, "--input")
    judged = sum(has_functions(right) for sentence in settled for right in sentence.gold)
    warn(f"Judging functions on {judged:,} of the {annotated:,} tokens that have one: there it is on offer.")
    return settled


def _offers(outcome: Outcome) -> set[Answer]:
    return {*outcome.kept, *(answer for _, answer in outcome.removals)}
