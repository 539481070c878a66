"""A lexicogram as one web page that needs no other file.

The body is built as a tree of elements, so corpus text can only ever be text.
"""

from base64 import b64encode
from collections.abc import Iterator
from dataclasses import dataclass
from hashlib import sha256
from html import escape
from importlib.resources import files
from itertools import groupby
from string import Template
from typing import Protocol
from xml.etree.ElementTree import Element, tostring

from cgstream.commandline.console import printable
from harvest.views.lexicogram import wording
from harvest.views.lexicogram.columns import count_steps
from harvest.views.lexicogram.entries import (
    SIDES,
    SORTS,
    Article,
    Collocate,
    Column,
    Neighbour,
    PosProfile,
    Slot,
    Use,
)

_MARKS = {"lemma": "b", "collocate": "mark"}


class Links(Protocol):
    """The addresses that a lexicogram leads to when it is part of a site."""

    def lexicogram(self, lemma: str, pos: str, versus: str | None = None, relation: str | None = None) -> str:
        """That of another lexicogram."""

    def concordance(self, lemma: str, pos: str, column: Column, collocate: Collocate) -> str | None:
        """That of a dep-gram's sentences, if the model keeps several."""


def to_html(article: Article) -> str:
    """Write the whole page, with its style and script inside.

    Args:
        article: What it shows.
    """
    script = _read("page.js")
    return Template(_read("page.html")).substitute(
        style=_read("page.css"),
        script=script,
        script_hash=b64encode(sha256(script.encode()).digest()).decode(),
        title=escape(printable(wording.title(article))),
        body=to_body(article),
    )


def to_body(article: Article, links: Links | None = None) -> str:
    """Write the HTML for page.css and page.js. It hides the collocates that only the controls bring up.

    Args:
        article: What it shows.
        links: Where its words lead. Without them, they are plain text.
    """
    limits = article.thresholds
    steps = count_steps(limits, [each for entry in article.entries for each in entry.candidates])
    kind = "difference" if len(article.lemmas) > 1 else "single"
    entries = _tag(f"main.{kind}", *(_Entry(article, entry, links).element() for entry in article.entries))
    entries.set("data-sort", limits.sort)
    radio = '<label><input type="radio" name="sort" value="{}"{}> {}</label>'
    return Template(_read("body.html")).substitute(
        title=escape(printable(wording.title(article))),
        source=escape(printable(f"{article.model}, {wording.tokens(article.tokens)}")),
        sorts="".join(radio.format(sort, " checked" * (sort == limits.sort), SORTS[sort]) for sort in SORTS),
        top=limits.top,
        min_score=limits.min_score,
        max_score=max(wording.FULL_SCORE, limits.min_score),
        steps=" ".join(map(str, steps)),
        step=steps.index(max(1, limits.min_count)),
        last_step=len(steps) - 1,
        entries=tostring(entries, "unicode", method="html"),
    )


def _read(name: str) -> str:
    return files(__package__).joinpath(name).read_text("utf-8")


