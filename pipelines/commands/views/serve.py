"""`cgharvest serve`."""

from pipelines.options import ModelArgument
from pipelines.web.options import NoBrowserOption, PortOption

_USUAL_PORT = 8470


def serve(model: ModelArgument, port: PortOption = None, no_browser: NoBrowserOption = False) -> None:
    """Browse a model in a local web page: lexicograms, comparisons, readings and enriched cohorts.

    \b
    Example:
      cgharvest serve data/models/sample
    """
    from pipelines.web.browsing import browsing_app
    from pipelines.web.server import listen, run_server

    with listen(port, _USUAL_PORT) as listener:
        run_server(browsing_app(model), listener, open_browser=not no_browser)
