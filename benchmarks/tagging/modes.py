"""The short way on real Apertium pairs: its accuracy, its translations and its speed."""

import gzip
import re
import time
from collections.abc import Sequence
from contextlib import suppress
from itertools import cycle, islice
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated, NamedTuple

import typer

from benchmarks.large_text import ENCODING
from benchmarks.outside import CORPORA, GOLD, PAIRS, require
from benchmarks.speed.harvest import SCRIPTS
from cgeval.gold import GoldStandard
from cgstream.commandline.console import format_table, run, warn
from cgstream.commandline.options import new_app
from cgstream.decoding import read_text
from cgstream.errors import check_choice
from cgstream.programs.modes import Mode, read_mode
from cgstream.programs.process import ProgramError, run_command
from cgstream.reading import parse_document, read_document
from pipelines.translations import split_sentences, translate

AWKWARD = ["http://a.es/x_y?z=1", "<b>NiMo</b>", "[sic] and/or $5 ^_^", "Zyxwv McQrst@example.org", "", ""]

# For each gold set, the treebanks whose sentences are added to its train part as plain text.
TREEBANKS = {
    "english": "english-ewt/train.*.gz",
    "spanish": "spanish-ancora/*.gz",
    "russian": "russian-ud/*.gz",
}

app = new_app(__doc__)


class Agreement(NamedTuple):
    """The number of sentences in which both taggers chose alike, and those whose translations differ."""

    same_readings: int
    different: list[tuple[str, str]]


@app.command()
def accuracy(
    language: Annotated[str, typer.Argument(help="english, spanish or russian.")],
    more: Annotated[list[Path] | None, typer.Argument(help="More text to learn from.")] = None,
    parser: Annotated[str | None, typer.Option(help="The teacher, in place of the mode's tagger.")] = None,
    out: Annotated[Path | None, typer.Option(help="Keep the bootstrap's folder here.")] = None,
) -> None:
    """Score the test part: the mode's own tagger, the short way's model, and that after 500 answers."""
    check_choice("language", language, PAIRS)
    mode, gold = read_mode(PAIRS[language].name), require(GOLD / language)
    offered = read_text(gold / "test.ambiguous.apertium")
    right = read_document(gold / "test.gold.apertium").tokens
    standards = GoldStandard(right, parse_document(offered).tokens), GoldStandard(right)

    def score(label: str, tagger: Mode) -> tuple[object, ...]:
        tokens = parse_document(_tag(tagger, offered)).tokens
        return label, *(standard.score(tokens).accuracy for standard in standards)

    rows = []
    with suppress(ProgramError):  # Debian's Russian tagger crashes
        rows.append(score("apertium-tagger", mode))
    with TemporaryDirectory() as scratch:
        folder, text = out or Path(scratch, "run"), Path(scratch, "text.txt")
        text.write_text(treebank_text(language), "utf-8")
        teacher = ["--parser", parser] if parser else []
        texts = gold / "train.ambiguous.apertium", text, *(more or ())
        flags = "--encoding", ENCODING, "--mode", mode.path, *teacher
        _cgharvest("bootstrap", *texts, *flags, "--out", folder)
        rows.append(score("no answers", _rewritten(mode, folder / "model", Path(scratch))))
        _cgharvest("review", folder, "--answer-from", gold / "train.gold.apertium", "--limit", 500)
        rows.append(score("500 answers", _rewritten(mode, folder / "model", Path(scratch))))
    print(format_table((language, "of the offered", "of all tokens"), rows))


@app.command()
def alike(
    pairs: Annotated[list[str], typer.Argument(metavar="MODE=TEXT...")],
    sentences: Annotated[int, typer.Option(min=1, help="How many to translate.")] = 500,
) -> None:
    """Bootstrap each text, and compare the old and the new translations where the taggers agree.

    The text's first sentences are translated, most with a URL, markup or an unknown name added.
    """
    rows: list[tuple[object, ...]] = []
    for name, _, text in (pair.partition("=") for pair in pairs):
        source = with_awkward_words(split_sentences(read_text(Path(text)))[:sentences])
        with TemporaryDirectory() as folder:
            old = read_mode(name)
            _cgharvest("bootstrap", text, "--mode", name, "--out", Path(folder, "run"))
            new = _rewritten(old, Path(folder, "run/model"), Path(folder))
            try:
                same, different = compare(old, new, source)
            except ProgramError as error:
                warn(f"{name}: {error}")
                rows.append((Path(name).stem, len(translate(source, new.text, name)), None, None))
                continue
        for before, after in different:
            warn(f"{name}\n  old {before}\n  new {after}")
        rows.append((Path(name).stem, len(source), same, len(different)))
    print(format_table(("mode", "translated", "same readings", "of those, translated otherwise"), rows))


