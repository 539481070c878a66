"""A lexicogram as one web page that needs no other file.

The body is built as a tree of elements, so corpus text can only ever be text.
"""

from base64 import b64encode
from collections.abc import Iterator
from hashlib import sha256
from html import escape
from importlib.resources import files
from itertools import groupby
from string import Template
from xml.etree.ElementTree import Element, tostring

from cgstream.commandline.console import printable
from harvest.views.lexicogram import wording
from harvest.views.lexicogram.columns import count_steps
from harvest.views.lexicogram.entries import (
    SIDES,
    Article,
    Collocate,
    Column,
    Neighbour,
    PosProfile,
    Slot,
    Use,
)
from harvest.views.lexicogram.sentences import window


def to_html(article: Article) -> str:
    """The page. Collocates below the thresholds are in it but hidden, for its sliders to reveal."""
    template, style, script = (
        files(__package__).joinpath(f"page.{suffix}").read_text("utf-8") for suffix in ("html", "css", "js")
    )
    limits = article.thresholds
    steps = count_steps(limits, [each for entry in article.entries for each in entry.candidates])
    entries = _tag("main", *(_entry(article, entry) for entry in article.entries))
    return Template(template).substitute(
        style=style,
        script=script,
        script_hash=b64encode(sha256(script.encode()).digest()).decode(),
        title=escape(printable(wording.title(article))),
        source=escape(printable(f"{article.model}, {wording.tokens(article.tokens)}")),
        kind="difference" if len(article.lemmas) > 1 else "single",
        top=limits.top,
        min_score=limits.min_score,
        max_score=max(wording.FULL_SCORE, limits.min_score),
        steps=" ".join(map(str, steps)),
        step=steps.index(max(1, limits.min_count)),
        last_step=len(steps) - 1,
        entries=tostring(entries, "unicode", method="html"),
    )


def _entry(article: Article, entry: PosProfile) -> Element:
    section = _tag(
        "article",
        _tag(
            "header",
            _tag("h2", *_headwords(article), " ", _tag("span.pos", entry.pos)),
            _tag("p", wording.frequency(article, entry)),
        ),
    )
    for role, group in groupby(entry.columns, lambda column: column.role):
        columns = _tag("div.columns", *(_column(article, column) for column in group))
        section.append(_group("section", _tag("h3", f"As {role}"), columns))
    notice = _tag("p.empty", "No collocate passes the thresholds. Lower the score or the count.")
    section.append(_shown(notice, not _has_shown_rows(section)))
    if entry.omitted:
        section.append(_tag("p.note", wording.omission(entry)))
    for lemma, neighbours in zip(article.lemmas, entry.similar, strict=True):
        if neighbours:
            similar = _tag("ol.similar", *map(_neighbour, neighbours))
            section.append(_tag("section", _tag("h3", "Similar to ", _corpus("bdi", lemma)), similar))
    return section


def _headwords(article: Article) -> Iterator[Element | str]:
    yield _corpus("bdi.first", article.lemmas[0])
    for other in article.lemmas[1:]:
        yield from (_tag("span.pos", " versus "), _corpus("bdi.second", other))


def _column(article: Article, column: Column) -> Element:
    tokens = wording.tokens(*(slot.tokens for slot in column.slots))
    parts = [_tag("h4", wording.heading(article, column)), _tag("p.note", f"{column.relation} · {tokens}")]
    for lemma, slot in zip(article.lemmas, column.slots, strict=True):
        if slot.shares:
            parts.append(_classes(wording.class_basis(article, lemma, slot), slot))
    shown = article.thresholds.select(column.candidates)
    for side in SIDES:
        rows = [
            _shown(_row(article, column, each), each in shown)
            for each in column.candidates
            if each.side == side
        ]
        if rows:
            label = [_tag("h5", wording.side_heading(article, side))] if len(article.lemmas) > 1 else []
            parts.append(_group(f"div.{side}", *label, _tag("ol.collocates", *rows)))
    return _group("section.column", *parts)


def _classes(basis: str, slot: Slot) -> Element:
    bar = _tag("div.shares", *(_sized("span", share / 100) for share in slot.shares.values()))
    legend = (_tag("li", _tag("b", name), f" {share}%") for name, share in slot.shares.items())
    return _tag("figure", bar, _tag("ul", *legend), _tag("figcaption.note", basis))


def _row(article: Article, column: Column, collocate: Collocate) -> Element:
    """A collocate that opens to show its example with each lemma."""
    uses = list(zip(("first", "second"), collocate.uses, strict=False))
    measures = (
        _tag(
            f"span.measure.{owner}",
            _tag("span.figure", wording.figure(use)),
            _sized("span.bar", wording.fullness(use)),
        )
        for owner, use in uses
    )
    summary = _tag("summary", _corpus("bdi.word", wording.name(collocate, column)), " ", *measures)
    examples = (_example(article, owner, collocate, use) for owner, use in uses if use)
    row = _tag("li", _tag("details", summary, *examples))
    row.attrib |= {"data-score": repr(collocate.lead.score), "data-count": str(collocate.lead.count)}
    return row


def _example(article: Article, owner: str, collocate: Collocate, use: Use) -> Element:
    forms, lemma_at, collocate_at = window(article.sentences[use.example], use)
    marks = {lemma_at: "b", collocate_at: "mark"}
    parts: list[Element | str] = []
    for at, form in enumerate(forms):
        parts += [" " if at else "", _tag(marks[at], form) if at in marks else form]
    facts = f"{collocate.pos} · count {use.count:,} · logDice {use.log_dice:.1f}"
    return _tag(f"div.example.{owner}", _corpus("blockquote", *parts), _tag("p.note", facts))


def _neighbour(neighbour: Neighbour) -> Element:
    similarity = _tag("span.figure", f"{neighbour.similarity:.2f}")
    shared = _tag("p.note", "shares ", _corpus("bdi", ", ".join(neighbour.shared)))
    return _tag("li", _corpus("bdi.word", neighbour.lemma), " ", similarity, shared)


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
