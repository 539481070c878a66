"""`cgharvest serve`."""

from typing import Annotated

from cgstream.commandline.options import rare_option
from pipelines.options import ModelArgument
from pipelines.web.options import NoBrowserOption, PortOption

_USUAL_PORT = 8470


def serve(
    model: ModelArgument,
    port: PortOption = None,
    no_browser: NoBrowserOption = False,
    public_url: Annotated[
        str | None,
        rare_option(
            metavar="URL",
            help="Publish the dictionary, read-only, through a proxy that readers reach at this address.",
        ),
    ] = None,
) -> None:
    """Browse a model as a collocation dictionary.

    The site opens in your browser. It has a search, concordances, comparisons and downloads.

    \b
    Example:
      cgharvest serve data/models/sample
      cgharvest serve data/models/sample --port 8470 --public-url https://example.org/dictionary
    """
    from pipelines.web.browsing import browsing_app
    from pipelines.web.server import PublicUrl, listen, run_server

    public = None if public_url is None else PublicUrl.parse(public_url)
    if public and port is None:
        port = _USUAL_PORT  # the proxy would not find any other free port
    with listen(port, _USUAL_PORT) as listener:
        run_server(browsing_app(model, public), listener, open_browser=not (no_browser or public))