@app.command()
def speed(
    name: Annotated[str, typer.Argument(metavar="MODE")],
    model: Path,
    text: Path,
    turns: Annotated[int, typer.Option(min=1, help="The runs of each mode, of which the best counts.")] = 3,
) -> None:
    """Time the original mode and the rewritten one on a text, taking turns."""
    modes = {"original": read_mode(name).text, "rewritten": _cgharvest("mode", name, model)}
    content = read_text(text)
    best = dict.fromkeys(modes, float("inf"))
    with TemporaryDirectory() as folder:
        Path(folder, "modes").mkdir()
        for label, mode in islice(cycle(modes.items()), 2 * turns):
            Path(folder, "modes/pair.mode").write_text(mode, "utf-8")
            start = time.perf_counter()
            run_command(["apertium", "-d", folder, "pair"], content)
            best[label] = min(best[label], time.perf_counter() - start)
    row = (len(content.split()), *best.values(), best["rewritten"] / best["original"])
    print(format_table(("words", "original, s", "rewritten, s", "ratio"), [row]))


def with_awkward_words(sentences: Sequence[str]) -> list[str]:
    """Put a URL, markup or an unknown name after the first word of most sentences."""
    parts = (sentence.partition(" ") for sentence in sentences)
    return [" ".join(f"{first} {odd} {rest}".split()) for (first, _, rest), odd in zip(parts, cycle(AWKWARD))]


def compare(old: Mode, new: Mode, sentences: Sequence[str]) -> Agreement:
    """Translate with two modes, and compare the sentences in which their taggers chose the same readings."""
    choices = zip(_choices(old, sentences), _choices(new, sentences), strict=True)
    translations = zip(*(translate(sentences, mode.text, str(mode.path)) for mode in (old, new)), strict=True)
    alike = [pair for pair, (ours, theirs) in zip(translations, choices, strict=True) if ours == theirs]
    return Agreement(len(alike), [pair for pair in alike if pair[0] != pair[1]])


def _choices(mode: Mode, sentences: Sequence[str]) -> list[list[object]]:
    """List the reading that each known word of each sentence is left with first."""
    text = "\n\n".join(sentences) + "\n"
    for command in [["apertium-destxt"], *mode.analyser]:
        text = run_command(command, text)
    text = _tag(mode, text)
    parts = (parse_document(part, "apertium").tokens for part in text.split("[\n\n]"))
    return [[t.readings[0] for t in tokens if not t.readings[0].lemma.startswith("*")] for tokens in parts]


def treebank_text(language: str) -> str:
    """Gather the `# text` lines of a language's treebanks."""
    files = sorted(require(CORPORA).glob(TREEBANKS[language]))
    content = "".join(gzip.decompress(path.read_bytes()).decode() for path in files)
    return "".join(re.findall(r"(?m)^# text = (.*\n)", content))


def _tag(mode: Mode, analysed: str) -> str:
    """Run a mode's grammar and tagger as the mode does."""
    for command in filter(None, [mode.grammar_command(trace=mode.tagger_reads_trace), mode.tagger]):
        analysed = run_command(command, analysed)
    return analysed


def _rewritten(mode: Mode, model: Path, folder: Path) -> Mode:
    (folder / "new.mode").write_text(_cgharvest("mode", mode.path, model), "utf-8")
    return read_mode(folder / "new.mode")


def _cgharvest(*arguments: object) -> str:
    return run_command([SCRIPTS / "cgharvest", *map(str, arguments)], timeout=3600)


if __name__ == "__main__":
    run(app)
