"""A lexicogram as plain text."""

import textwrap
from collections.abc import Iterator, Sequence
from itertools import groupby

from cgstream.commandline.console import display_width, pad, printable
from harvest.views.lexicogram import wording
from harvest.views.lexicogram.entries import Article, Collocate, Column, Neighbour, PosProfile, Use
from harvest.views.lexicogram.sentences import CONTEXT, window

_BAR = 10  # characters
_MIN_WIDTH = 40


def to_text(article: Article, width: int) -> str:
    """A line for each collocate, with as much of its example as fits in `width`."""
    width = max(width, _MIN_WIDTH)
    entries = ("\n".join(map(printable, _entry(article, entry, width))) for entry in article.entries)
    limits = article.thresholds
    key = (
        f"Figures are score:log2 count. Shown: the {limits.top} strongest with a score of at least "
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
            shares = ", ".join(f"{name}\xa0{share}%" for name, share in slot.shares.items())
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
            start = f"  {_figures(each)}  {pad(wording.name(each, column), longest)}  "
            yield start + _example(
                article.sentences[each.lead.example], each.lead, width - display_width(start)
            )


def _figures(collocate: Collocate) -> str:
    bar = "█" * round(_BAR * wording.fullness(collocate.lead))
    return " ".join([*(wording.figure(use).rjust(7) for use in collocate.uses), bar.ljust(_BAR)])


def _example(sentence: Sequence[str], use: Use, room: int) -> str:
    """The widest window that fits, or else the bare pair."""
    texts = [" ".join(window(sentence, use, context).forms) for context in range(CONTEXT + 1)]
    return next((text for text in reversed(texts) if display_width(text) <= room), texts[0])


def _neighbours(neighbours: Sequence[Neighbour]) -> Iterator[str]:
    longest = max(display_width(each.lemma) for each in neighbours)
    for each in neighbours:
        yield f"  {each.similarity:7.2f}  {pad(each.lemma, longest)}  shares {', '.join(each.shared)}"
