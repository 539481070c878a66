"""A web server for one user on one machine."""

import errno
import logging
import os
import socket
import sys
import webbrowser
from importlib.resources import files

from flask import Flask, Response, abort, request
from werkzeug.serving import make_server

from cgstream.commandline.console import warn
from cgstream.errors import InputError

HOST = "127.0.0.1"

_MAX_REQUEST = 2 << 20  # bytes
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


def new_app() -> Flask:
    """Make an application that serves this folder's `static`, and answers no page but its own.

    Any site that the user has open can send requests to a local port. Those carry that site's name:
    as their Origin, or as their Host if its name has been pointed at this machine.
    """
    app = Flask(__name__)
    app.config.update(
        TRUSTED_HOSTS=[HOST, "localhost"], MAX_CONTENT_LENGTH=_MAX_REQUEST, MAX_FORM_MEMORY_SIZE=_MAX_REQUEST
    )
    app.jinja_options = {"trim_blocks": True, "lstrip_blocks": True}

    @app.before_request
    def refuse_other_sites() -> None:
        own = f"http://{request.host}"
        if request.headers.get("Origin", own) != own:
            abort(Response("This server answers its own pages only.\n", 403, mimetype="text/plain"))

    @app.after_request
    def restrict(response: Response) -> Response:
        response.headers.update(_HEADERS)
        return response

    @app.get("/page.<any(css, js):suffix>")
    def page_file(suffix: str) -> Response:
        """All pages share the lexicogram's style."""
        content = files("harvest.views.lexicogram.page").joinpath(f"page.{suffix}").read_bytes()
        return Response(content, mimetype=_LEXICOGRAM_FILES[suffix])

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
    logging.getLogger("werkzeug").setLevel(logging.WARNING)
    port = listener.getsockname()[1]
    server = make_server(HOST, port, app, threaded=True, fd=listener.fileno())
    address = f"http://{HOST}:{port}/"
    print(address, flush=True)
    warn("Open that address in a browser. Ctrl-C stops the server.")
    if open_browser and sys.stdout.isatty() and _has_desktop():
        webbrowser.open(address)
    server.serve_forever()


def _has_desktop() -> bool:
    """Without one, `webbrowser` would start a text browser in this terminal, and wait for it."""
    return sys.platform in ("darwin", "win32") or bool({"DISPLAY", "WAYLAND_DISPLAY"} & set(os.environ))
