"""The public `Model`. It lives here because it joins two layers: the stored tables and the filter."""

from os import PathLike

from enrich.text import TextFilter
from harvest.model import queries


class Model(queries.Model, TextFilter):
    """An open model: query its tables, and enrich or disambiguate any number of texts with it.

    Args:
        path: The model's folder.
    """

    def __init__(self, path: str | PathLike[str]) -> None:
        queries.Model.__init__(self, path)
        TextFilter.__init__(self, path)
