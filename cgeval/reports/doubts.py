"""Signs that the files were wrongly prepared, so that a score does not mean what it seems to."""

from collections.abc import Iterator

from cgeval.alignment import Kind
from cgeval.evaluation import Evaluation
from cgeval.gold import TAGSET_SAMPLE
from cgeval.levels import Level
from cgstream.tagsets.loading import DETECTED, detect_tagset


def doubts(evaluation: Evaluation) -> Iterator[str]:
    """A warning for each sign, with its remedy."""
    gold, test = evaluation.gold.name, evaluation.test.name
    shared = sum(len(link.gold) for link in evaluation.links if link.kind in (Kind.SAME, Kind.RETOKENIZED))
    if 2 * shared < len(evaluation.gold_tokens):
        yield f"{test}: has only {shared:,} of the tokens of {gold}. Check that both hold the same text."

    ours, theirs = (
        detect_tagset(t[:TAGSET_SAMPLE]).name for t in (evaluation.gold_tokens, evaluation.test_tokens)
    )
    if ours != theirs and ours in DETECTED and theirs in DETECTED:
        yield f"{test}: has {theirs} tags, but {gold} has {ours} tags. Convert one, or few will match."

    readings = [verdict.judgements[Level.READING] for verdict in evaluation.verdicts]
    if any(len(r.gold) > 1 for r in readings) and not any(len(r.test) > 1 for r in readings):
        yield f"{gold}: is ambiguous and {test} is not. Check that the gold standard is named first."

    if evaluation.unoffered and 2 * len(evaluation.unoffered) > len(readings):
        yield f"{gold}: most readings were never offered. Check that --input is the analysis of this text."
