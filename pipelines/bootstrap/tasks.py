"""What a worker does with one block of the corpus."""

import json
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from zlib import crc32

from cgeval.alignment import counterparts
from cgstream.commandline.console import MAX_REPORTED, warn_of_problems
from cgstream.formats.registry import FORMATS
from cgstream.reading import check_readable
from cgstream.splitting import Splitter
from cgstream.tokens import Problem, Token
from pipelines.blocks.passages import PassageCounts, add_up_files
from pipelines.bootstrap.annotator import Annotator, Outline
from pipelines.bootstrap.evidence import Evidence, Pair
from pipelines.bootstrap.texts import Block

ANNOTATED, CHOICES, TRACE = "annotated", "choices", "trace"


def run_grammar(block: Block, folder: Path, annotator: Annotator) -> tuple[list[PassageCounts], Evidence]:
    """Write what the grammar alone leaves of a block, and return what was read and what it settled."""
    text = _joined(block, annotator)
    after = _store(annotator.disambiguate(text), folder, annotator)
    return check_block(block, annotator), _gather_evidence(annotator.outlines(text), after)


def trace(block: Block, folder: Path, annotator: Annotator) -> None:
    """Write the grammar's trace of a block."""
    (folder / TRACE).write_bytes(annotator.disambiguate(_joined(block, annotator), trace=True).encode())


def correct_bias(
    work: tuple[Block, Path],
    folder: Path,
    annotator: Annotator,
    presumed: Mapping[Pair, str],
    distrusted: Iterable[str],
) -> None:
    """Write the first round's text, given a block and the file that the grammar alone made of it.

    The `presumed` readings are marked as right, and the `distrusted` forms are made ambiguous again, so that
    they are not counted. The reported choices stay those of the grammar.
    """
    block, alone = work[0], work[1].read_bytes().decode()
    marked = annotator.mark(alone, presumed)
    _store(marked, folder, annotator)
    (folder / ANNOTATED).write_bytes(
        annotator.reopen(_joined(block, annotator), marked, set(distrusted)).encode()
    )


def annotate(work: tuple[Block, Path], folder: Path, annotator: Annotator, model: Path) -> None:
    """Write a later round's text, given a block and the file that the grammar alone made of it."""
    block, alone = work
    output = annotator.annotate(_joined(block, annotator), alone.read_bytes().decode(), model)
    _store(output, folder, annotator)


def check_block(block: Block, annotator: Annotator) -> list[PassageCounts]:
    """Count the tokens and find the malformed lines of each passage."""
    return [_check(source, line, text, annotator) for source, line, text in block.passages()]


def report_problems(accounts: Iterable[PassageCounts], format_name: str) -> None:
    """Name the malformed lines of each file, or refuse it for them."""
    for source, tokens, malformed, problems in add_up_files(accounts).values():
        check_readable(source, format_name, tokens, malformed, problems)
        warn_of_problems(source, problems, malformed)


def _joined(block: Block, annotator: Annotator) -> str:
    return annotator.engine.join(text for *_, text in block.passages())


def _store(text: str, folder: Path, annotator: Annotator) -> list[Outline]:
    """Write a text, and as one line of JSON its ambiguous tokens, its forms and the choices' checksums."""
    outlines = annotator.outlines(text)
    forms = [outline.token.form for outline in outlines if outline.token]
    choices = [crc32("\t".join(keys[0]).encode()) if keys else 0 for _, keys, _, _ in outlines]
    ambiguous = sum(len(outline.keys) > 1 for outline in outlines)
    (folder / ANNOTATED).write_bytes(text.encode())
    (folder / CHOICES).write_bytes(
        json.dumps([ambiguous, forms, choices], separators=(",", ":")).encode() + b"\n"
    )
    return outlines


def _check(source: str, line: int, text: str, annotator: Annotator) -> PassageCounts:
    splitter = Splitter(FORMATS[annotator.format_name], source, line)
    tokens, problems = 0, []
    for run in (*splitter.feed(text), *splitter.finish()):
        line = run.line
        for unit in () if run.is_verbatim else run.units:
            token, _, _, found = annotator.outline(unit)
            tokens += token is not None
            problems += [Problem(line + at, cause) for at, cause in found]
            line += unit.count("\n")
    return PassageCounts(source, tokens, len(problems), problems[:MAX_REPORTED])


def _gather_evidence(before: Sequence[Outline], after: Sequence[Outline]) -> Evidence:
    """Count what the grammar settled. It may add or remove cohorts, so the two sides are aligned."""
    offered, kept = (
        [Token(o.token.form, (), line=n) for n, o in enumerate(side) if o.token] for side in (before, after)
    )
    cases = Counter(
        (token.form, before[token.line].tag_strings, after[partner.line].tag_strings)
        for token, partner in zip(offered, counterparts(offered, kept), strict=True)
        if partner
    )
    evidence = Evidence()
    for case, count in cases.items():
        evidence.add(*case, count)
    return evidence
