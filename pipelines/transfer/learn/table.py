"""Write the correspondence as a table that a linguist can correct, and obey one that is passed back."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from itertools import chain
from pathlib import Path
from typing import NamedTuple

import numpy as np

from cgstream.columnar.arrays import Mask, Ragged, encode
from cgstream.config import without_encoding_flag
from cgstream.errors import InputError
from cgstream.folding import fold
from cgstream.tables import Layout, format_row, parse_count, read_table
from cgstream.tokens import Problem
from pipelines.transfer.columns import concatenate, join_runs
from pipelines.transfer.learn.candidates import Candidates

ANY = "*"
_LAYOUT = Layout(
    {"corpus": (), "analyser": ("analyzer",), "wordform": ("form",), "count": (), "share": (), "example": ()},
    example="NOUN Number=Plur<TAB>n pl",
)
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
    """Spell the table: first the rows of single wordforms, then the rest, each group by falling frequency."""
    totals: defaultdict[tuple[str, str], float] = defaultdict(float)
    for pair, count in counts.items():
        totals[pair.corpus, pair.form] += count

    def place(pair: Pair) -> tuple[object, ...]:
        return not pair.form, -totals[pair.corpus, pair.form], pair.form, pair.corpus, -counts[pair], pair

    def cells(pair: Pair) -> tuple[object, ...]:
        share = round(100 * counts[pair] / totals[pair.corpus, pair.form])
        return *pair, max(1, round(counts[pair])), share, "" if pair.form else examples[pair]

    return _INTRODUCTION + "".join(map(format_row, [_LAYOUT.columns, *map(cells, sorted(counts, key=place))]))


class Corrections:
    """A table that was passed back. Its rows say which readings a word may get; the weights do the rest."""

    def __init__(self, rows: Sequence[Row] = ()) -> None:
        self.rows = rows
        self.forms = {row.pair.form for row in rows} - {""}
        self._added = sorted((row.pair for row in rows if row.is_added), key=lambda pair: not pair.form)
        self._listed: dict[tuple[str, str], list[str]] = {}
        for corpus, analyser, form in (row.pair for row in rows if not row.is_added):
            self._listed.setdefault((corpus, form), []).append(analyser)

    def allowed(self, candidates: Candidates) -> Mask:
        """Say of each candidate whether the table allows it."""
        is_allowed = np.ones(len(candidates.cohort), bool)
        if not self.rows:
            return is_allowed
        starts, group = candidates.groups()
        sizes = np.bincount(group)
        # Each distinct cohort is judged once. It is spelt as lines: form, corpus tags, then the candidates.
        offers = concatenate("\n", candidates.lemma.strings(), "\t", candidates.tags.strings())
        forms, tags = (column.at(starts).strings() for column in (candidates.form, candidates.views.tags))
        kinds = encode(concatenate(forms, "\n", tags, join_runs(offers, sizes)).filter(sizes > 1))
        verdicts = []
        for kind in kinds.names.to_pylist():
            form, corpus_tags, *lines = kind.split("\n")
            verdicts.append(self._allowed_in(form, corpus_tags, [line.split("\t") for line in lines]))
        _, places = Ragged.of_lengths(list(map(len, verdicts))).expand(kinds.ids)
        is_allowed[sizes[group] > 1] = np.fromiter(chain.from_iterable(verdicts), bool)[places]
        return is_allowed

    def _allowed_in(self, form: str, corpus_tags: str, candidates: Sequence[Sequence[str]]) -> list[bool]:
        """Say which candidates, each a lemma and a tag string, are named by the first rows that name any.

        If no row names any of them, all are allowed.
        """
        for wanted in filter(None, self._wanted(form, corpus_tags)):
            named = [tags in wanted for _, tags in candidates]
            if not any(named):
                own = ({f'"{lemma}"', *tags.split()} for lemma, tags in candidates)
                named = [any(tags.issuperset(other.split()) for other in wanted) for tags in own]
            if any(named):
                return named
        return [True] * len(candidates)

    def _wanted(self, wordform: str, corpus_tags: str) -> Iterator[Collection[str]]:
        """Yield the analyser's tags in each group of rows that apply to a word, the strongest group first."""
        tags = {ANY, *corpus_tags.split()}
        fitting = [pair for pair in self._added if tags.issuperset(pair.corpus.split())]
        for form in (wordform, ""):
            yield [pair.analyser for pair in fitting if pair.form == form]
        for form in (wordform, ""):
            yield self._listed.get((corpus_tags, form), ())

    def unknown_tags(self, corpus_strings: Iterable[str], analyser_strings: Iterable[str]) -> list[Problem]:
        """Report the rows with a tag that did not occur, given the tag strings of each side that did."""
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
    for line, _, cells, _ in read_table(path, _LAYOUT):
        corpus, analyser, form = (
            " ".join(cells[name].split()) for name in ("corpus", "analyser", "wordform")
        )
        count = cells["count"]
        if not analyser:
            raise InputError("the row has no analyser tags. Write some, or delete the row.", path, line)
        if count and parse_count(count) is None:
            remedy = f"Keep the header, or else the order {', '.join(_LAYOUT.columns)}."
            raise InputError(f"{count!r} is not a count. {remedy}", path, line)
        if analyser.startswith("<"):  # as the Apertium stream spells them
            analyser = " ".join(analyser.replace("<", " ").replace(">", " ").split())
        rows.append(Row(Pair(corpus, analyser, form and fold(form)), line, not count))
    return Corrections(rows)
