"""Tell the user what a transfer did: the summary, the table, the annotated corpus, and why it refuses."""

import gzip
import shutil
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from typing import NamedTuple

from xxhash import xxh3_64_hexdigest

from cgstream.commandline.console import printable
from cgstream.compression import decompressed
from cgstream.errors import InputError
from cgstream.files.outputs import replacing, write_file
from cgstream.tokens import Problem
from harvest.model.manifest import WEIGHTS
from harvest.run.ledger import Summary

_LEAST_ALIGNED = 0.5
_LEAST_KNOWN = 0.5
_DOUBTS_SHOWN = 8
_SEAL = "# checksum: "
_AUTOMATIC = (
    "# The <Correct> marks are automatic: cgharvest chose them by a corpus's tags. No one has checked them.\n"
)


class Doubt(NamedTuple):
    """A wordform for which the corpus left several of the analyser's tag strings about as likely."""

    form: str
    tags: tuple[str, ...]
    tokens: int


@dataclass(frozen=True)
class TransferSummary(Summary):
    """The result of a harvest through an analyser.

    Attributes:
        words: The corpus's words, less the punctuation of which the analyser makes no cohort.
        aligned: Those of them that were matched with the analyser's cohorts.
        cohorts: The analyser's cohorts.
        compared: The aligned cohorts that both the analyser and the corpus have tags for.
        resolved: Those of them that were left with one tag string.
        doubts: The commonest forms that were not, the commonest first.
        table: The file with the correspondence between the two tagsets.
        table_problems: The rows of a table that was passed back whose tags never occurred.
        backup: Where an edited table was moved to make room for the new one, if there was one.
        annotated: The file with the marked cohorts, if one was asked for.
    """

    words: int
    aligned: int
    cohorts: int
    compared: int
    resolved: int
    doubts: list[Doubt]
    table: Path
    table_problems: list[Problem]
    backup: Path | None
    annotated: Path | None


def describe_transfer(summary: TransferSummary) -> Iterator[str]:
    """Yield the lines that a transfer adds to the summary of a harvest."""
    yield f"  aligned    {summary.aligned / summary.words:.1%} of the corpus's {summary.words:,} words"
    yield (
        f"  resolved   {summary.resolved / summary.cohorts:.1%} of {summary.cohorts:,} cohorts; "
        f"{summary.compared - summary.resolved:,} doubtful; "
        f"{summary.cohorts - summary.compared:,} unknown or not aligned"
    )
    for number, (form, tags, tokens) in enumerate(summary.doubts[:_DOUBTS_SHOWN]):
        yield printable(f"  {'' if number else 'doubtful':<11}{form} ({tokens:,}): {' | '.join(tags)}")
    if WEIGHTS in summary.manifest.rows:
        yield "  grammar    weighed; to choose readings, put cg-proc -t or vislcg3 --trace before --select"
    yield f"  table      {summary.table}; to correct it, edit it and pass it with --correspondence"
    if summary.backup:
        yield f"             the edited table that stood there was not used, and is now {summary.backup}"
    if summary.annotated:
        yield f"  annotated  {summary.annotated}; its <Correct> marks are automatic, not gold"


def check_fit(counts: Counter[str], program: str) -> None:
    """Refuse an analyser that knows too little of the corpus, or that gives back another text."""
    if counts["known"] < _LEAST_KNOWN * counts["spelt"]:
        raise InputError(
            f"the analyser knows only {counts['known'] / counts['spelt']:.0%} of the corpus's words. "
            "Check that it is for the corpus's language and script, and that --encoding is right.",
            program,
        )
    words = counts["words"] - counts["passed"]
    if counts["aligned"] < _LEAST_ALIGNED * words:
        raise InputError(
            f"only {counts['aligned'] / words:.0%} of the corpus's words align with the analyser's "
            "cohorts. Check that it is for the corpus's language, and leaves wordforms as they are.",
            program,
        )


def write_table(path: Path, text: str) -> Path | None:
    """Write the table with a checksum. If someone has edited the last one, move that aside and return it."""
    backup = None
    if path.exists():
        old, _, seal = path.read_bytes().rpartition(_SEAL.encode())
        if seal.strip() != xxh3_64_hexdigest(old).encode():
            names = (path.with_name(f"{path.stem}.edited-{number}{path.suffix}") for number in count(1))
            backup = path.rename(next(name for name in names if not name.exists()))
    write_file(path, f"{text}{_SEAL}{xxh3_64_hexdigest(text.encode())}\n")
    return backup


def write_annotated(path: Path, parts: Iterable[Path]) -> None:
    """Unpack the passages into one file, under a warning that the <Correct> marks are automatic."""
    with (
        replacing(path) as draft,
        gzip.open(draft, "wb") if path.suffix == ".gz" else draft.open("wb") as file,
    ):
        file.write(_AUTOMATIC.encode())
        for part in parts:
            with part.open("rb") as packed, decompressed(packed, "zstd") as text:
                shutil.copyfileobj(text, file)
