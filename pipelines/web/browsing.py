"""Make the site of `cgharvest serve`: its routes, and its pages for errors."""

from functools import partial
from os import PathLike
from pathlib import Path

from flask import Flask, current_app, render_template, request
from flask.typing import ResponseReturnValue
from jinja2 import ChoiceLoader
from werkzeug.exceptions import HTTPException

from cgstream.errors import InputError
from cgstream.tokens import as_written
from harvest.views.lexicogram.page import render
from pipelines.web import pages
from pipelines.web.addresses import address_of, address_of_meaning, this_address
from pipelines.web.served_model import ServedModel
from pipelines.web.server import MAX_REQUEST, PublicUrl, new_app

_EXPLANATIONS = {
    404: "This site has no such page. Search for a word, or go to the start page.",
    405: "This page only shows what the model holds, and takes no data.",
    413: f"The text is over {MAX_REQUEST >> 20} MB. Paste a part, or give the file to enrich-cohorts.",
    500: "The server failed to make this page. It has printed the cause where it was started.",
}


def browsing_app(model: str | PathLike[str], public_url: PublicUrl | None = None) -> Flask:
    """Load a model, and make the site that shows it.

    Args:
        model: The model's folder.
        public_url: Where a proxy publishes the site. The site then takes no text to enrich.
    """
    app, served = new_app(public_url), ServedModel(Path(model))
    app.config["MODEL"] = served
    for path, page in pages.ROUTES.items():
        app.add_url_rule(path, f"site.{page.__name__}", partial(served.read, page))
    if public_url is None:
        app.add_url_rule(
            "/enrich", "site.enrich", partial(served.read, pages.enrich), methods=["GET", "POST"]
        )
    app.register_error_handler(InputError, _explain_input_error)
    app.register_error_handler(HTTPException, _explain_http_error)

    environment = app.jinja_env
    environment.loader = ChoiceLoader([app.create_global_jinja_loader(), render.TEMPLATES])
    render.equip(environment)
    environment.globals.update(
        address_of=address_of,
        address_of_meaning=address_of_meaning,
        this_address=this_address,
        as_written=as_written,
        describe=pages.describe,
        name=served.path.resolve().name,
        is_public=public_url is not None,
    )
    # A template is compiled when it is first used, which would slow the first reader's pages.
    for name in environment.list_templates():
        environment.get_template(name)
    return app


def _explain_input_error(error: InputError) -> ResponseReturnValue:
    served: ServedModel = current_app.config["MODEL"]
    if error.source not in (None, served.path) and not served.is_on_disk():
        cause = "The model is being replaced. Load this page again in a moment."
        return render_template("problem.html", title="Try again", cause=cause), 503, {"Retry-After": "2"}
    asked = request.args.get("versus") or request.args.get("lemma") or request.args.get("form")
    matches = served.read(lambda loaded: pages.alternatives(loaded, asked)) if asked else []
    page = render_template("problem.html", title="Nothing to show", cause=error.cause, matches=matches)
    return page, 400 if error.source is None else 404


def _explain_http_error(error: HTTPException) -> ResponseReturnValue:
    status = error.code or 500
    cause = _EXPLANATIONS.get(status, error.description)
    return render_template("problem.html", title=error.name, cause=cause), status, error.get_headers()
