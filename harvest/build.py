"""Harvest corpora into a model."""

import warnings
from collections.abc import Iterable, Sequence
from functools import partial
from os import PathLike
from pathlib import Path

from tqdm import tqdm

from cgstream.commandline.console import warn
from cgstream.errors import InputError
from cgstream.tagsets.loading import load_tagset
from cgstream.tagsets.tagset import Tagset
from harvest.model.manifest import Manifest, is_model, read_manifest
from harvest.model.publishing import workspace
from harvest.model.settings import Counting, Scoring
from harvest.read.blocks import SegmentError, cut_blocks
from harvest.read.classes import load_classes
from harvest.read.sources import Corpus, find_sources
from harvest.run.cluster import cluster_executor
from harvest.run.disk import watch_disk
from harvest.run.executors import local_executor
from harvest.run.ledger import Ledger, Summary
from harvest.run.resources import plan_resources
from harvest.run.task import CountedBlock, count_block
from harvest.score.finishing import finish_model
from harvest.score.summing import sum_in_partitions, sum_of_blocks


def harvest(
    paths: str | PathLike[str] | Sequence[str | PathLike[str] | Corpus],
    out: str | PathLike[str],
    *,
    format: str | None = None,
    tagset: str | Path | Tagset | None = None,
    encoding: str | None = None,
    columns: Sequence[str] = (),
    classes: str | PathLike[str] | None = None,
    dictionaries: str | PathLike[str] | Sequence[str | PathLike[str]] = (),
    ambiguous: str = Counting.ambiguous,
    examples: int = Counting.examples,
    min_count: int = Scoring.min_count,
    weighting: str = Scoring.weighting,
    constant: float = Scoring.constant,
    jobs: int | None = None,
    memory: str | int | None = None,
    block_size: str | int | None = None,
    cluster: str | None = None,
    progress: bool = False,
) -> Summary:
    """Count files, folders or globs, and write the model `out`.

    Args:
        paths: A file, folder or glob, or a list of them and of `Corpus` objects. `-` is stdin.
        out: The model to write or replace.
        format: `visl`, `cohorts`, `apertium`, `conllu`, `bnc` or `vrt`. `None` detects it.
        tagset: The name of a shipped tagset, or a TOML file. `None` detects it.
        encoding: The encoding of files that are not Unicode, such as `latin-1`.
        columns: The column names of a vertical file.
        classes: A table of lemmas or a WordNet folder, for semantic classes.
        dictionaries: Bilingual dictionaries, in order from the corpus's language to that of `classes`.
        ambiguous: What an ambiguous token counts for: `skip`, `first`, `split` or `weighted`.
        examples: The sentences to keep for each dep-gram.
        min_count: A lower count is unseen.
        weighting: What relational tags sum: `score` or `count`.
        constant: The factor C in a dep-gram's strength.
        jobs: The cores to use. `None` is all.
        memory: The memory to stay within, in bytes or as in `'2G'`. `None` is 2 GB, or 512 MB a core if
            that is more.
        block_size: The text for each task, in bytes or as in `'16M'`. `None` is what `memory` allows.
        cluster: The address or scheduler file of a Dask cluster.
        progress: Show a bar if stderr is a terminal.
    """
    chain = list(map(Path, [dictionaries] if isinstance(dictionaries, str | PathLike) else dictionaries))
    if chain and not classes:
        raise InputError(
            "--dictionary leads to semantic classes. Name them too: --classes /usr/share/wordnet"
        )
    scoring = Scoring(min_count, weighting, constant)
    resources = plan_resources(jobs, memory, block_size)
    sources = find_sources(
        [
            path if isinstance(path, Corpus) else Corpus([Path(path)], format, encoding, columns)
            for path in ([paths] if isinstance(paths, str | PathLike) else paths)
        ]
    )
    its_tagset = load_tagset(tagset or sources.tagset_name())
    if its_tagset.is_folding_open:
        its_tagset = its_tagset.with_folding(sources.folding())
    table = load_classes(Path(classes), its_tagset, encoding, chain) if classes else None
    counting = Counting(its_tagset.definition, ambiguous, table and table.digest, examples)

    total = sources.plain_size()
    size = resources.block_size if block_size else resources.even_block_size(total)

    with workspace(Path(out)) as work:
        earlier = set(work.blocks.iterdir())  # a lost worker's blocks are found again too, but are this run's
        with (
            cluster_executor(cluster, work.blocks) if cluster else local_executor(resources.jobs) as executor
        ):
            task = partial(count_block, counting=counting, classes=table, work=work.blocks)
            blocks = executor.map(task, cut_blocks(sources.files, size))
            tell = warn if progress else warnings.warn
            ledger = _record(watch_disk(blocks, sources.text_size(), work, tell), total, progress)
            manifest = Manifest(counting, scoring, [ledger.counts_of(source) for source in sources.files])
            _check_counted(manifest, is_replacing=is_model(work.out))
            folders = [block.folder for block in ledger.blocks]
            sums = sum_of_blocks(folders, counting)
            if cluster:
                sums = sum_in_partitions(executor, folders, counting, work.scratch, resources.summing_memory)
        finish_model(work, sums, manifest, resources)
        reused = sum(block.is_reused and block.folder in earlier for block in ledger.blocks)
        return Summary(read_manifest(work.out), ledger.problems, sources.skipped, len(ledger.blocks), reused)


def _record(blocks: Iterable[CountedBlock], total: int | None, progress: bool) -> Ledger:
    ledger = Ledger()
    with tqdm(
        total=total, unit="B", unit_scale=True, desc="Counting", disable=None if progress else True
    ) as bar:
        try:
            for block in blocks:
                ledger.add(block)
                bar.update(block.size)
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
