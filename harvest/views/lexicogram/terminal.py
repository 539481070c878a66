"""A lexicogram as plain text."""

import textwrap
from collections.abc import Iterator, Sequence
from itertools import groupby

from cgstream.commandline.console import display_width, pad, printable
from harvest.views.lexicogram import wording
from harvest.views.lexicogram.entries import SORTS, Article, Collocate, Column, Neighbour, PosProfile, Use
from harvest.views.lexicogram.sentences import CONTEXT, Sentence

_BAR = 10  # characters
_MIN_WIDTH = 40


def to_text(article: Article, width: int) -> str:
    """A line for each collocate, with as much of its example as fits in `width`."""
    width = max(width, _MIN_WIDTH)
    entries = ("\n".join(map(printable, _entry(article, entry, width))) for entry in article.entries)
    limits = article.thresholds
    figures = "score:log2 count" if limits.sort == "score" else SORTS[limits.sort]
    key = (
        f"Figures are {figures}. Shown: the {limits.top} highest with a score of at least "
        f"{limits.min_score:g} and a count of at least {limits.min_count}."
    )
    return "\n\n\n".join(entries) + "\n\n" + textwrap.fill(key, width)


def _entry(article: Article, entry: PosProfile, width: int) -> Iterator[str]:
    yield f"{wording.title(article)}  {entry.pos}  {wording.frequency(article, entry)}"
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
            yield from ("", f"── Similar to {lemma} ".ljust(width, "─"), "", *_neighbours(neighbours))


def _column(article: Article, column: Column, width: int) -> Iterator[str]:
    tokens = wording.tokens(*(slot.tokens for slot in column.slots))
    yield f"{wording.heading(article, column)}  ({column.relation}, {tokens})"
    for lemma, slot in zip(article.lemmas, column.slots, strict=True):
        if slot.shares:
            shares = ", ".join(_class(code, share) for code, share in slot.shares.items())
            line = f"  {wording.class_basis(article, lemma, slot)}: {shares}"
            yield from (
                part.replace("\xa0", " ") for part in textwrap.wrap(line, width, subsequent_indent="    ")
            )
    shown = article.thresholds.select(column.candidates)
    longest = max(display_width(wording.name(each, column)) for each in shown)
    for side, collocates in groupby(shown, lambda each: each.side):
        if len(article.lemmas) > 1:
            yield f"  {wording.side_heading(article, side)}"
        for each in collocates:
            figures = _figures(each, article.thresholds.sort, column)
            start = f"  {figures}  {pad(wording.name(each, column), longest)}  "
            sentence = article.sentences.get(each.lead.example)
            room = width - display_width(start)
            yield start + _example(sentence, each.lead, room) if sentence else start.rstrip()


def _class(code: str, share: int) -> str:
    """Its name, its code as in the tags, and its share, with spaces at which no line breaks."""
    name = wording.class_name(code)
    return (f"{name} {share}%" if name == code else f"{name} ({code}) {share}%").replace(" ", "\xa0")


def _figures(collocate: Collocate, sort: str, column: Column) -> str:
    bar = "█" * round(_BAR * wording.fullness(collocate.lead, sort, column))
    return " ".join([*(wording.figure(use, sort).rjust(7) for use in collocate.uses), bar.ljust(_BAR)])


def _example(sentence: Sentence, use: Use, room: int) -> str:
    """The widest window that fits, or else the bare pair."""
    texts = [sentence.text(use.lemma_at, use.collocate_at, context) for context in range(CONTEXT + 1)]
    return next((text for text in reversed(texts) if display_width(text) <= room), texts[0])


def _neighbours(neighbours: Sequence[Neighbour]) -> Iterator[str]:
    longest = max(display_width(each.lemma) for each in neighbours)
    for each in neighbours:
        yield f"  {each.similarity:7.2f}  {pad(each.lemma, longest)}  shares {', '.join(each.shared)}"
