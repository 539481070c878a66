"""`cgharvest bootstrap`."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from cgstream.commandline.console import format_table, split_list, warn
from cgstream.commandline.imports import without_pandas
from cgstream.commandline.options import ColumnsOption, EncodingOption, FormatOption, JobsOption, TagsetOption
from cgstream.errors import InputError
from cgstream.files.outputs import check_output
from pipelines.corpora import DEFAULT_FILE, CorporaOption, CorpusOption, NamedCorpus, find_corpus
from pipelines.options import MemoryOption, MinCountOption, given

if TYPE_CHECKING:
    from pipelines.bootstrap.evidence import Ambiguity


def bootstrap(
    out: Annotated[
        Path,
        typer.Option(
            "--out", metavar="DIR", writable=True, help="The folder for the rounds. DIR/model is the result."
        ),
    ],
    paths: Annotated[
        list[Path] | None,
        typer.Argument(metavar="COHORTS", help="Cohorts or an Apertium stream; with --analyser, raw text."),
    ] = None,
    grammar: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A CG-3 grammar, as text or compiled.")
    ] = None,
    rounds: Annotated[int, typer.Option(min=1, metavar="N", help="The most rounds to run.")] = 3,
    analyser: Annotated[
        list[str] | None,
        typer.Option(
            metavar="COMMAND", help="What analyses raw text. Repeat it for each step of a pipeline."
        ),
    ] = None,
    test: Annotated[
        Path | None, typer.Option(metavar="COHORTS", help="The analyser's output for the gold text.")
    ] = None,
    gold: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Its right readings, by which a round is chosen.")
    ] = None,
    timeout: Annotated[
        int, typer.Option(min=1, metavar="SECONDS", help="Stop a command that is idle for so long.")
    ] = 600,
    corpus: CorpusOption = None,
    corpora: CorporaOption = None,
    format_name: FormatOption = None,
    tagset: TagsetOption = None,
    encoding: EncodingOption = None,
    columns: ColumnsOption = None,
    min_count: MinCountOption = None,
    jobs: JobsOption = None,
    memory: MemoryOption = None,
    cluster: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="A Dask scheduler's address, or its scheduler file.")
    ] = None,
) -> None:
    """Build a model without gold data: annotate, harvest, and annotate again with the new tags.

    \b
    Example:
      cgharvest bootstrap ambiguous.cg --grammar eng.cg3 --rounds 3 --out rounds
    """
    from cgstream.programs.pipe import parse_pipe
    from harvest.read.sources import Corpus
    from pipelines.bootstrap.rounds import Job, Round, run_rounds

    if not paths and not corpus:
        raise InputError("nothing to annotate. Name files or folders, - for stdin, or a --corpus.")
    named = find_corpus(corpus, corpora) if corpus else NamedCorpus([], {}, {})
    check_output(out, [corpora or DEFAULT_FILE] if corpus else [])
    flags = given(grammar=grammar, test=test, gold=gold, tagset=tagset, min_count=min_count)
    options = named.settings | named.bootstrap | flags
    options.pop("ambiguous", None)  # each round has its own
    _check_complete(options, corpus, corpora)

    parts: list[dict[str, Any]] = [{"paths": paths}] if paths else []
    if cohorts := options.pop("cohorts", None):
        parts.append({"paths": [cohorts]})
    else:
        parts += named.parts
    if analyser:
        options["analyser"] = parse_pipe(analyser, "--analyser")
    elif "analyser" in options:
        options["analyser"] = parse_pipe(options["analyser"], "--analyser", (corpora or DEFAULT_FILE).parent)
    reading = given(format=format_name, encoding=encoding, columns=split_list(columns) or None)
    options |= {"encoding": encoding, "timeout": timeout, "jobs": jobs, "memory": memory, "cluster": cluster}

    with without_pandas():
        report = run_rounds(Job([Corpus(**part | reading) for part in parts], **options), rounds, out)

    shown = Round._fields[: None if "gold" in options else Round._fields.index("accuracy")]
    print(format_table(shown, [row[: len(shown)] for row in report.rounds]), flush=True)
    _warn_of_doubts(report.doubtful)
    warn(f"Stopped, as {report.stopped}. {out / 'model'} is the model of round {report.chosen}.")


def _check_complete(options: dict[str, Any], corpus: str | None, corpora: Path | None) -> None:
    if "grammar" not in options:
        entry = f", or write grammar = 'FILE' under [{corpus}] in {corpora or DEFAULT_FILE}" if corpus else ""
        raise InputError(f"no grammar. Pass --grammar FILE{entry}.")
    if ("test" in options) != ("gold" in options):
        raise InputError("--test and --gold go together. Give both, or neither.")


def _warn_of_doubts(doubtful: Sequence["Ambiguity"]) -> None:
    def evidence(each: "Ambiguity") -> str:
        if not each.settled:
            return "none"
        return f"one-sided: {each.settled:,} for the first" + "; the second is presumed" * each.is_presumed

    if doubtful:
        warn("\nThe model may be wrong on these. Write rules for them, or answer them in cgharvest review:")
        rows = [(each.open, each.first, each.second, each.example, evidence(each)) for each in doubtful]
        warn(format_table(("left open", "between", "and", "as in", "the grammar's evidence"), rows) + "\n")
