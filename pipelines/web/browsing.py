"""The pages of `cgharvest serve`."""

from collections.abc import Callable
from itertools import groupby
from pathlib import Path
from typing import TypeVar

from flask import Blueprint, Flask, current_app, g, jsonify, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from markupsafe import Markup

from cgstream.commandline.console import split_list
from cgstream.errors import InputError
from cgstream.tagsets.tagset import WordClass
from cgstream.tokens import Reading, as_written
from harvest.views.concordance import DepGram, read_concordance
from harvest.views.lexicogram import wording
from harvest.views.lexicogram.build import Lexicogram
from harvest.views.lexicogram.headwords import spell
from harvest.views.lexicogram.page.render import to_body
from harvest.views.lookup import look_up, near_words
from harvest.views.search import Match
from pipelines.options import given
from pipelines.review.readings import spell_reading
from pipelines.web.addresses import SiteLinks, address_of
from pipelines.web.pasted import annotate
from pipelines.web.served_model import ServedModel
from pipelines.web.server import new_app

_Number = TypeVar("_Number", int, float)
_STARTING_POINTS = {"Verbs": WordClass.VERB, "Nouns": WordClass.NOUN, "Adjectives": WordClass.ADJECTIVE}

site = Blueprint("site", __name__)


def browsing_app(model: Path) -> Flask:
    """Load a model, and make the site that shows it.

    Args:
        model: The model's folder.
    """
    app = new_app()
    app.config["MODEL"] = ServedModel(model)
    app.register_blueprint(site)
    app.jinja_env.globals.update(
        address_of=address_of, as_written=as_written, describe=_describe, name=model.resolve().name
    )
    return app


@site.before_request
def _open_model() -> None:
    g.model, g.search = current_app.config["MODEL"].current()


@site.get("/")
def home() -> ResponseReturnValue:
    lists = {title: g.search.commonest(word_class) for title, word_class in _STARTING_POINTS.items()}
    return render_template("home.html", lists=lists, manifest=g.model.manifest)


@site.get("/suggestions")
def suggestions() -> ResponseReturnValue:
    """What the search box lists as one types. With `lemma`, the words to compare that with."""
    matches = g.search.starting_with(request.args.get("q", ""))
    address: Callable[[Match], str] = address_of
    if lemma := request.args.get("lemma"):
        own = {match.pos for match in _exact(lemma) if match.has_lexicogram}
        matches = [each for each in matches if each.has_lexicogram and each.pos in own and each.word != lemma]

        def address(match: Match) -> str:
            return url_for(".lexicogram", lemma=lemma, pos=match.pos, versus=match.word)

    return jsonify(
        [{"word": each.word, "note": _describe(each), "address": address(each)} for each in matches]
    )


@site.get("/search")
def search() -> ResponseReturnValue:
    query = request.args.get("q", "").strip()
    if not query:
        return redirect(url_for(".home"))
    if exact := _exact(query):
        if any(match.has_lexicogram for match in exact):
            return redirect(url_for(".lexicogram", lemma=exact[0].word))
        return redirect(address_of(exact[0]))
    return render_template("search.html", query=query, matches=_alternatives(query))


@site.get("/lexicogram")
def lexicogram() -> ResponseReturnValue:
    sort, versus, pos = (request.args.get(name) or None for name in ("sort", "versus", "pos"))
    options = given(
        min_score=_number("min_score", float), min_count=_number("min_count", int), top=_number("top", int)
    )
    relations = split_list(request.args.get("relation"))
    article = Lexicogram(
        g.model,
        request.args["lemma"],
        versus=versus,
        pos=pos,
        relations=relations,
        **options,
        **given(sort=sort),
    ).article
    body = to_body(article, SiteLinks(sort, g.model.manifest.counting.examples > 1))
    return render_template(
        "lexicogram.html",
        title=wording.title(article),
        lemmas=article.lemmas,
        senses=_exact(article.lemmas[0]),
        body=Markup(body),
    )


@site.get("/word")
def word() -> ResponseReturnValue:
    form = spell(request.args["form"])
    readings = sorted(look_up(g.model, form), key=lambda each: (each.form, -each.count))
    forms = [list(rows) for _, rows in groupby(readings, lambda each: each.form)]
    forms.sort(key=lambda rows: (rows[0].form != form, -sum(each.count for each in rows)))
    lemmas = {lemma: _exact(lemma) for lemma in {each.lemma for each in readings}}
    linked = {lemma for lemma, senses in lemmas.items() if any(each.has_lexicogram for each in senses)}
    return render_template("word.html", form=form, forms=forms, linked=linked, senses=_exact(form))


@site.get("/concordance")
def concordance() -> ResponseReturnValue:
    pair = DepGram(*(request.args[name] for name in DepGram._fields))
    return render_template("concordance.html", pair=pair, found=read_concordance(g.model, pair))


@site.route("/enrich", methods=["GET", "POST"])
def enrich() -> ResponseReturnValue:
    """A short text is in the address, and a long one is posted."""
    text = request.values.get("text", "").replace("\r\n", "\n")
    try:
        result = annotate(text, g.model.path) if text.strip() else None
    except InputError as error:
        return render_template("enrich.html", text=text, error=str(error)), 400
    return render_template("enrich.html", text=text, result=result, reading_text=_reading_text)


@site.errorhandler(InputError)
def _explain_error(error: InputError) -> ResponseReturnValue:
    asked = request.args.get("versus") or request.args.get("lemma") or request.args.get("form")
    matches = _alternatives(asked) if asked and "search" in g else []
    page = render_template("search.html", error=error.cause, matches=matches)
    return page, 400 if error.source is None else 404


def _number(name: str, kind: type[_Number]) -> _Number | None:
    text = request.args.get(name)
    try:
        return kind(text) if text else None
    except ValueError:
        raise InputError(f"{name} is {text!r} in the address. Give a number, such as 2.") from None


def _exact(text: str) -> list[Match]:
    return [match for match in g.search.starting_with(text) if match.word == spell(text)]


def _alternatives(text: str) -> list[Match]:
    """The words that start so, or else those that are spelt nearly so."""
    return g.search.starting_with(text) or [
        each for near in near_words(g.model, text) for each in _exact(near)
    ]


def _reading_text(reading: Reading) -> str:
    return spell_reading(reading, g.model.tagset)


def _describe(match: Match) -> str:
    kind = f"form of {', '.join(match.lemmas)}" if match.lemmas else match.pos
    return f"{kind} · {wording.tokens(match.tokens)}"
