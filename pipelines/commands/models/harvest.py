"""`cgharvest harvest`."""

from pathlib import Path
from typing import Annotated

import typer

from cgstream.commandline.console import split_list, warn, warn_of_problems
from cgstream.commandline.imports import without_pandas
from cgstream.commandline.options import ColumnsOption, EncodingOption, FormatOption, JobsOption, TagsetOption
from cgstream.errors import InputError
from cgstream.tagsets.tagset import HUMAN
from harvest.model.schema import file_name
from pipelines.corpora import CorporaOption, CorpusOption, find_corpus
from pipelines.options import (
    ConstantOption,
    MemoryOption,
    MinCountOption,
    OutModelOption,
    WeightingOption,
    given,
)
from pipelines.summary import describe


def harvest(
    out: OutModelOption,
    paths: Annotated[
        list[Path] | None, typer.Argument(metavar="PATH", help="Files, folders or globs; - is stdin.")
    ] = None,
    corpus: CorpusOption = None,
    corpora: CorporaOption = None,
    format_name: FormatOption = None,
    tagset: TagsetOption = None,
    encoding: EncodingOption = None,
    columns: ColumnsOption = None,
    classes: Annotated[
        Path | None,
        typer.Option(metavar="SOURCE", help="Semantic classes: a table of lemmas, or a WordNet folder."),
    ] = None,
    ambiguous: Annotated[
        str | None,
        typer.Option(
            metavar="NAME", help="For an ambiguous token: skip (default), first, split or weighted."
        ),
    ] = None,
    min_count: MinCountOption = None,
    weighting: WeightingOption = None,
    constant: ConstantOption = None,
    jobs: JobsOption = None,
    memory: MemoryOption = None,
    block_size: Annotated[
        str | None, typer.Option(metavar="SIZE", help="Text for each task. Default: what --memory allows.")
    ] = None,
    cluster: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="A Dask scheduler's address, or its scheduler file.")
    ] = None,
) -> None:
    """Count annotated corpora into a model.

    \b
    Example:
      cgharvest harvest corpus/ more.conllu.gz --out model
    """
    from harvest import build
    from harvest.read.sources import Corpus

    if not paths and not corpus:
        raise InputError("nothing to harvest. Name files or folders, - for stdin, or a --corpus.")
    if corpora and not corpus:
        raise InputError("--corpora lists corpora by name. Choose one with --corpus.")
    if block_size and block_size.isdecimal():
        raise InputError(f"--block-size {block_size} has no unit. Write one such as {block_size}M.")
    reading = given(format=format_name, encoding=encoding, columns=split_list(columns) or None)
    parts = [Corpus(paths, **reading)] if paths else []
    options = given(tagset=tagset, classes=classes, ambiguous=ambiguous, encoding=encoding)
    if corpus:
        named = find_corpus(corpus, corpora)
        parts += [Corpus(**part | reading) for part in named.parts]
        options = named.settings | options
    options |= given(min_count=min_count, weighting=weighting, constant=constant)
    options |= given(jobs=jobs, memory=memory, block_size=block_size, cluster=cluster)
    with without_pandas():
        summary = build.harvest(parts, out, progress=True, **options)

    for source in summary.manifest.sources:
        warn_of_problems(source.path, summary.problems.get(source.path, []), source.skipped_lines)
    warn(describe(out, summary.manifest))
    if summary.manifest.rows["depgrams"] and not _has_classes(out):
        warn("  classes    at most H, so relational tags can say little. Pass --classes for more.")
    if summary.skipped_files:
        warn(f"  not corpus files, skipped: {', '.join(summary.skipped_files)}")
    if summary.reused_blocks:
        warn(f"  reused {summary.reused_blocks:,} of {summary.blocks:,} blocks from an earlier run")


def _has_classes(model: Path) -> bool:
    """Pronouns are H in any corpus, so H alone does not show that it has classes."""
    from pyarrow.parquet import ParquetFile

    with ParquetFile(model / file_name("dep_classes")) as table:
        batches = table.iter_batches(columns=["classes"])
        return any(set(batch["classes"].unique().to_pylist()) - {HUMAN} for batch in batches)
