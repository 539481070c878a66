"""Harvest corpora into a model."""

import warnings
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any

from tqdm import tqdm

from cgstream.errors import InputError
from cgstream.files.outputs import write_file
from cgstream.tagsets.loading import load_tagset
from harvest.model.manifest import Manifest, is_model, read_manifest
from harvest.model.publishing import Workspace, workspace
from harvest.model.settings import Counting, Scoring
from harvest.options import Options
from harvest.read.blocks import SegmentError, cut_blocks
from harvest.read.classes import ClassTable, load_classes
from harvest.read.repeats import RepeatFinder
from harvest.read.sources import Corpus, find_sources
from harvest.run.block_files import LARGE_CORPUS
from harvest.run.cluster import cluster_executor
from harvest.run.disk import watch_disk
from harvest.run.executors import local_executor
from harvest.run.ledger import Ledger, Summary
from harvest.run.resources import plan_resources
from harvest.run.task import CountedBlock, count_block
from harvest.score.finishing import finish_model
from harvest.score.summing import Sums, sum_in_partitions, sum_of_blocks

Paths = str | PathLike[str] | Sequence[str | PathLike[str] | Corpus]


def harvest(paths: Paths, out: str | PathLike[str], **options: Any) -> Summary:  # noqa: ANN401
    """Count files, folders or globs, and write the model `out`.

    Args:
        paths: A file, folder or glob, or a list of them and of `Corpus` objects. `-` is stdin.
        out: The model to write or replace.
        options: The fields of `harvest.options.Options`.
    """
    job = Harvest(paths, Options(**options))
    with workspace(Path(out)) as work:
        summary, sums = job.count(work)
        finish_model(work, sums, summary.manifest, job.resources)
        return replace(summary, manifest=read_manifest(work.out))


class Harvest:
    """A harvest that is ready to count: its options are checked, and its files and their tagset found."""

    def __init__(self, paths: Paths, options: Options) -> None:
        self.options = options
        dictionaries = list(map(Path, _as_list(options.dictionaries)))
        if dictionaries and not options.classes:
            remedy = "Name them too: --classes /usr/share/wordnet"
            raise InputError(f"--dictionary leads to semantic classes. {remedy}")
        self.scoring = Scoring(options.min_count, options.weighting, options.constant)
        self.resources = plan_resources(options.jobs, options.memory, options.block_size)
        self.sources = find_sources([self._corpus(path) for path in _as_list(paths)])

        tagset = load_tagset(options.tagset or self.sources.tagset_name())
        if tagset.is_folding_open:
            tagset = tagset.with_folding(self.sources.folding())
        self.classes: ClassTable | None = None
        if options.classes:
            self.classes = load_classes(Path(options.classes), tagset, options.encoding, dictionaries)
        digest = self.classes.digest if self.classes else None
        self.counting = Counting(
            tagset.definition, options.ambiguous, digest, options.examples, options.dedupe
        )

    def _corpus(self, path: str | PathLike[str] | Corpus) -> Corpus:
        if isinstance(path, Corpus):
            return path
        return Corpus([Path(path)], self.options.format, self.options.encoding, self.options.columns)

    def count(self, work: Workspace) -> tuple[Summary, Sums]:
        """Count the blocks into `work`. The summary's manifest has no tables until `finish_model` has run."""
        sources, counting, cluster = self.sources, self.counting, self.options.cluster
        total, text = sources.plain_size(), sources.text_size()
        is_large = text.bytes > LARGE_CORPUS
        size = self.resources.block_size if self.options.block_size else self.resources.even_block_size(total)
        earlier = set(work.blocks.iterdir())  # a lost worker's blocks are found again too, but are this run's
        pool = cluster_executor(cluster, work.blocks) if cluster else local_executor(self.resources.jobs)
        with pool as executor:
            task = partial(
                count_block, counting=counting, classes=self.classes, work=work.blocks, compress=is_large
            )
            finder, cut = RepeatFinder(), cut_blocks(sources.files, size)
            blocks = executor.map(task, finder.mark(cut, counting, executor.map) if counting.dedupe else cut)
            ledger = _record(watch_disk(blocks, text, work, warnings.warn), total, self.options.progress)
            manifest = Manifest(counting, self.scoring, list(map(ledger.counts_of, sources.files)))
            _check_counted(manifest, is_replacing=is_model(work.out))
            folders = [block.folder for block in ledger.blocks]
            if not counting.dedupe:
                finder.survey(folders)
            sums = sum_of_blocks(folders, counting)
            if cluster:
                memory = self.resources.summing_memory
                sums = sum_in_partitions(executor, folders, counting, work.scratch, memory)
        reused = sum(block.is_reused and block.folder in earlier for block in ledger.blocks)
        summary = Summary(
            manifest, ledger.problems, sources.skipped, len(folders), reused, repeats=finder.repeats
        )
        return summary, sums


def check_options(options: Options, scratch: Path) -> None:
    """Prepare to count one word, so that a fault in the options shows now, and not after hours."""
    write_file(scratch / "trial.cg", '"<word>"\n\t"word" n\n')
    Harvest([Corpus([scratch / "trial.cg"])], options)


def _as_list(paths: Paths) -> Sequence[Any]:
    return [paths] if isinstance(paths, str | PathLike) else paths


def _record(blocks: Iterable[CountedBlock], total: int | None, progress: bool) -> Ledger:
    ledger = Ledger()
    with tqdm(
        total=total, unit="B", unit_scale=True, desc="Counting", disable=None if progress else True
    ) as bar:
        try:
            for block in blocks:
                ledger.add(block)
                bar.update(sum(tally.bytes for tally in block.result))
        except SegmentError as error:
            raise ledger.locate(error) from error
        bar.set_description("Counted; summing")
    return ledger


def _check_counted(manifest: Manifest, *, is_replacing: bool) -> None:
    totals = manifest.totals
    if totals["unknown"] == totals["tokens"]:
        cause = "no token has a reading with tags. Run the text through an analyser first."
        raise InputError(cause, manifest.sources[0].path)
    is_skipped = (
        manifest.counting.ambiguous == "skip" and totals["unknown"] + totals["ambiguous"] == totals["tokens"]
    )
    if is_skipped and is_replacing:
        cause = "every token is ambiguous, so the old model stays. Run a grammar first, or pass --ambiguous."
        raise InputError(cause, manifest.sources[0].path)
