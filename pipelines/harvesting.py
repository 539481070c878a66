"""The harvest as users call it: of a corpus in its own tags, or through an analyser into the analyser's."""

from collections.abc import Sequence
from functools import partial
from os import PathLike
from pathlib import Path

from cgstream.errors import InputError
from cgstream.files.outputs import check_output_file
from cgstream.programs.pipe import Steps, parse_pipe
from cgstream.programs.process import DEFAULT_TIMEOUT
from harvest import build
from harvest.model.publishing import check_model_output, model_files
from harvest.model.settings import Counting, Scoring, parse_size
from harvest.read.sources import Corpus, find_sources
from harvest.run.ledger import Summary
from harvest.run.resources import plan_resources
from pipelines.blocks.inputs import files_read

Name = str | PathLike[str]


def harvest(
    paths: Name | Sequence[Name | Corpus],
    out: Name,
    *,
    format: str | None = None,
    tagset: str | Path | None = None,
    encoding: str | None = None,
    columns: Sequence[str] = (),
    classes: Name | None = None,
    dictionaries: Name | Sequence[Name] = (),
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
    analyser: Steps | None = None,
    analyser_folder: Name = ".",
    grammar: Name | None = None,
    corpus_tagset: str | Path | None = None,
    correspondence: Name | None = None,
    annotated: Name | None = None,
    timeout: float = DEFAULT_TIMEOUT,
) -> Summary:
    """Count annotated corpora into a model.

    Args:
        paths: Files, folders or globs. A `Corpus` among them brings its own format, encoding and columns.
        out: The model to write or replace.
        format: The format of the files, if it is not to be detected.
        tagset: The model's tagset, by name or as a TOML file, if it is not to be detected.
        encoding: The encoding of input that is not Unicode.
        columns: The names of the columns of a vertical file.
        classes: Semantic classes, as a table of lemmas or a WordNet folder.
        dictionaries: Bilingual dictionaries that lead from the model's lemmas to those of `classes`.
        ambiguous: What to do with an ambiguous token: `skip` (the default), `first`, `split` or `weighted`.
        examples: The most sentences to keep for each dep-gram.
        min_count: A lower count is unseen.
        weighting: What relational tags sum: `score` or `count`.
        constant: The factor in a dep-gram's strength.
        jobs: The cores to use; all by default.
        memory: The memory to stay within, such as `2G`.
        block_size: The text for each task, such as `8M`.
        cluster: A Dask scheduler's address, or its scheduler file.
        progress: Whether to show a bar, if stderr is a terminal.
        analyser: A command, or a pipeline as a list of commands, each a string or a list of arguments.
            With it, the model has the analyser's tags and lemmas, and the result is a `TransferSummary`.
        analyser_folder: The working directory of the analyser.
        grammar: A CG-3 grammar for the analyser's cohorts, whose choices serve as evidence.
        corpus_tagset: The corpus's own tagset, if it is not to be detected.
        correspondence: A corrected table of how the two tagsets correspond.
        annotated: A file for the corpus as the analyser's cohorts, with automatic `<Correct>` marks.
        timeout: The seconds after which an idle analyser or grammar is stopped.

    Returns:
        What was counted, and the first malformed lines of each file.

    Raises:
        InputError: A file, program or option cannot be used. An earlier model at `out` stays as it was.
    """
    named = [paths] if isinstance(paths, str | PathLike) else paths
    corpora = [p if isinstance(p, Corpus) else Corpus([Path(p)], format, encoding, columns) for p in named]
    count = partial(
        build.harvest,
        encoding=encoding,
        classes=classes,
        dictionaries=dictionaries,
        ambiguous=ambiguous,
        examples=examples,
        min_count=min_count,
        weighting=weighting,
        constant=constant,
        jobs=jobs,
        memory=memory,
        cluster=cluster,
        progress=progress,
    )
    pipe = None if analyser is None else parse_pipe(analyser, "--analyser", Path(analyser_folder))
    inputs = files_read(
        corpora,
        pipes=[pipe],
        grammar=Path(grammar) if grammar else None,
        tagsets=[tagset, corpus_tagset],
        classes=Path(classes) if classes else None,
    )
    inputs += map(Path, [dictionaries] if isinstance(dictionaries, str | PathLike) else dictionaries)
    check_model_output(Path(out), inputs)
    files = {"grammar": grammar, "correspondence": correspondence, "annotated": annotated}
    if pipe is None:
        for name in (name for name, value in (files | {"corpus-tagset": corpus_tagset}).items() if value):
            raise InputError(f"--{name} is for a harvest through an analyser. Name one with --analyser.")
        return count(corpora, out, tagset=tagset, block_size=block_size)

    # These bring in SciPy and the filter, which an ordinary harvest starts sooner without.
    from pipelines.blocks.passages import BLOCK_SIZE
    from pipelines.transfer.job import Transfer, run_transfer, table_path

    job = Transfer(
        pipe,
        count,
        plan_resources(jobs, memory),
        has_classes=bool(classes),
        grammar=Path(grammar) if grammar else None,
        correspondence=Path(correspondence) if correspondence else None,
        annotated=Path(annotated) if annotated else None,
        tagset=tagset,
        corpus_tagset=corpus_tagset,
        encoding=encoding,
        block_size=parse_size(block_size, "--block-size") if block_size else BLOCK_SIZE,
        cluster=cluster,
        timeout=timeout,
        progress=progress,
    )
    check_output_file(table_path(Path(out)), inputs)
    if job.annotated:
        others = [job.correspondence, table_path(Path(out)), *model_files(Path(out))]
        check_output_file(job.annotated, [*inputs, *others], "--annotated")
    return run_transfer(find_sources(corpora), Path(out), job)