@dataclass(frozen=True)
class _Entry:
    """Builds the elements of one part of speech."""

    article: Article
    profile: PosProfile
    links: Links | None

    def element(self) -> Element:
        article, profile = self.article, self.profile
        title = _tag("h2", *self._headwords(), " ", _tag("span.pos", profile.pos))
        section = _tag("article", _tag("header", title, _tag("p", wording.frequency(article, profile))))
        for role, group in groupby(profile.columns, lambda column: column.role):
            columns = _tag("div.columns", *map(self._column, group))
            section.append(_group("section", _tag("h3", f"As {role}"), columns))
        notice = _tag("p.empty", "No collocate passes the thresholds. Lower the score or the count.")
        section.append(_shown(notice, not _has_shown_rows(section)))
        if profile.omitted:
            section.append(self._omission())
        for lemma, neighbours in zip(article.lemmas, profile.similar, strict=True):
            if neighbours:
                similar = _tag("ol.similar", *(self._neighbour(lemma, each) for each in neighbours))
                section.append(_tag("section", _tag("h3", "Similar to ", _corpus("bdi", lemma)), similar))
        return section

    def _headwords(self) -> Iterator[Element | str]:
        first, *others = self.article.lemmas
        if not others:
            yield _corpus("bdi.first", first)
        for other in others:
            yield self._linked(_corpus("bdi.first", first), first, self.profile.pos)
            yield _tag("span.pos", " versus ")
            yield self._linked(_corpus("bdi.second", other), other, self.profile.pos)

    def _omission(self) -> Element:
        if self.links is None:
            return _tag("p.note", wording.omission(self.profile))
        lemma, versus, *_ = *self.article.lemmas, None
        parts: list[Element | str] = ["Rarer relations:"]
        for name in self.profile.omitted:
            parts += [" ", _link(self.links.lexicogram(lemma, self.profile.pos, versus, name), name)]
        return _tag("p.note.relations", *parts)

    def _column(self, column: Column) -> Element:
        article = self.article
        facts = f"{column.relation} · {wording.tokens(*(slot.tokens for slot in column.slots))}"
        parts = [_tag("h4", wording.heading(article, column)), _tag("p.note", facts)]
        for lemma, slot in zip(article.lemmas, column.slots, strict=True):
            if slot.shares:
                parts.append(_classes(wording.class_basis(article, lemma, slot), slot))
        shown = set(article.thresholds.select(column.candidates))
        ranks = {each: rank for rank, each in enumerate(column.candidates)}
        for side in SIDES:
            ranked = article.thresholds.ranked(each for each in column.candidates if each.side == side)
            if rows := [_shown(self._row(column, each, ranks[each]), each in shown) for each in ranked]:
                label = [_tag("h5", wording.side_heading(article, side))] if len(article.lemmas) > 1 else []
                parts.append(_group(f"div.{side}", *label, _tag("ol.collocates", *rows)))
        return _group("section.column", *parts)

    def _row(self, column: Column, collocate: Collocate, rank: int) -> Element:
        """A collocate that opens to show its example with each lemma."""
        uses = list(zip(("first", "second"), self.article.lemmas, collocate.uses, strict=False))
        word = _corpus("bdi.word", wording.name(collocate, column))
        measures = (_measure(owner, use, column) for owner, _, use in uses)
        summary = _tag("summary", self._linked(word, collocate.lemma, collocate.pos), " ", *measures)
        examples = (self._example(owner, lemma, column, collocate, use) for owner, lemma, use in uses if use)
        row = _tag("li", _tag("details", summary, *examples))
        row.attrib |= {f"data-{sort}": repr(getattr(collocate.lead, sort)) for sort in SORTS}
        row.set("data-rank", str(rank))
        return row

    def _example(self, owner: str, lemma: str, column: Column, collocate: Collocate, use: Use) -> Element:
        figures = f"count {use.count:,} · score {use.score:.2f} · logDice {use.log_dice:.1f}"
        facts = _tag("p.note", f"{collocate.pos} · {figures}")
        address = (
            self.links
            and use.count > 1
            and self.links.concordance(lemma, self.profile.pos, column, collocate)
        )
        if address:
            facts.append(_link(address, "More examples"))
        sentence = self.article.sentences.get(use.example)
        if sentence is None:
            return _tag(f"div.example.{owner}", facts)
        parts = sentence.parts(use.lemma_at, use.collocate_at)
        quote = _corpus("blockquote", *(_tag(_MARKS[mark], text) if mark else text for text, mark in parts))
        return _tag(f"div.example.{owner}", quote, facts)

    def _neighbour(self, lemma: str, neighbour: Neighbour) -> Element:
        word = self._linked(_corpus("bdi.word", neighbour.lemma), neighbour.lemma, self.profile.pos)
        item = _tag("li", word, " ", _tag("span.figure", f"{neighbour.similarity:.2f}"))
        if self.links:
            item.append(_link(self.links.lexicogram(lemma, self.profile.pos, neighbour.lemma), "Compare"))
        item.append(_tag("p.note", "shares ", _corpus("bdi", ", ".join(neighbour.shared))))
        return item

    def _linked(self, word: Element, lemma: str, pos: str) -> Element:
        return _link(self.links.lexicogram(lemma, pos), word) if self.links else word


def _classes(basis: str, slot: Slot) -> Element:
    bar = _tag("div.shares", *(_sized("span", share / 100) for share in slot.shares.values()))
    legend = _tag("ul")
    for code, share in slot.shares.items():
        legend.append(_tag("li", _tag("b", wording.class_name(code)), f" {share}%"))
        legend[-1].set("title", f"In tags: {printable(code)}")
    return _tag("figure", bar, legend, _tag("figcaption.note", basis))


def _measure(owner: str, use: Use | None, column: Column) -> Element:
    """A figure and a bar for each order, of which the style shows one."""
    parts = []
    for sort in SORTS:
        parts.append(_tag(f"span.figure.by-{sort}", wording.figure(use, sort)))
        parts.append(_sized(f"span.bar.by-{sort}", wording.fullness(use, sort, column)))
    return _tag(f"span.measure.{owner}", *parts)


def _link(address: str, content: Element | str) -> Element:
    element = _tag("a", content)
    element.set("href", address)
    return element


def _tag(selector: str, *children: Element | str) -> Element:
    """An element from a name with classes, such as `p.note`, and its text and elements in order."""
    name, *classes = selector.split(".")
    element = Element(name, {"class": " ".join(classes)} if classes else {})
    for child in children:
        if isinstance(child, Element):
            element.append(child)
        elif len(element):
            element[-1].tail = (element[-1].tail or "") + printable(child)
        else:
            element.text = (element.text or "") + printable(child)
    return element


def _corpus(selector: str, *children: Element | str) -> Element:
    """Text in the corpus's language and direction, which the model does not know."""
    element = _tag(selector, *children)
    element.attrib |= {"lang": "", "dir": "auto", "translate": "no"}
    return element


def _sized(selector: str, fraction: float) -> Element:
    element = _tag(selector)
    element.set("style", f"width:{fraction:.1%}")
    return element


def _group(selector: str, *children: Element) -> Element:
    """An element that is hidden while all its collocates are."""
    element = _tag(f"{selector}.group", *children)
    return _shown(element, _has_shown_rows(element))


def _has_shown_rows(element: Element) -> bool:
    return any("hidden" not in row.attrib for row in element.iterfind(".//li[@data-score]"))


def _shown(element: Element, is_shown: bool) -> Element:
    if not is_shown:
        element.set("hidden", "")
    return element
