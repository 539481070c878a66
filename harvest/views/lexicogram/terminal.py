"""Lay out a lexicogram as plain text."""

import textwrap
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from cgstream.commandline.console import display_width, pad, printable
from harvest.views.lexicogram import wording
from harvest.views.lexicogram.entries import (
    SORTS,
    Article,
    ClassShare,
    Collocate,
    Column,
    Entry,
    Neighbour,
    Use,
)
from harvest.views.lexicogram.sentences import CONTEXT, Sentence
from harvest.views.spelling import for_display

_BAR = 10  # characters
_MIN_WIDTH = 40


def to_text(article: Article, width: int) -> str:
    """Write a line for each collocate, with as much of its example as fits in `width`."""
    width = max(width, _MIN_WIDTH)
    entries = ("\n".join(map(printable, _entry(article, entry, width))) for entry in article.entries)
    limits = article.thresholds
    figures = "score:log2 count, so 7.25:4 is a score of 7.25 and a count of 16 to 31"
    if limits.sort != "score":
        figures = SORTS[limits.sort]
    key = (
        f"Figures are {figures}. Shown: the {limits.top} highest with a score of at least "
        f"{limits.min_score:g} and a count of at least {limits.min_count}."
    )
    if article.weighting == "score":
        key += " A collocate's weight in its class is its score + log2 count."
    return "\n\n\n".join(entries) + "\n\n" + textwrap.fill(key, width)


def _entry(article: Article, entry: Entry, width: int) -> Iterator[str]:
    yield f"{wording.title(article)}  {entry.pos}  {wording.frequency(article, entry)}"
    if entry.phrasal_verbs:
        verbs = (f"{for_display(verb.lemma)} ({verb.tokens:,.0f})" for verb in entry.phrasal_verbs)
        yield from _wrapped("Phrasal verbs, with their tokens:", verbs, width)
    filled = [column for column in entry.columns if article.thresholds.select(column.candidates)]
    if not filled:
        yield from ("", "No collocate passes the thresholds.")
    for role, columns in groupby(filled, lambda column: column.role):
        yield from ("", f"── As {role} ".ljust(width, "─"))
        for column in columns:
            yield from ("", *_column(article, column, width))
    if entry.omitted:
        yield from ("", *textwrap.wrap(wording.omission(entry), width, break_on_hyphens=False))
    for lemma, neighbours in zip(article.lemmas, entry.similar, strict=True):
        if neighbours:
            yield from (
                "",
                f"── Similar to {for_display(lemma)} ".ljust(width, "─"),
                "",
                *_neighbours(neighbours),
            )


def _column(article: Article, column: Column, width: int) -> Iterator[str]:
    tokens = wording.tokens(*(slot.tokens for slot in column.slots))
    yield f"{wording.heading(article.lemmas, column.role, column.relation)}  ({column.relation}, {tokens})"
    for lemma, slot in zip(article.lemmas, column.slots, strict=True):
        if article.shows_classes(slot):
            basis = wording.class_basis(article, lemma, slot)
            yield from _wrapped(f"  {basis}:", map(_class, slot.classes), width)
    shown = article.thresholds.select(column.candidates)
    longest = max(display_width(wording.name(each, shown)) for each in shown)
    for side, collocates in groupby(shown, lambda each: each.side):
        if article.is_difference:
            yield f"  {wording.side_heading(article, side)}"
        for each in collocates:
            figures = _figures(each, article.thresholds.sort, column)
            start = f"  {figures}  {pad(wording.name(each, shown), longest)}  "
            if example := article.examples.get(each.lead.pair_id):
                room = width - display_width(start)
                yield start + _fitted(example.sentence, example.places(column.role), room)
            else:
                yield start.rstrip()
    if column.passing > len(shown):
        yield f"  and {column.passing - len(shown):,} more"


def _wrapped(label: str, items: Iterable[str], width: int) -> Iterator[str]:
    """Wrap a list after its label, and break no line within an item."""
    text = f"{label} " + ", ".join(item.replace(" ", "\xa0") for item in items)
    return (line.replace("\xa0", " ") for line in textwrap.wrap(text, width, subsequent_indent="    "))


def _class(share: ClassShare) -> str:
    """Spell a class with its name, its code as in the tags, its percentage and its tokens."""
    name = wording.class_name(share.code)
    code = "" if name == share.code else f" ({share.code})"
    return f"{name}{code} {share.percent}% ({wording.tokens(share.tokens)})"


def _figures(collocate: Collocate, sort: str, column: Column) -> str:
    bar = "█" * round(_BAR * wording.fullness(collocate.lead, sort, column))
    return " ".join([*(_figure(use, sort).rjust(7) for use in collocate.uses), bar.ljust(_BAR)])


def _figure(use: Use | None, sort: str) -> str:
    return wording.deepdict_figure(use) if use and sort == "score" else wording.figure(use, sort)


def _fitted(sentence: Sentence, places: tuple[int, int], room: int) -> str:
    """Return as much of a sentence as fits, and at least its two words."""
    texts = (sentence.text(*places, context) for context in (None, *range(CONTEXT, 0, -1)))
    return next((text for text in texts if display_width(text) <= room), sentence.text(*places, 0))


def _neighbours(neighbours: Sequence[Neighbour]) -> Iterator[str]:
    longest = max(display_width(for_display(each.lemma)) for each in neighbours)
    for each in neighbours:
        shared = ", ".join(map(for_display, each.shared))
        yield f"  {each.similarity:7.2f}  {pad(for_display(each.lemma), longest)}  shares {shared}"
