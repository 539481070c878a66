"""Speed and memory, side by side with what they are held against. Run it on an idle machine.

The inputs are grown from --corpus. The default is Bosque and the Spanish gold text from the outside data, or
else the sample.
"""

import platform
import shutil
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, NamedTuple

import psutil
import typer

from benchmarks.inputs import WORK, Sentences, filtered, grow, grown, gzipped, read_sentences
from benchmarks.outside import ALL_GRAMMARS, CORPORA, DATA, GOLD, VARIABLE
from benchmarks.timing import Command, Cost, command, measure, measure_with_disk
from cgstream.commandline.console import available_cores, format_table, run, warn
from cgstream.commandline.options import new_app
from cgstream.errors import InputError, check_choice
from cgstream.sentences import FULL_STOPS
from harvest.model.publishing import Workspace
from harvest.model.queries import Model
from harvest.read.sources import Corpus
from pipelines.corpora import find_corpus

SCRIPTS = Path(sys.executable).parent
BASELINE = Path(__file__).with_name("baseline.awk")
JOBS = 2
ALL_TAGS = "fr,f,b,S,rel,fc"
# The largest run leaves a fifth of the free disk alone, and allows as much scratch space as the corpus takes.
_USABLE, _SCRATCH = 0.8, 1

Row = tuple[str, float, float, int, str]

app = new_app()


class Material(NamedTuple):
    """What the inputs are grown from, and the size of a harvest's input, from which the others follow."""

    parsed: Sentences  # harvested as VISL and CoNLL-U
    tagged: Sentences  # harvested as cohorts and as an Apertium stream; the filter's model
    ambiguous: Sentences  # the filter's input
    grammar: Path | None
    tokens: int


def choose_material(corpus: str | None, text: Path | None, grammar: Path | None, tokens: int) -> Material:
    """Read what the flags name, and the defaults for the rest."""
    if corpus is None and DATA.is_dir():
        return Material(
            read_sentences(Corpus([CORPORA / "portuguese-bosque/bosque.visl"])),
            read_sentences(Corpus([GOLD / "spanish/train.gold.cg"])),
            read_sentences(Corpus([text or GOLD / "spanish/train.ambiguous.cg"])),
            grammar or (ALL_GRAMMARS["spanish"] if ALL_GRAMMARS["spanish"].exists() else None),
            tokens,
        )
    if corpus is None:
        warn(f"Growing the small sample, whose figures flatter. Name a corpus, or set {VARIABLE}.")
        corpus = "sample"
    if Path(corpus).exists() or Path(corpus).name != corpus:
        parts = [Corpus([Path(corpus).expanduser()])]
    else:
        named = find_corpus(corpus)
        parts = [Corpus(**part) for part in named.parts]
        text, grammar = text or named.bootstrap.get("cohorts"), grammar or named.bootstrap.get("grammar")
    source = read_sentences(*parts)
    return Material(source, source, read_sentences(Corpus([text])) if text else source, grammar, tokens)


def harvest(corpus: Path, *options: str) -> Command:
    program = SCRIPTS / "cgharvest"
    return command(program, "harvest", corpus, "--out", model_of(corpus), "--jobs", JOBS, *options)


def model_of(corpus: Path) -> Path:
    return WORK / f"{corpus.name}.model"


def row(name: str, cost: Cost, ratio: str = "") -> Row:
    warn(f"{name}: {cost.seconds:.2f} s")
    return name, cost.seconds, cost.cores, round(cost.megabytes), ratio


