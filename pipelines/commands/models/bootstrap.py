"""`cgharvest bootstrap`."""

import shlex
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from cgstream.commandline.console import format_table, split_list, warn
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
from pipelines.corpora import DEFAULT_FILE, CorporaOption, CorpusOption, NamedCorpus, find_corpus
from pipelines.options import ClusterOption, MemoryOption, MinCountOption, TimeoutOption, given

if TYPE_CHECKING:
    from pipelines.bootstrap.building import Outcome
    from pipelines.bootstrap.evidence import Ambiguity

_WITHOUT_MODE = "Without an Apertium mode"


def bootstrap(
    out: Annotated[
        Path,
        typer.Option(
            "--out", metavar="DIR", writable=True, help="The folder to work in. DIR/model is the result."
        ),
    ],
    paths: Annotated[
        list[Path] | None,
        typer.Argument(
            metavar="TEXT",
            help="Plain text, with --mode or --analyser; else cohorts or an Apertium stream.",
        ),
    ] = None,
    mode: Annotated[
        str | None,
        typer.Option(
            "--mode",
            metavar="MODE",
            help="An installed Apertium mode, such as eng-cat, or a .mode file. "
            "It gives the analyser, the grammar and a tagger to learn from.",
        ),
    ] = None,
    parser: Annotated[
        list[str] | None,
        typer.Option(
            metavar="P", help="Learn from a parser: spacy:NAME_OR_FOLDER, udpipe:FILE, or a command."
        ),
    ] = None,
    analyser: Annotated[
        list[str] | None,
        typer.Option(
            metavar="COMMAND",
            help="What analyses raw text. Repeat it for each step of a pipeline.",
            rich_help_panel=_WITHOUT_MODE,
        ),
    ] = None,
    grammar: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="A CG-3 grammar, as text or compiled.", rich_help_panel=_WITHOUT_MODE
        ),
    ] = None,
    rounds: Annotated[
        int | None,
        typer.Option(
            min=1,
            metavar="N",
            help="The most rounds of learning from the grammar. Default: 3.",
            rich_help_panel=_WITHOUT_MODE,
        ),
    ] = None,
    test: Annotated[
        Path | None, rare_option(metavar="COHORTS", help="The analyser's output for a gold text.")
    ] = None,
    gold: Annotated[
        Path | None,
        rare_option(metavar="FILE", help="Its right readings, to score the model and choose a round."),
    ] = None,
    parses: Annotated[
        Path | None,
        rare_option(metavar="DIR", writable=True, help="Keep the parses here. Default: in --out."),
    ] = None,
    timeout: TimeoutOption = 600,
    corpus: CorpusOption = None,
    corpora: CorporaOption = None,
    format_name: FormatOption = None,
    tagset: TagsetOption = None,
    encoding: EncodingOption = None,
    columns: ColumnsOption = None,
    min_count: MinCountOption = None,
    jobs: JobsOption = None,
    memory: MemoryOption = None,
    cluster: ClusterOption = None,
) -> None:
    """Build a tagger from plain text, with no gold data.

    The model learns from a parser, from a mode's own tagger, or else from what a grammar resolves.

    \b
    Example:
      cgharvest bootstrap text.txt --mode eng-cat --out run
      cgharvest bootstrap ambiguous.cg --grammar eng.cg3 --out run
    """
    from harvest.read.sources import Corpus
    from pipelines.bootstrap.building import run_bootstrap
    from pipelines.bootstrap.job import Job

    if not paths and not corpus:
        raise InputError("nothing to annotate. Name files or folders, - for stdin, or a --corpus.")
    if corpora and not corpus:
        raise InputError("--corpora is the list in which to find a --corpus. Name one, or leave it out.")
    entries = corpora or DEFAULT_FILE
    named = find_corpus(corpus, corpora) if corpus else NamedCorpus([], {}, {})
    check_output(out, [entries] if corpus else [])
    programs = given(mode=mode, analyser=analyser or None, grammar=grammar, parser=parser or None)
    flags = given(parses=parses, test=test, gold=gold, tagset=tagset, min_count=min_count)
    options = _with_programs(named, entries.parent, programs) | flags
    _check_complete(options, f", or write it under [{corpus}] in {entries}" if corpus else "")

    parts: list[dict[str, Any]] = [{"paths": paths}] if paths else []
    if cohorts := options.pop("cohorts", None):
        parts.append({"paths": [cohorts]})
    else:
        parts += named.parts
    reading = given(format=format_name, encoding=encoding, columns=split_list(columns) or None)
    options |= {"encoding": encoding, "timeout": timeout, "jobs": jobs, "memory": memory, "cluster": cluster}
    with without_pandas():
        outcome = run_bootstrap(Job([Corpus(**part | reading) for part in parts], **options), out, rounds)
    _report(outcome, out, mode)


