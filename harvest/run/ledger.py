"""Keep account of a harvest: what each file gave, and where its malformed lines are."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from pathlib import Path

from cgstream.commandline.console import MAX_REPORTED
from cgstream.errors import InputError
from cgstream.reading import check_readable
from cgstream.tokens import Problem
from harvest.model.manifest import Manifest, SourceCounts
from harvest.read.repeats import Repeats
from harvest.read.sources import Source
from harvest.run.task import CountedBlock


@dataclass(frozen=True)
class ParseSummary:
    """What the parser did before a harvest.

    Attributes:
        parser: Its name.
        folder: Where the parses are kept.
        blocks: The number of blocks into which the text was cut.
        reused_blocks: How many of them an earlier run had parsed.
        wrapped_files: The number of plain files that were found to be hard-wrapped.
        unwrapped_files: The number of those that have a paragraph on each line.
        files_with_trees: The files that had trees of their own, and were not parsed.
        long_sentences: The file and line of each sentence that was too long, and was parsed in pieces.
        problems: For each tagged file that had malformed lines, the first of them.
        malformed_lines: For each such file, their number.
    """

    parser: str
    folder: Path
    blocks: int
    reused_blocks: int
    wrapped_files: int
    unwrapped_files: int
    files_with_trees: list[str]
    long_sentences: list[tuple[str, int]]
    problems: dict[str, list[Problem]]
    malformed_lines: dict[str, int]


@dataclass(frozen=True)
class Summary:
    """The result of a harvest.

    Attributes:
        manifest: The model's manifest. `manifest.totals` counts `tokens`, `sentences`, `ambiguous`,
            `unknown` and `skipped_lines`. `manifest.rows` has the size of each table.
        problems: For each file that had malformed lines, the first of them, each with a `line` and a
            `cause`.
        skipped_files: The files in a folder that were not read.
        blocks: The number of blocks into which the input was cut.
        reused_blocks: How many of them an interrupted run had already counted.
        parsing: What the parser did, if there was one.
        repeats: The `sentences` that repeat an earlier one, their `tokens`, and those as a `share` of all.
            With `dedupe` they were left out. Otherwise only about the first million sentences were compared.
    """

    manifest: Manifest
    problems: dict[str, list[Problem]]
    skipped_files: list[str]
    blocks: int
    reused_blocks: int
    parsing: ParseSummary | None = field(default=None, kw_only=True)
    repeats: Repeats = field(default_factory=Repeats, kw_only=True)


class Ledger:
    """Takes blocks in corpus order, and so can turn a segment's lines into those of its file."""

    def __init__(self) -> None:
        self.blocks: list[CountedBlock] = []
        self.problems: dict[str, list[Problem]] = {}
        self._lines: Counter[object] = Counter()
        self._left_out: Counter[str] = Counter()
        self._counts: defaultdict[str, Counter[str]] = defaultdict(Counter)

    def add(self, block: CountedBlock) -> None:
        self.blocks.append(block)
        for tally in block.result:
            for line, cause in tally.problems:
                if len(problems := self.problems.setdefault(tally.name, [])) < MAX_REPORTED:
                    problems.append(Problem(self._lines[tally.name] + line + 1, cause))
            self._lines[tally.name] += tally.lines
            self._left_out[tally.name] += tally.left_out
            self._counts[tally.name].update(tally.counts)

    def locate(self, error: InputError) -> InputError:
        """Convert the line number of an error in the next block from that block to its file."""
        return InputError(error.cause, error.source, self._lines[error.source] + (error.line or 0) + 1)

    def counts_of(self, source: Source) -> SourceCounts:
        """Add up what a whole file gave. Refuse a file that is mostly malformed."""
        counts = SourceCounts(
            source.name,
            source.format_name,
            **self._counts[source.name],
            has_lemmas=source.has_lemmas,
            has_heads=source.has_heads,
        )
        problems = self.problems.get(source.name, [])
        tokens = counts.tokens + self._left_out[source.name]
        check_readable(source.name, source.format_name, tokens, counts.skipped_lines, problems)
        return counts
