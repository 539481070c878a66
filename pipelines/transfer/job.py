"""A harvest through an analyser, from the corpus files to the model.

The corpus is read once. Its blocks are analysed and stored, the correspondence is learnt from a sample of
them, and then each block's readings are chosen and counted. Only the sample is ever in memory as a whole.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TypeVar

import numpy as np
from tqdm import tqdm

from cgstream.commandline.console import MAX_REPORTED
from cgstream.errors import InputError
from cgstream.programs.pipe import Pipe
from cgstream.programs.process import DEFAULT_TIMEOUT
from cgstream.reading import check_readable
from cgstream.tagsets.loading import GENERIC, SHIPPED, load_tagset
from cgstream.tagsets.tagset import HUMAN, Tagset
from cgstream.tokens import Problem
from cgtune.grammar.runnable import runnable_grammar
from harvest.model.manifest import SourceCounts, read_manifest
from harvest.model.publishing import workspace
from harvest.model.schema import NON_HUMAN
from harvest.read.sources import Source, Sources
from harvest.run.ledger import Summary
from harvest.run.resources import Resources
from pipelines.blocks.passages import BLOCK_SIZE, cut_passages
from pipelines.blocks.workers import Done, Workers, open_workers
from pipelines.transfer.align.corpus import PassageCounts
from pipelines.transfer.analysis import BlockCounts, Tools, analyse_block, load_block
from pipelines.transfer.choosing import (
    ANNOTATED_FILE,
    COHORTS_FILE,
    WORDS_FILE,
    Choices,
    Chooser,
    choose_block,
)
from pipelines.transfer.counting import Transferred, count_transferred, try_options
from pipelines.transfer.learn.correspondence import learn_correspondence
from pipelines.transfer.learn.options import Options, find_options, stack_options
from pipelines.transfer.learn.table import Corrections, format_rows, read_corrections
from pipelines.transfer.report import Doubt, TransferSummary, check_fit, write_annotated, write_table

Item = TypeVar("Item")

_SAMPLE_WORDS = 200_000
_SAMPLE_BLOCKS = 32
_TRIAL_WORDS = 100_000  # after which an analyser that does not fit is refused, without waiting for the rest
_LISTED_FORMS = 100
_MEMORY_PER_JOB = 400 << 20  # a worker process with its libraries and a block, but without the analyser


@dataclass(frozen=True)
class Transfer:
    """What to transfer with. `pipelines.harvesting.harvest` explains each field.

    `count` is the ordinary harvest with the user's options; `has_classes` says whether those name classes.
    """

    analyser: Pipe
    count: Callable[..., Summary]
    resources: Resources
    has_classes: bool = False
    grammar: Path | None = None
    correspondence: Path | None = None
    annotated: Path | None = None
    tagset: str | Path | None = None
    corpus_tagset: str | Path | None = None
    encoding: str | None = None
    block_size: int = BLOCK_SIZE
    cluster: str | None = None
    timeout: float = DEFAULT_TIMEOUT
    progress: bool = False


def run_transfer(sources: Sources, out: Path, job: Transfer) -> TransferSummary:
    """Write the model `out`, the table beside it, and the annotated corpus if the job asks for it."""
    corpus_tagset = load_tagset(job.corpus_tagset or sources.tagset_name())
    corrections = read_corrections(job.correspondence) if job.correspondence else Corrections()
    if job.tagset:
        load_tagset(job.tagset)  # a fault in it shows now, not after hours
    # Half of the budget, less the libraries, is what summing may use.
    jobs = min(job.resources.jobs, max(1, 2 * job.resources.summing_memory // _MEMORY_PER_JOB))
    with workspace(out) as work:
        try_options(job.count, work.scratch)
        with open_workers(work.blocks, jobs, job.cluster) as workers:
            analysed = _analyse(sources, corpus_tagset, job, workers, work.scratch)
            counts = sum((block.result.counts for block in analysed), Counter[str]())
            source_counts, problems = _account(sources.files, analysed)
            check_fit(counts, job.analyser.commands[-1][0])
            tagset = _model_tagset(job, analysed)
            reused = [block.is_reused for block in analysed]
            analysed = [block for block in analysed if block.result.counts["cohorts"]]
            chooser = _chooser(analysed, counts, load_tagset(tagset), corrections, job)
            choices, folders = _choose(analysed, chooser, job, workers)
        files = partial(_files, analysed, folders)
        words = list(files(WORDS_FILE))
        transferred = Transferred(files(COHORTS_FILE), words, source_counts, tagset, corpus_tagset)
        count_transferred(transferred, job.count, work, job.resources)
        table, backup = table_path(out), None
        if not (job.correspondence and table.exists() and table.samefile(job.correspondence)):
            backup = write_table(table, format_rows(choices.pairs, choices.examples))
        if job.annotated:
            write_annotated(job.annotated, files(ANNOTATED_FILE))
        return TransferSummary(
            read_manifest(work.out),
            problems,
            sources.skipped,
            blocks=len(reused),
            reused_blocks=sum(reused),
            words=counts["words"] - counts["passed"],
            aligned=counts["aligned"],
            cohorts=counts["cohorts"],
            compared=choices.compared,
            resolved=choices.resolved,
            doubts=[Doubt(*doubt, tokens) for doubt, tokens in choices.doubts.most_common()],
            table=table,
            table_problems=corrections.unknown_tags((pair.corpus for pair in choices.pairs), choices.offered),
            backup=backup,
            annotated=job.annotated,
        )


def table_path(out: Path) -> Path:
    """Name the correspondence table that is written beside the model `out`."""
    return (out if out.name else out.resolve()).with_name(f"{out.resolve().name}.correspondence.tsv")


def _analyse(
    sources: Sources, corpus_tagset: Tagset, job: Transfer, workers: Workers, scratch: Path
) -> list[Done[BlockCounts]]:
    analyser = job.analyser
    engines = ["vislcg3", "cg-proc"] if job.grammar else []
    workers.check(analyser.programs() + engines, analyser.data_files())
    grammar = runnable_grammar(job.grammar, job.encoding, scratch) if job.grammar else None
    task = partial(analyse_block, tools=Tools(analyser, grammar, corpus_tagset.definition, job.timeout))
    settings = ["analyse", analyser.identity(), grammar, corpus_tagset.definition]
    analysed, counts = [], Counter[str]()
    blocks = workers.run(task, cut_passages(sources.files, job.block_size), settings)
    for block in _shown(blocks, "Analysing", None, job):
        analysed.append(block)
        was_on_trial = counts["words"] < _TRIAL_WORDS
        counts += block.result.counts
        if was_on_trial and counts["words"] >= _TRIAL_WORDS:
            check_fit(counts, analyser.commands[-1][0])
    return analysed


def _account(
    files: Sequence[Source], analysed: Sequence[Done[BlockCounts]]
) -> tuple[list[SourceCounts], dict[str, list[Problem]]]:
    """What is known of each file before counting, and its first malformed lines."""
    passages: defaultdict[str, list[PassageCounts]] = defaultdict(list)
    for passage in (passage for block in analysed for passage in block.result.passages):
        passages[passage.source].append(passage)
    counts = []
    problems: dict[str, list[Problem]] = {}
    for file in files:
        own = passages[file.name]
        words, malformed = sum(p.words for p in own), sum(p.malformed for p in own)
        first = [problem for passage in own for problem in passage.problems][:MAX_REPORTED]
        check_readable(file.name, file.format_name, words, malformed, first)
        counts.append(
            SourceCounts(file.name, file.format_name, skipped_lines=malformed, has_heads=file.has_heads)
        )
        problems |= {file.name: first} if first else {}
    return counts, problems


def _model_tagset(job: Transfer, analysed: Sequence[Done[BlockCounts]]) -> str | Path:
    detected = max(analysed, key=lambda block: block.result.counts["known"]).result.tagset
    if job.tagset in SHIPPED and GENERIC not in (job.tagset, detected) and job.tagset != detected:
        raise InputError(
            f"--tagset is {job.tagset}, but the analyser has {detected} tags, and so will the model. "
            "Name the corpus's tagset with --corpus-tagset."
        )
    return job.tagset or detected


def _chooser(
    analysed: Sequence[Done[BlockCounts]],
    counts: Counter[str],
    tagset: Tagset,
    corrections: Corrections,
    job: Transfer,
) -> Chooser:
    sample = _sample(analysed, tagset)
    if not len(sample.cohort):
        cause = "no word has tags from both the corpus and the analyser. Check --format and --columns."
        raise InputError(cause, analysed[0].result.passages[0].source)
    starts, group = sample.groups()
    ambiguous = Counter(sample.form.at(starts[np.bincount(group) > 1]).strings().to_pylist())
    # As in any harvest, animacy counts only where it tells humans apart, and yields to finer classes.
    animacies = () if not counts["human"] else (HUMAN,) if job.has_classes else (HUMAN, NON_HUMAN)
    return Chooser(
        learn_correspondence(sample),
        corrections,
        frozenset(corrections.forms.union(form for form, _ in ambiguous.most_common(_LISTED_FORMS))),
        tagset.definition,
        frozenset(animacies),
        writes_words=bool(counts["attached"]),
        writes_annotated=job.annotated is not None,
    )


def _sample(analysed: Sequence[Done[BlockCounts]], tagset: Tagset) -> Options:
    """Collect the options of sentences that are spread evenly over the corpus."""
    blocks = analysed[:: math.ceil(len(analysed) / _SAMPLE_BLOCKS)]
    share = _SAMPLE_WORDS / sum(block.result.counts["words"] for block in blocks)
    parts = []
    for block in (load_block(done.folder) for done in blocks):
        options, _ = find_options(block, tagset)
        parts.append(options.at(np.flatnonzero(block.sentences()[options.cohort] * share % 1 < share)))
    return stack_options(parts)


def _choose(
    analysed: Sequence[Done[BlockCounts]], chooser: Chooser, job: Transfer, workers: Workers
) -> tuple[Choices, list[Path]]:
    """What was chosen in all, and each block's new folder."""
    folders = [block.folder for block in analysed]
    # The blocks and the tagset decide what was learnt.
    settings = ["choose", folders, chooser.tagset, chooser.corrections.rows, sorted(chooser.animacies)]
    blocks = workers.run(
        partial(choose_block, chooser=chooser), folders, [settings, chooser.writes_annotated]
    )
    choices, chosen = Choices(), []
    for block in _shown(blocks, "Choosing", len(folders), job):
        choices.add(block.result)
        chosen.append(block.folder)
    return choices, chosen


def _files(analysed: Sequence[Done[BlockCounts]], folders: Sequence[Path], name: str) -> dict[Path, str]:
    """Each passage's file of one kind, with the corpus file that it came from."""
    return {
        path: passage.source
        for block, folder in zip(analysed, folders, strict=True)
        for number, passage in enumerate(block.result.passages)
        if (path := folder / name.format(number)).exists()
    }


def _shown(blocks: Iterable[Item], stage: str, total: int | None, job: Transfer) -> Iterable[Item]:
    return tqdm(blocks, stage, total, unit=" blocks", disable=None if job.progress else True)
