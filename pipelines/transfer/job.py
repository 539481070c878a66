"""Run a harvest through an analyser, from the corpus files to the model.

The corpus is read once. Its blocks are analysed and stored, the correspondence is learnt from a sample of
them, and then each block's readings are chosen and counted. Only the sample goes through the grammar.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TypeVar

import numpy as np
from tqdm import tqdm

from cgstream.errors import InputError
from cgstream.programs.pipe import Pipe
from cgstream.programs.process import DEFAULT_TIMEOUT
from cgstream.reading import check_readable
from cgstream.tagsets.loading import GENERIC, SHIPPED, load_tagset
from cgstream.tagsets.tagset import HUMAN, Tagset
from cgstream.tokens import Problem
from cgtune.grammar.runnable import runnable_grammar
from harvest.build import check_options
from harvest.model.manifest import SourceCounts, read_manifest
from harvest.model.publishing import workspace
from harvest.model.schema import NON_HUMAN
from harvest.model.settings import parse_size
from harvest.model.weights import publish_with_weights
from harvest.options import Options
from harvest.read.sources import Source, Sources
from harvest.run.resources import plan_resources
from harvest.run.resuming import Done
from harvest.score.finishing import finish_model
from pipelines.blocks.passages import BLOCK_SIZE, add_up_files, cut_passages
from pipelines.blocks.workers import Workers, open_workers, without_collection
from pipelines.transfer.analysis import AlignedBlock, BlockCounts, analyse_block
from pipelines.transfer.choosing import (
    ANNOTATED_FILE,
    COHORTS_FILE,
    WORDS_FILE,
    Choices,
    Chooser,
    choose_block,
)
from pipelines.transfer.counting import Transferred, count_transferred
from pipelines.transfer.learn.candidates import find_candidates, stack_candidates
from pipelines.transfer.learn.correspondence import learn_correspondence
from pipelines.transfer.learn.table import Corrections, format_rows, read_corrections
from pipelines.transfer.report import Doubt, TransferSummary, check_fit, write_annotated, write_table
from pipelines.transfer.sampling import draw_sample
from pipelines.transfer.training import learn_weights

Item = TypeVar("Item")

_TRIAL_WORDS = 100_000  # after which an analyser that does not fit is refused, without waiting for the rest
_LISTED_FORMS = 100
_NO_TAGS = "no word has tags from both the corpus and the analyser. Check --format and --columns."
_MEMORY_PER_JOB = 400 << 20  # a worker process with its libraries and a block, but without the analyser


@dataclass(frozen=True)
class TransferJob:
    """What to transfer with. `pipelines.harvesting.harvest` explains each field.

    `options` are those of any harvest. Their `tagset` is the analyser's.
    """

    analyser: Pipe
    options: Options
    grammar: Path | None = None
    correspondence: Path | None = None
    annotated: Path | None = None
    corpus_tagset: str | Path | None = None
    timeout: float = DEFAULT_TIMEOUT


def run_transfer(sources: Sources, out: Path, job: TransferJob) -> TransferSummary:
    """Write the model `out`, the table beside it, and the annotated corpus if the job asks for it."""
    corpus_tagset = _corpus_tagset(sources, job)
    corrections = read_corrections(job.correspondence) if job.correspondence else Corrections()
    resources = plan_resources(job.options.jobs, job.options.memory)
    # Half of the budget, less the libraries, is what summing may use.
    jobs = min(resources.jobs, max(1, 2 * resources.summing_memory // _MEMORY_PER_JOB))
    with workspace(out) as work:
        check_options(job.options, work.scratch)
        with open_workers(work.blocks, jobs, job.options.cluster) as workers:
            engines = ["vislcg3", "cg-proc"] if job.grammar else []
            workers.check(job.analyser.programs() + engines, job.analyser.data_files())
            grammar = job.grammar and runnable_grammar(job.grammar, job.options.encoding, work.scratch)
            blocks = _analyse(sources, corpus_tagset, job, workers)
            counts = sum((block.result.counts for block in blocks), Counter[str]())
            source_counts, problems = _check_files(sources.files, blocks)
            check_fit(counts, job.analyser.commands[-1][0])
            analysed = [block for block in blocks if block.result.counts["cohorts"]]
            if not analysed:
                raise InputError(_NO_TAGS, sources.files[0].name)
            tagset = _model_tagset(job, analysed).with_folding(corpus_tagset.folding)
            sample = draw_sample(analysed, grammar, job.timeout, workers)
            chooser = _learn_chooser(sample, counts, tagset, corrections, job, sources.files[0].name)
            choices, chosen = _choose(analysed, chooser, grammar, job, workers)
        words = [folder / WORDS_FILE for folder in chosen if chooser.writes_words]
        cohorts = _cohort_files(analysed, chosen)
        transferred = Transferred(cohorts, words, source_counts, tagset, corpus_tagset)
        counted, sums = count_transferred(transferred, job.options, work)
        if job.grammar:  # the weights build on the finished counts, and are published along with them
            with workspace(work.scratch / "counts") as inner:
                finish_model(inner, sums, counted.manifest, resources)
            with without_collection():
                weights = learn_weights(inner.out, sample, chooser)
            publish_with_weights(work, inner.out, weights)
        else:
            finish_model(work, sums, counted.manifest, resources)
        table, backup = table_path(out), None
        if not (job.correspondence and table.exists() and table.samefile(job.correspondence)):
            backup = write_table(table, format_rows(choices.pairs, choices.examples))
        if job.annotated:
            write_annotated(job.annotated, [folder / ANNOTATED_FILE for folder in chosen])
        return TransferSummary(
            read_manifest(work.out),
            problems,
            sources.skipped,
            blocks=len(blocks),
            reused_blocks=sum(block.is_reused for block in blocks),
            repeats=counted.repeats,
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


def _corpus_tagset(sources: Sources, job: TransferJob) -> Tagset:
    """Load the corpus's tagset, with the folding that the model will have, so that lemmas can be compared."""
    corpus_tagset = load_tagset(job.corpus_tagset or sources.tagset_name())
    named = [load_tagset(job.options.tagset or GENERIC), corpus_tagset]
    stated = (tagset.folding for tagset in named if not tagset.is_folding_open)
    return corpus_tagset.with_folding(next(stated, sources.folding()))


