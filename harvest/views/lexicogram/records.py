"""A lexicogram as JSON. docs/guides/lexicograms.md describes the fields."""

from collections.abc import Sequence
from typing import Any

from harvest.views.lexicogram import wording
from harvest.views.lexicogram.entries import Article, Collocate, Column, PosProfile, Use

Record = dict[str, Any]


def to_records(article: Article) -> Record:
    """The collocates that pass the thresholds, in dicts and lists."""
    limits = article.thresholds
    slots = (slot for entry in article.entries for column in entry.columns for slot in column.slots)
    return {
        **_per_lemma([{"lemma": lemma} for lemma in article.lemmas]),
        "tokens": article.tokens,
        "thresholds": {"min_score": limits.min_score, "min_count": limits.min_count, "top": limits.top},
        "sort": limits.sort,
        "class_names": {code: wording.class_name(code) for slot in slots for code in slot.shares},
        "entries": [_entry(article, entry) for entry in article.entries],
    }


def _per_lemma(records: Sequence[Record | None]) -> Record:
    """One lemma's fields stand in place. In a difference they go under `first` and `second`."""
    return dict(zip(("first", "second"), records, strict=True)) if len(records) > 1 else records[0] or {}


def _entry(article: Article, entry: PosProfile) -> Record:
    words = [
        {"count": count, "similar": [each._asdict() for each in neighbours]}
        for count, neighbours in zip(entry.counts, entry.similar, strict=True)
    ]
    columns = [_column(article, column) for column in entry.columns]
    return {
        "pos": entry.pos,
        "columns": [column for column in columns if column["collocates"]],
        "omitted": entry.omitted,
        **_per_lemma(words),
    }


def _column(article: Article, column: Column) -> Record:
    slots = [{"count": slot.tokens, "classed": slot.classed, "classes": slot.shares} for slot in column.slots]
    return {
        "role": column.role,
        "relation": column.relation,
        **_per_lemma(slots),
        "collocates": [_collocate(article, each) for each in article.thresholds.select(column.candidates)],
    }


def _collocate(article: Article, collocate: Collocate) -> Record:
    return {
        "lemma": collocate.lemma,
        "pos": collocate.pos,
        **({"side": collocate.side} if len(article.lemmas) > 1 else {}),
        **_per_lemma([_use(article, use) if use else None for use in collocate.uses]),
    }


def _use(article: Article, use: Use) -> Record:
    figures = {"count": use.count, "score": use.score, "log_dice": use.log_dice}
    sentence = article.sentences.get(use.example)
    if sentence is None:
        return figures | dict.fromkeys(("text", "example", "lemma_at", "collocate_at"))
    example = sentence.window(use.lemma_at, use.collocate_at)
    return figures | {
        "text": sentence.text(use.lemma_at, use.collocate_at),
        "example": " ".join(example.forms),
        "lemma_at": example.lemma_at,
        "collocate_at": example.collocate_at,
    }
