"""Open every table that users edit in LibreOffice Calc, save it again, and check that it reads the same.

The tables are made from real English text, with all its numbers, dates and punctuation. Each is saved with
commas, with semicolons and every text quoted, and with tabs. It needs Debian's libreoffice-calc and
apertium-eng-cat.
"""

import shutil
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from benchmarks.outside import ALL_GRAMMARS, CORPORA, GOLD, PAIRS, require
from benchmarks.speed.harvest import SCRIPTS
from cgstream.commandline.console import format_table, run
from cgstream.commandline.options import new_app
from cgstream.dictionaries.translation import listed_pairs
from cgstream.errors import InputError
from cgstream.formats.affixes import read_affixes
from cgstream.formats.cohorts import quote
from cgstream.programs.process import run_command
from cgstream.reading import read_document
from cgstream.tables import format_row
from cgstream.tagsets.loading import load_tagset
from cgstream.tokens import Token
from cgtune.grammar.files import read_grammar
from cgtune.porting.translation import read_tag_map
from cgtune.relaxation.rules import soften
from cgtune.relaxation.weights import reweighted
from harvest.read.classes import load_classes
from harvest.score.valency import read_prepositions
from pipelines.review.answer_file import Answer, AnswerFile, read_answers
from pipelines.transfer.learn.table import read_corrections

TREEBANK = CORPORA / "english-ewt/dev.conllu.gz"
# Calc's filter options: the delimiter, the quotation mark, UTF-8, the first line, no column formats, English,
# then on opening "quoted field as text" and "detect special numbers", and on saving "quote all text cells".
OPENING = "9,34,76,1,,1033,false,true"
SAVING = {
    "commas": "44,34,76,1,,1033,false",
    "semicolons": "59,34,76,1,,1033,true",
    "tabs": "9,34,76,1,,1033,false",
}
CONTEXT = 3  # words on each side of an answer

app = new_app()


class Sample(NamedTuple):
    """A table, and the product's reader for it."""

    path: Path
    read: Callable[[Path], object]


@app.command(help=__doc__)
def spreadsheets() -> None:
    if not shutil.which("soffice"):
        raise InputError("LibreOffice is missing. Install it: apt-get install libreoffice-calc")
    with TemporaryDirectory() as name:
        folder = Path(name)
        samples = [*_tables_by_users(folder), *_tables_by_commands(folder)]
        for manner, options in SAVING.items():
            _open_and_save([sample.path for sample in samples], folder / manner, options)
        verdicts = {
            sample.path: [_verdict(sample, folder / manner) for manner in SAVING] for sample in samples
        }
        rows = [(path.stem, path.read_bytes().count(b"\n"), *found) for path, found in verdicts.items()]
    print(format_table(("table", "lines", *SAVING), rows))
    if any(set(found) != {"same"} for found in verdicts.values()):
        raise InputError("a table does not survive the spreadsheet.")


def _tables_by_users(folder: Path) -> Iterator[Sample]:
    """Write the tables that users make themselves, with every wordform of the treebank in each."""

    def table(name: str, header: tuple[str, str], rows: Iterable[tuple[str, str]]) -> Path:
        path = folder / f"{name}.csv"
        path.write_text("".join(map(format_row, [header, *rows])), "utf-8")
        return path

    tokens = read_document(require(TREEBANK)).tokens
    lemmas = {token.form: token.readings[0].lemma for token in tokens}
    tags = {token.form: token.readings[0].tags[0] for token in tokens}
    senses = {form: "place" if tag == "ADP" else "direction" for form, tag in tags.items()}
    tagset = load_tagset("ud")
    yield Sample(table("classes", ("lemma", "class"), tags.items()), lambda path: load_classes(path, tagset))
    yield Sample(
        table("word list", ("source", "target"), lemmas.items()), lambda path: list(listed_pairs(b"", path))
    )
    yield Sample(table("tag map", ("source", "target"), lemmas.items()), read_tag_map)
    yield Sample(table("prepositions", ("preposition", "sense"), senses.items()), read_prepositions)

    answers = AnswerFile(folder / "answers.csv")
    answers.add(*{token.form: _answer(tokens, place) for place, token in enumerate(tokens)}.values())
    yield Sample(answers.path, lambda path: list(read_answers(path).values()))


def _answer(tokens: list[Token], place: int) -> Answer:
    lemma, (pos, *_), _subs = tokens[place].readings[0]
    before, after = tokens[max(0, place - CONTEXT) : place], tokens[place + 1 : place + 1 + CONTEXT]
    context = (" ".join(token.form for token in side) for side in (before, after))
    return Answer(tokens[place].form, f"{quote(lemma)} {pos}", next(context), next(context), True, ('"x" n',))


def _tables_by_commands(folder: Path) -> Iterator[Sample]:
    """Have the commands write the tables that users correct and pass back."""

    def output(name: str, *words: object) -> Path:
        path = folder / f"{name}.csv"
        path.write_text(run_command([SCRIPTS / "cgharvest", *map(str, words)], ""), "utf-8")
        return path

    model, grammar = folder / "model", ALL_GRAMMARS["english"]
    output(
        "log",
        "harvest",
        TREEBANK,
        "--analyser",
        f"lt-proc -w {PAIRS['english']}.automorf.bin",
        "--out",
        model,
    )
    correspondence = (folder / "model.correspondence.tsv").rename(folder / "correspondence.csv")
    yield Sample(correspondence, lambda path: read_corrections(path).rows)
    yield Sample(output("affixes", "lexicon", "affixes", model), read_affixes)

    ambiguous, gold = (GOLD / f"english/test.{kind}.cg" for kind in ("ambiguous", "gold"))
    report = output("report", "report", grammar, "--input", ambiguous, "--gold", gold, "--tsv")
    rules = read_grammar(grammar)
    yield Sample(report, lambda path: [rule.weight for rule in reweighted(soften(rules).rules, rules, path)])


def _open_and_save(paths: Iterable[Path], folder: Path, options: str) -> None:
    profile = f"-env:UserInstallation={(folder.parent / 'profile').as_uri()}"
    filters = (f"--infilter=CSV:{OPENING}", "--convert-to", f"csv:Text - txt - csv (StarCalc):{options}")
    run_command(["soffice", profile, "--headless", *filters, "--outdir", folder, *paths], "")


def _verdict(sample: Sample, folder: Path) -> str:
    try:
        return "same" if sample.read(folder / sample.path.name) == sample.read(sample.path) else "DIFFERS"
    except InputError as error:
        return f"REFUSED at line {error.line}"


if __name__ == "__main__":
    run(app)