def _analyse(
    sources: Sources, corpus_tagset: Tagset, job: TransferJob, workers: Workers
) -> list[Done[BlockCounts]]:
    """Analyse and align all blocks. An analyser that does not fit is refused after the first few."""
    analyser, definition = job.analyser, corpus_tagset.definition
    task = partial(analyse_block, analyser=analyser, corpus_tagset=definition, timeout=job.timeout)
    settings = ["align", analyser.identity(), definition]
    analysed, counts = [], Counter[str]()
    size = parse_size(job.options.block_size or BLOCK_SIZE, "--block-size")
    blocks = workers.run(task, cut_passages(sources.files, size), settings)
    for block in _with_progress(blocks, "Analysing", None, job):
        analysed.append(block)
        was_on_trial = counts["words"] < _TRIAL_WORDS
        counts += block.result.counts
        if was_on_trial and counts["words"] >= _TRIAL_WORDS:
            check_fit(counts, analyser.commands[-1][0])
    return analysed


def _check_files(
    files: Sequence[Source], analysed: Sequence[Done[BlockCounts]]
) -> tuple[list[SourceCounts], dict[str, list[Problem]]]:
    """Count each file's malformed lines, and list the first. A file that is mostly malformed is refused."""
    totals = add_up_files(passage for block in analysed for passage in block.result.passages)
    counts = []
    for file in files:
        _, words, malformed, first = totals.get(file.name, (file.name, 0, 0, []))
        check_readable(file.name, file.format_name, words, malformed, first)
        counts.append(
            SourceCounts(file.name, file.format_name, skipped_lines=malformed, has_heads=file.has_heads)
        )
    return counts, {name: total.problems for name, total in totals.items() if total.problems}


def _model_tagset(job: TransferJob, analysed: Sequence[Done[BlockCounts]]) -> Tagset:
    """Load the tagset that the user has named, or else the one that the analyser's tags look like."""
    detected = max(analysed, key=lambda block: block.result.counts["known"]).result.tagset
    if (
        job.options.tagset in SHIPPED
        and GENERIC not in (job.options.tagset, detected)
        and job.options.tagset != detected
    ):
        raise InputError(
            f"--tagset is {job.options.tagset}, but the analyser has {detected} tags, and so will the model. "
            "Name the corpus's tagset with --corpus-tagset."
        )
    return load_tagset(job.options.tagset or detected)


def _learn_chooser(
    blocks: Sequence[AlignedBlock],
    counts: Counter[str],
    tagset: Tagset,
    corrections: Corrections,
    job: TransferJob,
    source: str,
) -> Chooser:
    """Learn the correspondence from a sample, and pack it with all else that the workers need."""
    sample = stack_candidates([find_candidates(block, tagset)[0] for block in blocks])
    if not len(sample.cohort):
        raise InputError(_NO_TAGS, source)
    starts, group = sample.groups()
    ambiguous = Counter(sample.form.at(starts[np.bincount(group) > 1]).strings().to_pylist())
    # As in any harvest, animacy counts only where it tells humans apart, and yields to finer classes.
    animacies = () if not counts["human"] else (HUMAN,) if job.options.classes else (HUMAN, NON_HUMAN)
    return Chooser(
        learn_correspondence(sample),
        corrections,
        frozenset(corrections.forms.union(form for form, _ in ambiguous.most_common(_LISTED_FORMS))),
        tagset.definition,
        frozenset(animacies),
        writes_words=bool(counts["attached"]),
        writes_annotated=job.annotated is not None,
    )


def _choose(
    analysed: Sequence[Done[BlockCounts]],
    chooser: Chooser,
    grammar: Path | None,
    job: TransferJob,
    workers: Workers,
) -> tuple[Choices, list[Path]]:
    """Choose the readings of all blocks. Return what was chosen, and each block's new folder."""
    folders = [block.folder for block in analysed]
    # The blocks, the grammar and the tagset decide what was learnt.
    settings = [
        "choose",
        folders,
        grammar,
        chooser.tagset,
        chooser.corrections.rows,
        sorted(chooser.animacies),
    ]
    blocks = workers.run(
        partial(choose_block, chooser=chooser), folders, [settings, chooser.writes_annotated]
    )
    choices, chosen = Choices(), []
    for block in _with_progress(blocks, "Choosing", len(folders), job):
        choices.add(block.result)
        chosen.append(block.folder)
    return choices, chosen


def _cohort_files(analysed: Sequence[Done[BlockCounts]], folders: Sequence[Path]) -> dict[Path, str]:
    """List each passage's file of chosen cohorts, with the corpus file that it came from."""
    return {
        path: passage.source
        for block, folder in zip(analysed, folders, strict=True)
        for number, passage in enumerate(block.result.passages)
        if (path := folder / COHORTS_FILE.format(number)).exists()
    }


def _with_progress(blocks: Iterable[Item], stage: str, total: int | None, job: TransferJob) -> Iterable[Item]:
    return tqdm(blocks, stage, total, unit=" blocks", disable=None if job.options.progress else True)