def _with_programs(named: NamedCorpus, folder: Path, flags: dict[str, Any]) -> dict[str, Any]:
    """Merge a named corpus's options with the flags that name programs. Its own programs run in `folder`."""
    from cgstream.programs.modes import read_mode
    from cgstream.programs.pipe import parse_pipe

    entry = {**named.settings, **named.bootstrap, **named.harvest}
    overruled = {"ambiguous", "examples"}  # each step has its own
    if "mode" in flags:
        overruled |= {"analyser", "grammar"}
    elif flags.keys() & {"analyser", "grammar"}:
        overruled |= {"mode"}
    options = {key: value for key, value in entry.items() if key not in overruled} | flags
    if "parser" in options and "parser" not in flags:
        options["parser_folder"] = folder
    if "mode" in options:
        if options.keys() & {"analyser", "grammar"}:
            raise InputError("--mode gives the analyser and the grammar. Leave out --analyser and --grammar.")
        mode = read_mode(options["mode"])
        options |= {"mode": mode, "analyser": parse_pipe(mode.analyser, "--mode"), "grammar": mode.grammar}
    elif "analyser" in options:
        options["analyser"] = parse_pipe(
            options["analyser"], "--analyser", Path() if "analyser" in flags else folder
        )
    return options


def _check_complete(options: dict[str, Any], or_in_entry: str) -> None:
    if "parser" in options and "analyser" not in options:
        raise InputError("--parser teaches the readings of an analyser. Name one with --mode or --analyser.")
    if "parses" in options and "parser" not in options:
        raise InputError("--parses keeps the output of a parser. Name one with --parser.")
    if not options.keys() & {"grammar", "parser"}:
        raise InputError(f"no grammar. Pass --grammar FILE or --mode MODE{or_in_entry}.")
    if ("test" in options) != ("gold" in options):
        raise InputError("--test and --gold go together. Give both, or neither.")


def _report(outcome: "Outcome", out: Path, mode: str | None) -> None:
    from pipelines.bootstrap.rounds import Round

    model = out / "model"
    if report := outcome.rounds:
        is_scored = report.rounds[-1].accuracy is not None
        shown = Round._fields if is_scored else Round._fields[: Round._fields.index("accuracy")]
        print(format_table(shown, [row[: len(shown)] for row in report.rounds]), flush=True)
        _warn_of_doubts(report.doubtful)
        warn(f"Stopped, as {report.stopped}. {model} is the model of round {report.chosen}.")
    else:
        warn(f"{model} has learnt what the {outcome.teacher} chose for {outcome.tokens:,} tokens.")
        if outcome.accuracy is not None:
            print(format_table(("teacher", "accuracy"), [(outcome.teacher, outcome.accuracy)]), flush=True)
    if outcome.answers:
        warn(f"It has also learnt from {outcome.answers:,} of the answers in {out / 'answers.tsv'}.")
    warn(f"Improve it with: {shlex.join(['cgharvest', 'review', str(out)])}")
    if mode:
        # A file gets another name, since the shell would empty it if it were in `modes` itself.
        name = f"{Path(mode).stem}-cgharvest" if Path(mode).is_file() else mode
        target = shlex.quote(f"modes/{name}.mode")
        writing = shlex.join(["cgharvest", "mode", mode, str(model)])
        warn(f"Write a mode that uses it: mkdir -p modes && {writing} > {target}")


def _warn_of_doubts(doubtful: Sequence["Ambiguity"]) -> None:
    def evidence(each: "Ambiguity") -> str:
        if not each.settled:
            return "none"
        return f"one-sided: {each.settled:,} for the first" + "; the second is presumed" * each.is_presumed

    if doubtful:
        warn("\nThe model may be wrong on these. Write rules for them, or answer them in cgharvest review:")
        rows = [(each.open, each.first, each.second, each.example, evidence(each)) for each in doubtful]
        warn(format_table(("left open", "between", "and", "as in", "the grammar's evidence"), rows) + "\n")
