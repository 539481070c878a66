"""`cgharvest harvest`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, cast

import typer

from cgstream.commandline.console import split_list, warn, warn_of_problems
from cgstream.commandline.imports import without_pandas
from cgstream.commandline.options import (
    ColumnsOption,
    EncodingOption,
    FormatOption,
    JobsOption,
    TagsetOption,
    rare_option,
)
from cgstream.errors import InputError
from cgstream.files.outputs import check_output
from harvest.model.coverage import classed_nouns, has_noun_classes
from harvest.model.index import Index
from harvest.model.manifest import Manifest
from pipelines.corpora import DEFAULT_FILE, CorporaOption, CorpusOption, NamedCorpus, find_corpus
from pipelines.options import (
    ClusterOption,
    ConstantOption,
    MemoryOption,
    MinCountOption,
    OutModelOption,
    TimeoutOption,
    WeightingOption,
    given,
)
from pipelines.summary import describe, describe_parsing, first_few

if TYPE_CHECKING:
    from harvest.run.ledger import Summary

# Every other flag goes to the library under its own name.
_READ_HERE = ("out", "paths", "corpus", "corpora", "format_name", "columns")
_SKIPPED_SHOWN = 20
_MANY_REPEATS = 0.02  # of the tokens; edited text has under 1%, and EWT, with its mail signatures, 2.6%


def harvest(
    out: OutModelOption,
    paths: Annotated[
        list[Path] | None, typer.Argument(metavar="PATH", help="Files, folders or globs; - is stdin.")
    ] = None,
    corpus: CorpusOption = None,
    corpora: CorporaOption = None,
    parser: Annotated[
        list[str] | None,
        typer.Option(
            metavar="P",
            help="Parse plain text, or a corpus that has no trees: spacy:NAME_OR_FOLDER, udpipe:FILE, "
            "or a command. Repeat it for each step of a pipeline.",
        ),
    ] = None,
    parses: Annotated[
        Path | None,
        rare_option(metavar="DIR", writable=True, help="Keep the parses here. Default: MODEL.parses."),
    ] = None,
    mode: Annotated[
        str | None,
        typer.Option(
            "--mode",
            metavar="MODE",
            help="An installed Apertium mode, such as eng-cat, or a .mode file. "
            "It gives the analyser and the grammar.",
        ),
    ] = None,
    format_name: FormatOption = None,
    tagset: TagsetOption = None,
    encoding: EncodingOption = None,
    columns: ColumnsOption = None,
    classes: Annotated[
        Path | None,
        typer.Option(metavar="SOURCE", help="Semantic classes: a table of lemmas, or a WordNet folder."),
    ] = None,
    dictionaries: Annotated[
        list[Path] | None,
        rare_option(
            "--dictionary",
            metavar="FILE",
            help="A bilingual dictionary that leads to the language of --classes. Repeat it for a chain.",
        ),
    ] = None,
    ambiguous: Annotated[
        str | None,
        rare_option(metavar="NAME", help="For an ambiguous token: skip (default), first, split or weighted."),
    ] = None,
    examples: Annotated[
        int | None,
        rare_option(
            metavar="N",
            help="Sentences to keep for each dep-gram, for a concordance. Default: 1, or 50 with --parser.",
        ),
    ] = None,
    dedupe: Annotated[
        bool | None,
        typer.Option("--dedupe", help="Count a repeated sentence once, so that it makes no collocation."),
    ] = None,
    min_count: MinCountOption = None,
    weighting: WeightingOption = None,
    constant: ConstantOption = None,
    jobs: JobsOption = None,
    memory: MemoryOption = None,
    block_size: Annotated[
        str | None, rare_option(metavar="SIZE", help="Text for each task. Default: what --memory allows.")
    ] = None,
    cluster: ClusterOption = None,
    analyser: Annotated[
        list[str] | None,
        typer.Option(
            metavar="COMMAND",
            help="Give the model this analyser's tags and lemmas. Repeat it for each step of a pipeline.",
        ),
    ] = None,
    grammar: Annotated[
        Path | None, typer.Option(metavar="FILE", help="The analyser's CG-3 grammar, as further evidence.")
    ] = None,
    corpus_tagset: Annotated[
        str | None,
        rare_option(metavar="NAME", help="With --analyser, the corpus's own tagset. Default: detected."),
    ] = None,
    correspondence: Annotated[
        Path | None, rare_option(metavar="FILE", help="A corrected table of how the two tagsets correspond.")
    ] = None,
    annotated: Annotated[
        Path | None,
        rare_option(
            metavar="FILE", writable=True, help="Write the analyser's cohorts with automatic <Correct> marks."
        ),
    ] = None,
    timeout: TimeoutOption = 600,
) -> None:
    """Count corpora or plain text into a model. It has their own tags, or those of your analyser.

    \b
    Example:
      cgharvest harvest corpus/ more.conllu.gz --out model
      cgharvest harvest texts/ --parser spacy:en_core_web_sm --mode eng-cat --out model
      cgharvest harvest treebank.conllu --analyser 'lt-proc eng.automorf.bin' --grammar eng.rlx --out model
    """
    flags = given(**{name: value for name, value in locals().items() if name not in _READ_HERE})
    from harvest.read.sources import Corpus
    from pipelines import harvesting

    if not paths and not corpus:
        raise InputError("nothing to harvest. Name files or folders, - for stdin, or a --corpus.")
    if corpora and not corpus:
        raise InputError("--corpora lists corpora by name. Choose one with --corpus.")
    if block_size and block_size.isdecimal():
        raise InputError(f"--block-size {block_size} has no unit. Write one such as {block_size}M.")
    reading = given(format=format_name, encoding=encoding, columns=split_list(columns) or None)
    parts = [Corpus(paths, **reading)] if paths else []
    options = {name: value for name, value in flags.items() if value != []}
    if corpus:
        named = find_corpus(corpus, corpora)
        parts += [Corpus(**part | reading) for part in named.parts]
        options = _entry_options(named, corpus, corpora or DEFAULT_FILE, options) | options
    if corpus and "annotated" in options:
        check_output(options["annotated"], [corpora or DEFAULT_FILE], "--annotated")
    with without_pandas():
        summary = harvesting.harvest(parts, out, progress=True, **options)
        _report(out, summary, options)


def _entry_options(named: NamedCorpus, name: str, file: Path, flags: dict[str, Any]) -> dict[str, Any]:
    """Gather the options of an entry that `flags` leave standing. Its programs run in the list's folder."""
    options = {**named.settings, **named.harvest, **(named.transfer or {})}
    if "parser" not in flags:
        options["parser_folder"] = file.parent
    if flags.keys() & {"analyser", "mode"}:
        replaced = ("analyser", "mode", "grammar") if "mode" in flags else ("analyser", "mode")
        return {key: value for key, value in options.items() if key not in replaced}
    if named.transfer is not None and not options.keys() & {"analyser", "mode"}:
        example = "analyser = ['lt-proc', 'eng.automorf.bin']"
        raise InputError(f"[{name}] has transfer = true, but no analyser. Add: {example}", file)
    return options | {"analyser_folder": file.parent}