def harvesting(material: Material) -> Iterator[Row]:
    parsed, tagged, _, _, tokens = material
    visl = grown(parsed, tokens, "visl")
    others = {
        "cohorts": grown(tagged, tokens, "cohorts"),
        "Apertium": grown(tagged, tokens, "apertium"),
        "CoNLL-U": grown(parsed, tokens, "conllu"),
        "vertical": grown(parsed, tokens, "vrt"),
        "BNC XML": grown(parsed, tokens, "bnc"),
        "VISL, gzip": gzipped(visl),
    }
    program = "mawk" if shutil.which("mawk") else "awk"
    baseline = command(program, "-f", BASELINE, visl)
    awk, ours, *costs = measure(baseline, *map(harvest, (visl, *others.values())), runs=3)
    yield row(f"{program}, {tokens:,} VISL", awk)
    yield row(f"harvest, {tokens:,} VISL", ours, f"{awk.seconds / ours.seconds:.1f} times as fast as awk")
    for name, cost in zip(others, costs, strict=True):
        yield row(
            f"harvest, {tokens:,} {name}", cost, f"{cost.seconds / ours.seconds:.2f} times as long as VISL"
        )


def ambiguity(material: Material) -> Iterator[Row]:
    """Time the harvest of a bootstrap round: the analyser's output, plain and with its own model's tags."""
    cohorts = material.tokens // 5
    resolved, ambiguous = (grown(each, cohorts, "cohorts") for each in (material.tagged, material.ambiguous))
    measure(split := harvest(ambiguous, "--ambiguous", "split"))
    enrich = command(SCRIPTS / "enrich-cohorts", model_of(ambiguous), "--tags", ALL_TAGS)
    others = {
        "ambiguous, split": split,
        "with numeric tags, weighted": harvest(
            filtered(ambiguous, enrich.words, "tagged"), "--ambiguous", "weighted"
        ),
    }
    first, *costs = measure(harvest(resolved), *others.values(), runs=3)
    yield row(f"harvest, {cohorts:,} resolved cohorts", first)
    for name, cost in zip(others, costs, strict=True):
        yield row(f"harvest, {cohorts:,} {name}", cost, f"{cost.seconds / first.seconds:.2f} times as long")


