"""Answer the requests of `cgharvest serve`. Each page takes the model that is loaded when it is asked for."""

import io
import math
import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import groupby
from typing import IO, NamedTuple

from flask import (
    Response,
    abort,
    get_template_attribute,
    jsonify,
    redirect,
    render_template,
    request,
    send_file,
    url_for,
)
from flask.typing import ResponseReturnValue

from cgstream.errors import InputError
from cgstream.tagsets.tagset import WordClass
from harvest.views.concordance import read_concordance
from harvest.views.export import write_csv
from harvest.views.headwords import Meaning, without
from harvest.views.lexicogram import wording
from harvest.views.lexicogram.articles import read_lists, read_overview
from harvest.views.lexicogram.columns import ALL_PLACES
from harvest.views.lexicogram.records import write_collocates
from harvest.views.lookup import ReadingFrequency, look_up, near_words
from harvest.views.search import Match
from harvest.views.spelling import fold_typed, for_display, to_key
from pipelines.review.readings import spell_reading
from pipelines.web.addresses import (
    ArticleLinks,
    address_of,
    address_of_meaning,
    number,
    read_pair,
    read_query,
    required,
    this_address,
)
from pipelines.web.pasted import annotate
from pipelines.web.served_model import Loaded

PAGE_SIZE = 50  # collocates or sentences

_MAX_PAGE = 10**9
_MAX_MEANINGS = 6
_LISTED_RELATIONS = 24  # of the rarer ones, of which a large corpus gives a common verb hundreds
_STARTING_POINTS = {"Verbs": WordClass.VERB, "Nouns": WordClass.NOUN, "Adjectives": WordClass.ADJECTIVE}


class Paging(NamedTuple):
    """The page of a long list that is shown, counted from 1, and the number of its pages."""

    page: int
    pages: int


def home(loaded: Loaded) -> ResponseReturnValue:
    lists = {title: loaded.search.commonest(word_class) for title, word_class in _STARTING_POINTS.items()}
    return render_template("home.html", lists=lists, manifest=loaded.dictionary.model.manifest)


def suggestions(loaded: Loaded) -> ResponseReturnValue:
    """List words as one types in a search box. With `lemma`, list those to compare it with."""
    typed, lemma = request.args.get("q", ""), request.args.get("lemma")
    matches = loaded.search.starting_with(typed)
    if lemma:
        own = {entry.pos for entry in loaded.dictionary.entries([lemma])}
        rivals = [each for each in matches if each.has_lexicogram and each.pos in own and each.word != lemma]
        compare = partial(url_for, "site.lexicogram", lemma=lemma)
        listed = [(each.word, describe(each), compare(pos=each.pos, versus=each.word)) for each in rivals]
    else:
        listed = [(each.word, describe(each), address_of(each)) for each in matches]
        if not any(for_display(each.word) == typed for each in matches) and " " in typed.strip():
            meanings = loaded.find_meanings(typed)[:_MAX_MEANINGS]
            listed[:0] = [(*wording.meaning(each), address_of_meaning(each)) for each in meanings]
    return jsonify([{"word": for_display(word), "note": note, "address": to} for word, note, to in listed])


def search(loaded: Loaded) -> ResponseReturnValue:
    """Lead to the likeliest meaning of a text, to the readings of a word without an entry, or to others."""
    typed = request.args.get("q", "").strip()
    if not typed:
        return redirect(url_for("site.home"))
    if meanings := loaded.find_meanings(typed):
        best = meanings[0]
        has_others = bool(without(best, meanings))
        if best.relation or " " in best.lemma:
            return redirect(address_of_meaning(best, typed if has_others else None))
        return redirect(url_for("site.lexicogram", lemma=best.lemma, q=typed if has_others else None))
    if exact := _exact(loaded, typed):
        return redirect(url_for("site.word", form=exact[0].word))
    return render_template("search.html", query=typed, matches=alternatives(loaded, typed))


def lexicogram(loaded: Loaded) -> ResponseReturnValue:
    query, all_examples = read_query(), request.args.get("examples") == "true"
    article = read_overview(loaded.dictionary, query, all_examples=all_examples)
    is_whole = not query.relations and not query.role and not article.is_difference
    return render_template(
        "lexicogram.html",
        article=article,
        links=ArticleLinks(article),
        senses=loaded.dictionary.entries(article.lemmas[:1]),
        all_examples=all_examples,
        listed_relations=None if request.args.get("rarer") == "all" else _LISTED_RELATIONS,
        current=query.pos if is_whole else None,
        others=_other_meanings(loaded, Meaning(article.lemmas[0], "", 0)),
    )


def collocates(loaded: Loaded) -> ResponseReturnValue:
    """Show one column of a lexicogram with all its collocates, a page at a time."""
    places = _places()
    required("relation")
    article = read_lists(loaded.dictionary, replace(read_query(), top=PAGE_SIZE), places)
    entry = article.entries[0]
    column = entry.columns[0]
    paging = _paging(places, column.longest_list)
    if paging.page > paging.pages:
        return redirect(this_address(page=paging.pages))
    return render_template(
        "collocates.html",
        article=article,
        entry=entry,
        column=column,
        paging=paging,
        first_rank=places.start + 1,
        links=ArticleLinks(article),
        senses=loaded.dictionary.entries(article.lemmas[:1]),
        others=_other_meanings(loaded, Meaning(article.lemmas[0], "", 0, column.role, column.relation)),
    )


