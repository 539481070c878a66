"""The correspondence as a table that a linguist can read, correct and pass back."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from cgstream.config import read_rows, spreadsheet_cell, without_encoding_flag
from cgstream.errors import InputError
from cgstream.tokens import Problem, fold
from pipelines.transfer.cases import Case

ANY = "*"
_HEADER = ("corpus", "analyser", "wordform", "count", "share", "example")
_EXAMPLE = "NOUN Number=Plur<TAB>n pl"
_INTRODUCTION = """\
# Which of the analyser's tags were chosen for the corpus's tags. It was learnt automatically.
# To correct it, change a row's analyser tags, delete a row, or add one without a count.
# Then pass the file with --correspondence. A row with a wordform goes before those without.
"""


class Pair(NamedTuple):
    """A tag string of the corpus and one of the analyser. `form` is empty where any wordform is meant."""

    corpus: str
    analyser: str
    form: str


class Row(NamedTuple):
    """A row that was read back. One that `is_added` has no count, and need not give every tag."""

    pair: Pair
    line: int
    is_added: bool


def format_rows(counts: Mapping[Pair, float], examples: Mapping[Pair, str]) -> str:
    """The table: first the rows of single wordforms, then the rest, each group by falling frequency."""
    totals: defaultdict[tuple[str, str], float] = defaultdict(float)
    for pair, count in counts.items():
        totals[pair.corpus, pair.form] += count

    def place(pair: Pair) -> tuple[object, ...]:
        return not pair.form, -totals[pair.corpus, pair.form], pair.form, pair.corpus, -counts[pair], pair

    def cells(pair: Pair) -> tuple[object, ...]:
        share = round(100 * counts[pair] / totals[pair.corpus, pair.form])
        return *pair, max(1, round(counts[pair])), share, "" if pair.form else examples[pair]

    rows = [_HEADER, *map(cells, sorted(counts, key=place))]
    return _INTRODUCTION + "".join("\t".join(map(spreadsheet_cell, row)) + "\n" for row in rows)


class Corrections:
    """A table that was passed back. Its rows say which readings a word may get; the weights do the rest."""

    def __init__(self, rows: Sequence[Row] = ()) -> None:
        self.rows = rows
        self.forms = {row.pair.form for row in rows} - {""}
        self._added = sorted((row.pair for row in rows if row.is_added), key=lambda pair: not pair.form)
        self._listed: dict[tuple[str, str], list[str]] = {}
        for corpus, analyser, form in (row.pair for row in rows if not row.is_added):
            self._listed.setdefault((corpus, form), []).append(analyser)

    def allowed(self, case: Case) -> list[bool]:
        """Which options the first applicable rows name. All are allowed if no row names any of them."""
        for wanted in filter(None, self._wanted(case) if self.rows else ()):
            named = [option.tags in wanted for option in case.options]
            if not any(named):
                own = ({f'"{option.lemma}"', *option.tags.split()} for option in case.options)
                named = [any(tags.issuperset(other.split()) for other in wanted) for tags in own]
            if any(named):
                return named
        return [True] * len(case.options)

    def _wanted(self, case: Case) -> Iterator[Collection[str]]:
        tags = {ANY, *case.tags.split()}
        fitting = [pair for pair in self._added if tags.issuperset(pair.corpus.split())]
        for form in (case.form, ""):
            yield [pair.analyser for pair in fitting if pair.form == form]
        for form in (case.form, ""):
            yield self._listed.get((case.tags, form), ())

    def unknown_tags(self, corpus_strings: Iterable[str], analyser_strings: Iterable[str]) -> list[Problem]:
        """The rows with a tag that did not occur, given the tag strings of each side that did."""
        corpus, analyser = (set(" ".join(strings).split()) for strings in (corpus_strings, analyser_strings))
        problems = []
        for pair, line, _ in self.rows:
            strange = [
                f"the corpus has no tag {t!r}" for t in pair.corpus.split() if t not in corpus and t != ANY
            ]
            strange += [
                f"the analyser gave no tag {tag!r}"
                for tag in pair.analyser.split()
                if tag not in analyser and not tag.startswith('"')
            ]
            problems += [Problem(line, f"{cause}. Check its spelling.") for cause in strange[:1]]
        return problems


@without_encoding_flag()
def read_corrections(path: Path) -> Corrections:
    """Read a table, which may have been through a spreadsheet."""
    rows = []
    for line, cells in read_rows(path, _EXAMPLE, _HEADER[:1]):
        corpus, analyser, form, count, *_ = (*map(_text, cells), "", "")
        if not analyser:
            raise InputError("the row has no analyser tags. Write some, or delete the row.", path, line)
        if count and not count.replace(",", "").replace(".", "").replace(" ", "").isdecimal():
            cause = f"{count!r} is not a count. Keep the columns {', '.join(_HEADER[:4])}, in this order."
            raise InputError(cause, path, line)
        if analyser.startswith("<"):  # as the Apertium stream spells them
            analyser = " ".join(analyser.replace("<", " ").replace(">", " ").split())
        rows.append(Row(Pair(corpus, analyser, form and fold(form)), line, not count))
    return Corrections(rows)


def _text(cell: str) -> str:
    """A cell without the apostrophe that keeps a spreadsheet from reading it as a formula."""
    return " ".join((cell[1:] if cell.startswith(("'=", "'+", "'-", "'@", "''")) else cell).split())
