"""Serve the pages of `serve` and `review` on this machine's loopback address."""

import errno
import logging
import os
import re
import socket
import sys
import time
import webbrowser
from typing import NamedTuple
from urllib.parse import quote, unquote, urlsplit

from flask import Flask, Response, abort, request
from flask.typing import ResponseReturnValue
from waitress.server import create_server
from werkzeug.exceptions import Forbidden, HTTPException, SecurityError

from cgstream.commandline.console import warn
from cgstream.errors import InputError
from harvest.views.lexicogram.page.render import read_file

HOST = "127.0.0.1"
MAX_REQUEST = 2 << 20  # bytes

_KEPT_SECONDS = 24 * 60 * 60
_THREADS = 8  # so that a few long downloads do not hold up the pages
_MAX_CONNECTIONS = 500  # a browser keeps six open
_USUAL_PORTS = {"http": 80, "https": 443}
_URL_EXAMPLE = "https://example.org/dictionary"
_LEXICOGRAM_FILES = {"css": "text/css", "js": "text/javascript"}
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; style-src-attr 'unsafe-inline'; "
        "connect-src 'self'; img-src data:; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
    ),
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


class PublicUrl(NamedTuple):
    """Where a proxy publishes the site. `origin` is as a browser sends it, and `path` has no final slash."""

    host: str
    origin: str
    path: str

    @classmethod
    def parse(cls, url: str) -> "PublicUrl":
        """Read the value of --public-url."""
        refusal = InputError(
            f"{url!r} is not the address of a site. Write one such as {_URL_EXAMPLE}", "--public-url"
        )
        try:
            parts = urlsplit(url)
            host, port = (parts.hostname or "").encode("idna").decode(), parts.port
        except ValueError as error:
            raise refusal from error
        is_plain = re.fullmatch(r"\w[\w.-]*", host) and not (parts.query or parts.fragment or parts.username)
        if parts.scheme not in _USUAL_PORTS or not is_plain:
            raise refusal
        suffix = "" if port in (None, _USUAL_PORTS[parts.scheme]) else f":{port}"
        return cls(host, f"{parts.scheme}://{host}{suffix}", unquote(parts.path).rstrip("/"))


def new_app(public_url: PublicUrl | None = None) -> Flask:
    """Make an application that serves this folder's `static`, and answers no page but its own.

    Any site that the user has open can send requests to a local port. Those carry that site's name:
    as their Origin, or as their Host if its name has been pointed at this machine.
    """
    app = Flask(__name__)
    app.config.update(
        TRUSTED_HOSTS=[HOST, "localhost", *([public_url.host] if public_url else [])],
        MAX_CONTENT_LENGTH=MAX_REQUEST,
        MAX_FORM_MEMORY_SIZE=MAX_REQUEST,
        SEND_FILE_MAX_AGE_DEFAULT=_KEPT_SECONDS,
        PATH_PREFIX=public_url.path if public_url else "",
    )
    app.jinja_options = {"trim_blocks": True, "lstrip_blocks": True}

    started = time.time_ns()

    @app.url_defaults
    def name_version(endpoint: str, values: dict[str, object]) -> None:
        """Let a browser keep the styles and scripts, but only until the server is started again."""
        if endpoint in ("static", "page_file"):
            values["v"] = started

    @app.before_request
    def refuse_other_sites() -> None:
        own = f"http://{request.host}"
        if request.headers.get("Origin", own) not in (own, public_url and public_url.origin):
            abort(403)

    @app.after_request
    def restrict(response: Response) -> Response:
        response.headers.update(_HEADERS)
        return response

    @app.errorhandler(SecurityError)
    @app.errorhandler(Forbidden)
    def explain_refusal(error: HTTPException) -> ResponseReturnValue:
        """Say why in a bare page, since the site's own would tell a stranger about the model."""
        page = app.jinja_env.get_template("refusal.html").render(is_host=isinstance(error, SecurityError))
        return page, error.code or 403

    @app.get("/page.<any(css, js):suffix>")
    def page_file(suffix: str) -> Response:
        """Send the lexicogram's style, which all pages share, or its script."""
        response = Response(read_file(f"page.{suffix}"), mimetype=_LEXICOGRAM_FILES[suffix])
        response.cache_control.max_age = _KEPT_SECONDS
        return response

    return app


def listen(port: int | None, usual_port: int) -> socket.socket:
    """Take a port on this machine, before the work that a failure would waste.

    Args:
        port: The one that the user asks for; 0 is any free one.
        usual_port: The one to try otherwise, so that bookmarks work. If it is taken, a free one will do.
    """
    try:
        return socket.create_server((HOST, usual_port if port is None else port))
    except OSError as error:
        if port is None:
            return socket.create_server((HOST, 0))
        cause = (
            "is in use"
            if error.errno == errno.EADDRINUSE
            else f"cannot be used ({os.strerror(error.errno or 0)})"
        )
        raise InputError(f"--port {port} {cause}. Choose another, or leave it out.") from error


def run_server(app: Flask, listener: socket.socket, *, open_browser: bool) -> None:
    """Print the address, and answer requests until Ctrl-C.

    Args:
        app: What `new_app` has made, with its pages.
        listener: What `listen` has given.
        open_browser: Whether to show the page, if the user sits at a desktop.
    """
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # it warns of each request that has to wait
    prefix = app.config["PATH_PREFIX"]
    server = create_server(
        app,
        sockets=[listener],
        threads=_THREADS,
        connection_limit=_MAX_CONNECTIONS,
        asyncore_use_poll=True,
        url_prefix=prefix.encode().decode("latin-1"),  # as WSGI spells a path
    )
    address = f"http://{HOST}:{listener.getsockname()[1]}{quote(prefix)}/"
    print(address, flush=True)
    warn("Open that address in a browser. Ctrl-C stops the server.")
    if open_browser and sys.stdout.isatty() and _has_desktop():
        webbrowser.open(address)
    server.run()


def _has_desktop() -> bool:
    """Tell whether there is one. Without, `webbrowser` would start a text browser here, and wait for it."""
    return sys.platform in ("darwin", "win32") or bool({"DISPLAY", "WAYLAND_DISPLAY"} & set(os.environ))