def concordance(loaded: Loaded) -> ResponseReturnValue:
    places, pair = _places(), read_pair()
    found = read_concordance(loaded.dictionary, pair)
    paging = _paging(places, len(found.examples))
    if paging.page > paging.pages:
        return redirect(this_address(page=paging.pages))
    return render_template(
        "concordance.html",
        pair=pair,
        found=found,
        shown=found.examples[places.start : places.stop],
        paging=paging,
        first_rank=places.start + 1,
        capitalized=loaded.dictionary.capitalized,
        limit=loaded.dictionary.model.manifest.counting.examples,
        others=_other_meanings(loaded, Meaning(pair.head, "", 0, "head", pair.relation, pair.dep)),
    )


def example(loaded: Loaded) -> ResponseReturnValue:
    """Send the examples of one collocate, for a row that the reader has just opened."""
    word, pos = required("collocate"), required("collocate_pos")
    article = read_lists(loaded.dictionary, replace(read_query(), collocate=word), ALL_PLACES)
    details_of = get_template_attribute("macros.html", "details_of")
    return "".join(
        details_of(article, entry.pos, column, each, ArticleLinks(article))
        for entry in article.entries
        for column in entry.columns
        for each in column.candidates
        if each.pos == pos
    )


def word(loaded: Loaded) -> ResponseReturnValue:
    """Show the readings of a word and of its forms."""
    model = loaded.dictionary.model
    form = fold_typed(model, required("form"))
    readings = sorted(look_up(model, form), key=lambda each: (each.form, -each.count))
    forms = [list(rows) for _, rows in groupby(readings, lambda each: each.form)]
    forms.sort(key=lambda rows: (rows[0].form != form, -sum(each.count for each in rows)))
    linked = {entry.lemma for entry in loaded.dictionary.entries({each.lemma for each in readings})}
    return render_template(
        "word.html", form=form, forms=forms, linked=linked, senses=loaded.dictionary.entries([form])
    )


def enrich(loaded: Loaded) -> ResponseReturnValue:
    """Enrich and explain pasted cohorts. A short text is in the address, and a long one is posted."""
    model = loaded.dictionary.model
    text = request.values.get("text", "").replace("\r\n", "\n")
    try:
        result = annotate(text, model.path) if text.strip() else None
    except InputError as error:
        if error.source == model.path:
            abort(503, f"The model cannot be read now: {error.cause}")
        return render_template("enrich.html", text=text, error=str(error)), 400
    reading_text = partial(spell_reading, tagset=model.tagset)
    return render_template("enrich.html", text=text, result=result, reading_text=reading_text)


def lexicogram_csv(loaded: Loaded) -> ResponseReturnValue:
    query = read_query()
    name = [query.lemma, query.versus, request.args.get("relation")]
    return _download(name, partial(write_collocates, dictionary=loaded.dictionary, query=query))


def concordance_csv(loaded: Loaded) -> ResponseReturnValue:
    pair = read_pair()
    return _download(
        [pair.head, pair.relation, pair.dep], read_concordance(loaded.dictionary, pair).write_csv
    )


def word_csv(loaded: Loaded) -> ResponseReturnValue:
    form = required("form")
    readings = look_up(loaded.dictionary.model, form)
    return _download([form, "readings"], partial(write_csv, header=ReadingFrequency._fields, rows=readings))


ROUTES: dict[str, Callable[[Loaded], ResponseReturnValue]] = {
    "/": home,
    "/suggestions": suggestions,
    "/search": search,
    "/lexicogram": lexicogram,
    "/lexicogram.csv": lexicogram_csv,
    "/collocates": collocates,
    "/concordance": concordance,
    "/concordance.csv": concordance_csv,
    "/example": example,
    "/word": word,
    "/word.csv": word_csv,
}


def alternatives(loaded: Loaded, text: str) -> list[Match]:
    """List the words that start with a text, or else those that are spelt nearly like it."""
    if matches := loaded.search.starting_with(text):
        return matches
    model = loaded.dictionary.model
    return [each for near in near_words(model, fold_typed(model, text)) for each in _exact(loaded, near)]


def describe(match: Match) -> str:
    return f"{match.kind} · {wording.tokens(match.tokens)}"


def _exact(loaded: Loaded, text: str) -> list[Match]:
    key = to_key(loaded.dictionary.model, text)
    return [match for match in loaded.search.starting_with(text) if match.word == key]


def _other_meanings(loaded: Loaded, shown: Meaning) -> list[Meaning]:
    """List what else the search that led to this page can mean."""
    typed = request.args.get("q")
    return without(shown, loaded.find_meanings(typed))[:_MAX_MEANINGS] if typed else []


def _places() -> range:
    """Return the places in a long list, counted from 0, that the request's `page` stands for."""
    page = number("page", int)
    if page is not None and not 1 <= page <= _MAX_PAGE:
        raise InputError(f"page is {page} in the address. Give a page number, such as 2.")
    start = ((page or 1) - 1) * PAGE_SIZE
    return range(start, start + PAGE_SIZE)


def _paging(places: range, length: int) -> Paging:
    return Paging(places.start // PAGE_SIZE + 1, max(1, math.ceil(length / PAGE_SIZE)))


def _download(words: list[str | None], write: Callable[[IO[str]], object]) -> Response:
    """Send a CSV file that is named after some words."""
    text = io.StringIO()
    write(text)
    name = re.sub(r"\W+", "-", " ".join(filter(None, words))).strip("-")[:100] or "table"
    return send_file(
        io.BytesIO(text.getvalue().encode()), "text/csv", as_attachment=True, download_name=f"{name}.csv"
    )
