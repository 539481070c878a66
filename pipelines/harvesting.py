"""The harvest as users call it: a parser if there is one, then the counting, through an analyser or not."""

from collections.abc import Sequence
from dataclasses import fields, replace
from functools import partial
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from cgstream.errors import InputError
from cgstream.files.outputs import check_output, check_output_file
from cgstream.programs.pipe import Steps
from cgstream.programs.process import DEFAULT_TIMEOUT
from harvest import build
from harvest.model.publishing import check_model_output, model_files
from harvest.model.settings import Counting, Scoring
from harvest.options import Options
from harvest.read.sources import Corpus, find_sources
from harvest.run.ledger import Summary
from harvest.run.resources import plan_resources
from pipelines.blocks.inputs import choose_analyser, files_read

if TYPE_CHECKING:
    from pipelines.transfer.job import TransferJob

Name = str | PathLike[str]

_EXAMPLES_WITH_PARSER = 50  # beside the time that parsing takes, a concordance costs nothing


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
    examples: int | None = None,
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
    mode: Name | None = None,
    parser: Steps | None = None,
    parser_folder: Name = ".",
    parses: Name | None = None,
    dedupe: bool = False,
) -> Summary:
    """Count corpora into a model: annotated ones, or plain text with a `parser`.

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
        examples: The most sentences to keep for each dep-gram: 1 by default, and 50 with a parser.
        min_count: Treat a reading seen fewer times as never seen.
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
        timeout: The seconds after which an idle parser, analyser or grammar is stopped.
        mode: An installed Apertium mode or a `.mode` file, which gives the analyser and the grammar.
        parser: `spacy:NAME_OR_FOLDER`, `udpipe:FILE`, or commands as for `analyser`. It gives trees to
            plain text, and to a tagged corpus that has none.
        parser_folder: The working directory of the parser, from which the path of its model counts too.
        parses: The folder in which the parses are kept: `MODEL.parses` by default.
        dedupe: Count a sentence only once, however often it stands in the corpus.

    Returns:
        What was counted, and the first malformed lines of each file.

    Raises:
        InputError: A file, program or option cannot be used. An earlier model at `out` stays as it was.
    """
    if examples is None:
        examples = _EXAMPLES_WITH_PARSER if parser else Counting.examples
    arguments = dict(locals())
    named = [paths] if isinstance(paths, str | PathLike) else paths
    corpora = [p if isinstance(p, Corpus) else Corpus([Path(p)], format, encoding, columns) for p in named]
    options = Options(**{field.name: arguments[field.name] for field in fields(Options)})
    model, resources = Path(out), plan_resources(jobs, memory, block_size)
    pipe, grammar_file = choose_analyser(analyser, grammar, mode, Path(analyser_folder))
    inputs = files_read(
        corpora,
        pipes=[pipe],
        grammar=grammar_file,
        tagsets=[tagset, corpus_tagset],
        classes=_path(classes),
        in_folders=bool(annotated),
    )
    inputs += map(Path, [dictionaries] if isinstance(dictionaries, str | PathLike) else dictionaries)
    inputs += [Path(mode)] if mode else []
    transfer = None
    if pipe:
        # This brings in SciPy and the filter, which an ordinary harvest starts sooner without.
        from pipelines.transfer.job import TransferJob

        transfer = TransferJob(
            pipe, options, grammar_file, _path(correspondence), _path(annotated), corpus_tagset, timeout
        )
    else:
        files = {"grammar": grammar, "correspondence": correspondence, "annotated": annotated}
        for name in (name for name, value in (files | {"corpus-tagset": corpus_tagset}).items() if value):
            raise InputError(f"--{name} is for a harvest through an analyser. Name one with --analyser.")
    if parser is None:
        if parses:
            raise InputError("--parses keeps the output of a parser. Name one with --parser.")
        _check_outputs(model, transfer, corpora, inputs)
        return _count(corpora, model, options, transfer)

    from pipelines.parsing.job import Parsing, parse_corpora
    from pipelines.parsing.parsers.choosing import choose_parser

    folder = _path(parses) or Path(f"{model if model.name not in ('', '..') else model.resolve()}.parses")
    chosen = choose_parser(parser, Path(parser_folder), timeout)
    _check_outputs(model, transfer, corpora, [*inputs, *chosen.files()], folder)
    try_options = partial(_try_options, options, transfer)
    parsing = Parsing(chosen, folder, resources, try_options, cluster, timeout, progress)
    with parse_corpora(corpora, parsing) as parsed:
        summary = _count(parsed.corpora, model, options, transfer)
    return replace(summary, skipped_files=parsed.skipped, parsing=parsed.summary)


def _count(corpora: Sequence[Corpus], out: Path, options: Options, transfer: "TransferJob | None") -> Summary:
    if transfer is None:
        return build.harvest(corpora, out, **vars(options))
    from pipelines.transfer.job import run_transfer

    return run_transfer(find_sources(corpora), out, transfer)


def _check_outputs(
    out: Path,
    transfer: "TransferJob | None",
    corpora: Sequence[Corpus],
    inputs: Sequence[Path],
    parses: Path | None = None,
) -> None:
    """Check each output against the inputs, and against the other outputs."""
    check_model_output(out, inputs)
    taken = model_files(out)
    if transfer:
        from pipelines.transfer.job import table_path

        named = [Path(name) for corpus in corpora for name in corpus.paths]
        check_output_file(table_path(out), named)  # in a corpus's folder, the last run's table is no input
        taken.append(table_path(out))
        if transfer.annotated:
            check_output_file(transfer.annotated, [*inputs, transfer.correspondence, *taken], "--annotated")
            taken.append(transfer.annotated)
    if parses:
        check_output(parses, taken, "--parses")
        if parses.resolve().is_relative_to(out.resolve()):
            raise InputError("lies in the model, which is replaced whole. Name a folder beside it.", parses)


def _try_options(options: Options, transfer: "TransferJob | None", scratch: Path) -> None:
    """Try on one word what follows the parser, so that a fault does not show only after hours."""
    build.check_options(options, scratch)
    if transfer:
        from cgtune.grammar.runnable import runnable_grammar

        transfer.analyser.run("Word.\n", transfer.timeout)
        if transfer.grammar:
            runnable_grammar(transfer.grammar, options.encoding, scratch)


def _path(name: Name | None) -> Path | None:
    return Path(name) if name else None
