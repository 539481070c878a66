"""Signs that the files were wrongly prepared, so that a score does not mean what it seems to."""

from collections.abc import Iterator

from cgeval.evaluation import Evaluation
from cgeval.gold import has_marks
from cgeval.levels import Level
from cgeval.matching import Kind
from cgstream.tagsets.loading import DETECTED, detect_tagset


def doubts(evaluation: Evaluation) -> Iterator[str]:
    """Warn when gold and test look swapped, differ in text or tagset, or lack what a flag relies on."""
    gold, test = evaluation.gold, evaluation.test
    shared = sum(evaluation.links[kind]["gold"] for kind in (Kind.SAME, Kind.RETOKENIZED))
    if 2 * shared < sum(counts["gold"] for counts in evaluation.links.values()):
        remedy = "Check that both hold the same text."
        yield f"{test.name}: has only {shared:,} of the tokens of {gold.name}. {remedy}"

    ours, theirs = (detect_tagset(file.sample).name for file in (gold, test))
    if ours != theirs and ours in DETECTED and theirs in DETECTED:
        remedy = "Convert one, or few will match."
        yield f"{test.name}: has {theirs} tags, but {gold.name} has {ours} tags. {remedy}"

    if evaluation.is_gold_ambiguous and not evaluation.is_test_ambiguous:
        remedy = "Check that the gold standard is named first."
        yield f"{gold.name}: is ambiguous and {test.name} is not. {remedy}"

    if evaluation.knows_offers and 2 * evaluation.unoffered > evaluation.scores[Level.READING].tokens:
        remedy = "Check that --input is the analysis of this text."
        yield f"{gold.name}: most readings were never offered. {remedy}"

    if evaluation.settings.test_marks and not has_marks(test.tokens(), evaluation.tagset):
        yield f"{test.name}: has no <Correct> marks, so --test-marks has no effect."

    for file in (gold, test) if evaluation.settings.meta else ():
        if not file.has_meta_lines():
            yield f"{file.name}: has no sentence ids or other meta lines, so --meta has no effect."
