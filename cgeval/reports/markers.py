"""Rewrite a test file with a marker at each difference from the gold standard."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence

from cgeval.alignment import Kind, Link
from cgeval.evaluation import Evaluation
from cgeval.levels import Judgement, Level
from cgstream.formats.registry import APERTIUM, COHORTS, Format
from cgstream.reading import Piece
from cgstream.tokens import Token

LETTERS = {
    Level.LEMMA: "B",
    Level.POS: "P",
    Level.MORPHOLOGY: "M",
    Level.FUNCTION: "S",
    Level.ATTACHMENT: "D",
}

_END_OF_UNIT = re.compile(r"(?:[^\\$]|\\.)*\$", re.DOTALL)


def marked_text(evaluation: Evaluation) -> Iterator[str]:
    """The test file, piece by piece. Nothing but the markers is added, and nothing is changed."""
    markers = _markers(evaluation)
    index = 0
    for piece in evaluation.test.pieces:
        if piece.unit.token and index in markers:
            at = _end_of_tags(piece, evaluation.test.format)
            yield f"{piece.text[:at]}  {' '.join(markers[index])}{piece.text[at:]}"
        else:
            yield piece.text
        index += piece.unit.token is not None


def _markers(evaluation: Evaluation) -> dict[int, list[str]]:
    """The markers of each test token that has any."""
    gold, test = evaluation.gold_tokens, evaluation.test_tokens
    markers = defaultdict(list)
    for link in evaluation.links:
        if link.kind is not Kind.SAME:
            for index in link.test if link.kind is Kind.EXTRA else [min(link.test.start, len(test) - 1)]:
                markers[index].append(_token_marker(link, gold, test))
    for verdict in evaluation.verdicts:
        if verdict.gold is not None and verdict.test is not None:
            for level, judgement in verdict.judgements.items():
                if level in LETTERS and level in evaluation.scores and judgement.tally.has_errors:
                    line = gold[verdict.gold].line
                    markers[verdict.test].append(f"*{LETTERS[level]}{line}({_correction(level, judgement)})")
    return markers


def _correction(level: Level, judgement: Judgement) -> str:
    """The gold answers; for functions and ambiguous answers, after the number of right and wrong ones."""
    counts = judgement.tally
    if level is Level.FUNCTION:
        return f"{counts.right}/{counts.given - counts.right}:{' '.join(judgement.gold)}"
    ambiguity = f"{counts.right}/{counts.given - counts.right}:" if counts.given > 1 else ""
    return ambiguity + " | ".join(judgement.gold)


def _token_marker(link: Link, gold: Sequence[Token], test: Sequence[Token]) -> str:
    """A link of more than one token on a side also gives the lines at which both files agree again."""
    kind = Kind.MISMATCH if link.kind is Kind.RETOKENIZED else link.kind
    marker = f"*T_{kind}{_line(gold, link.gold.start)}"
    if kind is Kind.EXTRA or max(len(link.gold), len(link.test)) == 1:
        return marker
    return f"{marker}({_line(gold, link.gold.stop)}/{_line(test, link.test.stop)})"


def _line(tokens: Sequence[Token], index: int) -> int:
    return tokens[index].line if index < len(tokens) else tokens[-1].line + 1


def _end_of_tags(piece: Piece, stream_format: Format) -> int:
    """The end of a lexical unit, of a cohort's first reading, or of a token's line."""
    text, _, unit = piece
    if stream_format is APERTIUM and (match := _END_OF_UNIT.match(text)):
        return match.end()
    head = text[: unit.spans[0][1]] if stream_format is COHORTS and unit.spans else text.partition("\n")[0]
    return len(head.rstrip(" \t\r"))