def largest(material: Material) -> Iterator[Row]:
    """Harvest as many tokens as the disk safely allows, up to 100 times the usual, and delete them again."""
    sample = 10**5
    per_token = sum(len(text.encode()) for text in grow(material.parsed, sample, "visl")) / sample
    WORK.mkdir(exist_ok=True)
    fitting = _USABLE * shutil.disk_usage(WORK).free / (1 + _SCRATCH) / per_token
    tokens = min(100 * material.tokens, int(fitting // material.tokens * material.tokens))
    if tokens <= material.tokens:
        raise InputError("has too little free space for a large run. Free some, or lower --tokens.", WORK)
    warn(f"Growing {tokens:,} tokens.")
    corpus = grown(material.parsed, tokens, "visl")
    try:
        cost, scratch = measure_with_disk(harvest(corpus, "--memory", "2G"), WORK)
        model = sum(path.stat().st_size for path in model_of(corpus).iterdir())
        sizes = {"corpus": corpus.stat().st_size, "peak scratch": scratch, "model": model}
    finally:
        corpus.unlink()
        for folder in (model_of(corpus), Workspace(model_of(corpus)).folder):
            shutil.rmtree(folder, ignore_errors=True)
    told = ", ".join(f"{name} {size / 2**30:.2f} GB" for name, size in sizes.items())
    yield row(f"harvest, {tokens:,} VISL, --memory 2G", cost, told)


def scaling(material: Material) -> Iterator[Row]:
    few, many = material.tokens, 10 * material.tokens
    small, large = (grown(material.parsed, tokens, "visl") for tokens in (few, many))
    first, second = measure(harvest(small, "--memory", "2G"), harvest(large, "--memory", "2G"), runs=3)
    shutil.rmtree(model_of(large))
    yield row(f"harvest, {few:,} VISL, --memory 2G", first)
    yield row(
        f"harvest, {many:,} VISL, --memory 2G", second, f"{second.seconds / first.seconds:.1f} times as long"
    )


def filtering(material: Material) -> Iterator[Row]:
    cohorts = material.tokens // 10
    text, corpus = (
        grown(material.ambiguous, cohorts, "cohorts"),
        grown(material.tagged, material.tokens, "cohorts"),
    )
    measure(harvest(corpus))
    enrich = (SCRIPTS / "enrich-cohorts", model_of(corpus))
    default_tags = {
        "filter": command(*enrich, stdin=text),
        "filter in a pipe": command("sh", "-c", 'cat | "$@" | cat', "sh", *enrich, stdin=text),
    }
    with_context = {"filter with fc": command(*enrich, "--tags", ALL_TAGS, stdin=text)}
    contests = [("one rule", _one_rule(model_of(corpus)), default_tags, 9)]
    if material.grammar:
        contests.append((material.grammar.name, material.grammar, with_context, 1))
    else:
        default_tags |= with_context
    for name, rules, filters, runs in contests:
        engine, *costs = measure(command("vislcg3", "-g", rules, stdin=text), *filters.values(), runs=runs)
        yield row(f"vislcg3, {name}, {cohorts:,} cohorts", engine)
        for ours, cost in zip(filters, costs, strict=True):
            yield row(
                f"{ours}, {cohorts:,} cohorts",
                cost,
                f"{engine.seconds / cost.seconds:.1f} times as fast as vislcg3",
            )
    for tokens in (material.tokens, 2 * material.tokens):
        (cost,) = measure(command(*enrich, stdin=grown(material.ambiguous, tokens, "cohorts")))
        yield row(f"filter, {tokens:,} cohorts", cost)
    sentence = command(*enrich, stdin=grown(material.ambiguous, 1, "cohorts"))
    bare, start = measure(command(sys.executable, "-c", "import typer"), sentence, runs=21)
    yield row("import typer", bare)
    yield row(
        "filter, one sentence", start, f"{start.seconds / bare.seconds:.2f} times as long as the import"
    )


def _one_rule(model: Path) -> Path:
    """Write the least that a grammar can do: one rule on the commonest part of speech."""
    query = (
        "SELECT pos FROM lemmas WHERE pos SIMILAR TO '[A-Za-z]+' GROUP BY pos ORDER BY sum(count) DESC, pos"
    )
    pos = next((pos for (pos,) in Model(model).rows(query)), "N")
    stops = " ".join(f'"<{sign}{stop}>"' for stop in sorted(FULL_STOPS) for sign in ("", "$"))
    grammar = WORK / "one-rule.cg3"
    grammar.write_text(f"DELIMITERS = {stops} ;\nSELECT ({pos}) IF (NOT -1 ({pos})) ;\n", encoding="utf-8")
    return grammar


BENCHMARKS = {
    "harvest": harvesting,
    "ambiguous": ambiguity,
    "filter": filtering,
    "scale": scaling,
    "largest": largest,
}


@app.command(help=__doc__)
def speed(
    parts: Annotated[
        list[str] | None, typer.Argument(help=f"Any of {', '.join(BENCHMARKS)}. Default: all but largest.")
    ] = None,
    corpus: Annotated[
        str | None, typer.Option(metavar="PATH", help="An annotated file or folder, or a corpus's name.")
    ] = None,
    text: Annotated[
        Path | None,
        typer.Option(
            exists=True, metavar="FILE", help="Analyser output for the filter. Default: the corpus."
        ),
    ] = None,
    grammar: Annotated[
        Path | None,
        typer.Option(exists=True, metavar="FILE", help="A grammar to hold the filter with fc against."),
    ] = None,
    tokens: Annotated[int, typer.Option(min=1000, metavar="N", help="The size of a harvest's input.")] = 10
    ** 7,
) -> None:
    parts = parts or [part for part in BENCHMARKS if part != "largest"]
    for part in parts:
        check_choice("part", part, BENCHMARKS)
    if "filter" in parts and not shutil.which("vislcg3"):
        raise InputError(
            "the filter is held against vislcg3. Install it (apt install cg3), or name other parts."
        )
    material = choose_material(corpus, text, grammar, tokens)
    rows = [measured for part in parts for measured in BENCHMARKS[part](material)]
    machine = f"{platform.machine()}, {available_cores()} cores, {psutil.virtual_memory().total >> 30} GB"
    print(f"{machine}, Python {platform.python_version()}")
    print(format_table(("run", "seconds", "cores busy", "peak MB", "ratio"), rows))


if __name__ == "__main__":
    run(app)