def _report(out: Path, summary: "Summary", options: dict[str, Any]) -> None:
    for source in summary.manifest.sources:
        warn_of_problems(source.path, summary.problems.get(source.path, []), source.skipped_lines)
    if parsing := summary.parsing:
        for name, problems in parsing.problems.items():
            warn_of_problems(name, problems, parsing.malformed_lines[name])
    warn(describe(out, summary.manifest))
    if parsing:
        warn("\n".join(describe_parsing(parsing)))
    if line := _describe_classes(out, summary.manifest):
        warn(line)
    if line := _describe_repeats(summary):
        warn(line)
    if options.keys() & {"analyser", "mode"}:
        from pipelines.transfer.report import TransferSummary, describe_transfer

        transferred = cast(TransferSummary, summary)
        warn("\n".join(describe_transfer(transferred)))
        warn_of_problems(str(options.get("correspondence")), transferred.table_problems)
    if summary.skipped_files:
        warn(f"  not corpus files, skipped: {first_few(summary.skipped_files, _SKIPPED_SHOWN)}")
    if summary.reused_blocks:
        warn(f"  reused {summary.reused_blocks:,} of {summary.blocks:,} blocks from an earlier run")


def _describe_repeats(summary: "Summary") -> str:
    sentences, tokens, share = summary.repeats
    if summary.manifest.counting.dedupe:
        return f"  repeats    left out: {sentences:,} of the sentences, with {tokens:,} tokens"
    if share >= _MANY_REPEATS:
        return f"  repeats    {share:.0%} of the tokens are in repeated sentences. --dedupe counts each once."
    return ""


def _describe_classes(model: Path, manifest: Manifest) -> str:
    """Say how many nouns have a semantic class, or which flag would give them one."""
    index = Index(model)
    if has_noun_classes(index):
        return f"  classes    {classed_nouns(index):.1f}% of the noun tokens have one"
    if manifest.rows["depgrams"]:
        return "  classes    only pronouns have one, so there are no relational tags. Pass --classes."
    if manifest.counting.classes:
        return "  classes    no noun has one. For another language than that of --classes, pass --dictionary."
    return "  classes    none. Relational tags need them too: pass --classes, with a table or WordNet."
