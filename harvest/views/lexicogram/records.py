"""Write a lexicogram for other programs, as JSON or CSV. docs/guides/lexicograms.md has the fields."""

from collections.abc import Iterator, Sequence
from typing import IO, Any

from harvest.views.dictionary import Dictionary
from harvest.views.export import write_csv
from harvest.views.lexicogram import wording
from harvest.views.lexicogram.articles import read_lists
from harvest.views.lexicogram.columns import ALL_PLACES
from harvest.views.lexicogram.entries import Article, Collocate, Column, Entry, Slot, Use
from harvest.views.lexicogram.query import Query

Record = dict[str, Any]

_CSV_KEYS = ("lemma", "pos", "role", "relation", "collocate", "collocate_pos")
_CSV_FIGURES = ("count", "score", "log_dice", "example", "source")
_CSV_DECIMALS = 4


def write_collocates(file: IO[str], dictionary: Dictionary, query: Query) -> int:
    """Write the collocates that pass the thresholds as CSV, and return their number.

    Every relation is written, and every collocate unless the query has a `top`.
    """
    article = read_lists(dictionary, query, ALL_PLACES if query.top is None else range(query.top))
    header = [*_CSV_KEYS, *_CSV_FIGURES]
    if article.is_difference:
        header += ["versus", "side", *(f"versus_{name}" for name in _CSV_FIGURES)]
    write_csv(file, header, _csv_rows(article))
    return sum(len(column.candidates) for column in article.columns)


def _csv_rows(article: Article) -> Iterator[list[object]]:
    for entry in article.entries:
        for column in entry.columns:
            for each in article.thresholds.ranked(column.candidates):
                row: list[object] = [article.lemmas[0], entry.pos, column.role, column.relation]
                row += [each.lemma, each.pos, *_csv_figures(article, each.uses[0])]
                if article.is_difference:
                    row += [article.lemmas[1], each.side, *_csv_figures(article, each.uses[1])]
                yield row


def _csv_figures(article: Article, use: Use | None) -> list[object]:
    if use is None:
        return [0, None, None, None, None]
    figures = [use.count, round(use.score, _CSV_DECIMALS), round(use.log_dice, _CSV_DECIMALS)]
    example = article.examples.get(use.pair_id)
    if example is None:
        return [*figures, None, None]
    return [*figures, example.whole_text(), example.source]


def to_records(article: Article) -> Record:
    """Return the collocates that pass the thresholds, in dicts and lists."""
    limits = article.thresholds
    codes = (share.code for column in article.columns for slot in column.slots for share in slot.classes)
    return {
        **_per_lemma([{"lemma": lemma} for lemma in article.lemmas]),
        "tokens": article.tokens,
        "thresholds": {"min_score": limits.min_score, "min_count": limits.min_count, "top": limits.top},
        "sort": limits.sort,
        "class_names": {code: wording.class_name(code) for code in codes},
        "entries": [_entry(article, entry) for entry in article.entries],
    }


def _per_lemma(records: Sequence[Record | None]) -> Record:
    """Return one lemma's fields as they are, and those of a difference under `first` and `second`."""
    return dict(zip(("first", "second"), records, strict=True)) if len(records) > 1 else records[0] or {}


def _entry(article: Article, entry: Entry) -> Record:
    words = [
        {"count": count, "similar": [each._asdict() for each in neighbours]}
        for count, neighbours in zip(entry.counts, entry.similar, strict=True)
    ]
    columns = [_column(article, column) for column in entry.columns]
    return {
        "pos": entry.pos,
        "columns": [column for column in columns if column["collocates"]],
        "omitted": entry.omitted_relations,
        "phrasal_verbs": [{"lemma": verb.lemma, "count": verb.tokens} for verb in entry.phrasal_verbs],
        **_per_lemma(words),
    }


def _column(article: Article, column: Column) -> Record:
    shown = article.thresholds.select(column.candidates)
    return {
        "role": column.role,
        "relation": column.relation,
        **_per_lemma([_slot(slot) for slot in column.slots]),
        "passing": column.passing,
        "collocates": [_collocate(article, column, each) for each in shown],
    }


def _slot(slot: Slot) -> Record:
    return {
        "count": slot.tokens,
        "classed": slot.classed,
        "classes": {share.code: share.percent for share in slot.classes},
        "class_counts": {share.code: share.tokens for share in slot.classes},
    }


def _collocate(article: Article, column: Column, collocate: Collocate) -> Record:
    return {
        "lemma": collocate.lemma,
        "pos": collocate.pos,
        **({"side": collocate.side} if article.is_difference else {}),
        **_per_lemma([_use(article, column, use) if use else None for use in collocate.uses]),
    }


def _use(article: Article, column: Column, use: Use) -> Record:
    figures = {"count": use.count, "score": use.score, "log_dice": use.log_dice}
    example = article.examples.get(use.pair_id)
    if example is None:
        return figures | dict.fromkeys(("text", "example", "lemma_at", "collocate_at"))
    sentence, places = example.sentence, example.places(column.role)
    excerpt = sentence.excerpt(*places)
    return figures | {
        "text": sentence.text(*places, sentence.entry_context),
        "example": " ".join(excerpt.forms),
        "lemma_at": excerpt.lemma_at,
        "collocate_at": excerpt.collocate_at,
    }
