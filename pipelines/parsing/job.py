"""Parse what has not been parsed before, and hand the harvest a corpus with trees.

The input is read twice. The first pass finds every fault in it, and what is left to do, before hours go by.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import NamedTuple

from loky import BrokenProcessPool
from tqdm import tqdm

from cgstream.commandline.console import MAX_REPORTED
from cgstream.errors import InputError
from cgstream.files.outputs import check_output
from cgstream.tokens import Problem
from harvest.read.sources import Corpus, matches
from harvest.run.ledger import ParseSummary
from harvest.run.resources import Resources
from harvest.run.resuming import digest
from pipelines.blocks.workers import open_workers
from pipelines.parsing.cutting import TextBlock, TextFindings, cut_blocks
from pipelines.parsing.inputs import InputFile, sort_inputs
from pipelines.parsing.parsers.command import CommandParser
from pipelines.parsing.parsers.interface import Parser
from pipelines.parsing.store import Parse, Store, open_store
from pipelines.parsing.task import no_trees, parse_block

_MEMORY_PER_JOB = 450 << 20  # a worker with one of spaCy's small models
_BAR = "{desc}: {percentage:3.0f}%|{bar}| {elapsed} gone, about {remaining} left"
_GO_ON = "The blocks that are done are kept."


@dataclass(frozen=True)
class Parsing:
    """How to parse. `pipelines.harvesting.harvest` explains each field.

    `check_rest` is called before anything is parsed. It refuses options that would only fail afterwards.
    """

    parser: Parser
    parses: Path
    resources: Resources
    check_rest: Callable[[Path], object]
    cluster: str | None
    timeout: float
    progress: bool


class ParsedCorpus(NamedTuple):
    """The files with trees, the names of the files that were not read, and what happened."""

    corpora: list[Corpus]
    skipped: list[str]
    summary: ParseSummary


class _Planned(NamedTuple):
    """A block without its text: the file and first line of each part, and how much work it is."""

    key: str
    sources: list[str]
    lines: list[int]
    share: float
    place: str


@contextmanager
def parse_corpora(corpora: Sequence[Corpus], job: Parsing) -> Iterator[ParsedCorpus]:
    """Give trees to the corpora. No other run can change the files until the block ends."""
    named = [path for corpus in corpora for name in corpus.paths for path in matches(Path(name))]
    check_output(job.parses, [*named, *job.parser.files()], "--parses")
    with open_store(job.parses) as store:
        inputs = sort_inputs(corpora, store.path, store.scratch)
        findings, identity = TextFindings(), digest(job.parser.identity())
        plan = [_plan(block, identity) for block in cut_blocks(inputs.to_parse, findings)]
        if missing := {each.key: each for each in plan if not store.find(each.key)}:
            job.check_rest(store.scratch)
            _parse_missing(missing, _with_keys(inputs.to_parse, identity), store, job)
        done = [(each, _found(each, store)) for each in plan]
        if done and not any(parse.has_trees for _, parse in done):
            raise no_trees(job.parser, plan[0].place)
        files = store.show([(each.key, parse, each.sources) for each, parse in done if parse.sentences])
        problems, malformed = _problems(done)
        summary = ParseSummary(
            job.parser.name,
            job.parses,
            blocks=len(plan),
            reused_blocks=sum(each.key not in missing for each in plan),
            wrapped_files=findings.wrapped_files,
            unwrapped_files=findings.unwrapped_files,
            files_with_trees=[file.name for file in inputs.parsed],
            long_sentences=findings.long_sentences + _long_sentences(done),
            problems=problems,
            malformed_lines=malformed,
        )
        parsed = [Corpus([path], path.suffixes[0][1:], "utf-8") for path in files]
        yield ParsedCorpus(parsed + [file.as_corpus() for file in inputs.parsed], inputs.skipped, summary)


def _plan(block: TextBlock, identity: str) -> _Planned:
    lines = [part.line for part in block.parts]
    return _Planned(_key(block, identity), block.sources, lines, block.share, block.place)


def _key(block: TextBlock, identity: str) -> str:
    return digest([identity, block.kind.name, *(part.text.encode() for part in block.parts)])


def _with_keys(files: Sequence[InputFile], identity: str) -> Iterator[tuple[str, TextBlock]]:
    return ((_key(block, identity), block) for block in cut_blocks(files, TextFindings()))


def _parse_missing(
    missing: dict[str, _Planned], blocks: Iterator[tuple[str, TextBlock]], store: Store, job: Parsing
) -> None:
    """Parse the blocks whose keys are `missing`, each once, and always in another process."""
    waiting = dict(missing)
    work = ((key, block) for key, block in blocks if waiting.pop(key, None))
    jobs = min(job.resources.jobs, len(missing), max(1, 2 * job.resources.summing_memory // _MEMORY_PER_JOB))
    # A command is stopped when it is idle. Of a library, we see only whether the block gets done.
    timeout = None if isinstance(job.parser, CommandParser) else job.timeout
    total = sum(each.share for each in missing.values())
    with open_workers(store.kept, jobs, job.cluster, isolate=True) as workers:
        workers.check_everywhere(job.parser.check_installed)
        results = workers.map(partial(parse_block, parser=job.parser, store=store), work, timeout)
        hidden = None if job.progress else True
        with tqdm(total=total, desc="Parsing", bar_format=_BAR, smoothing=0.05, disable=hidden) as bar:
            for planned in missing.values():
                _wait_for(results, planned.place, job)
                bar.update(min(planned.share, total - bar.n))


def _wait_for(results: Iterator[None], place: str, job: Parsing) -> None:
    try:
        next(results, None)
    except TimeoutError as error:
        cause = f"{job.parser.name} has not parsed this block in {job.timeout:g} s."
        raise InputError(f"{cause} Raise --timeout if it needs longer. {_GO_ON}", place) from error
    except BrokenProcessPool as error:
        cause = f"{job.parser.name} died on this block or one just after it, perhaps for lack of memory."
        raise InputError(f"{cause} Run again with fewer --jobs. {_GO_ON}", place) from error


def _found(planned: _Planned, store: Store) -> Parse:
    if not (parse := store.find(planned.key)):
        raise InputError("changed while it was being parsed. Run the same command again.", planned.place)
    return parse


def _long_sentences(done: Sequence[tuple[_Planned, Parse]]) -> list[tuple[str, int]]:
    return [
        (each.sources[part], each.lines[part] + line)
        for each, parse in done
        for part, line in parse.long_sentences
    ]


def _problems(done: Sequence[tuple[_Planned, Parse]]) -> tuple[dict[str, list[Problem]], dict[str, int]]:
    """List the first malformed lines of each file, and count them all."""
    first: dict[str, list[Problem]] = {}
    counts: Counter[str] = Counter()
    for each, parse in done:
        for part, line, cause in parse.problems:
            counts[source := each.sources[part]] += 1
            if counts[source] <= MAX_REPORTED:
                first.setdefault(source, []).append(Problem(each.lines[part] + line, cause))
    return first, dict(counts)
