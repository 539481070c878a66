"""Keep a model ready for browsing, also while a harvest replaces it."""

import warnings
from collections.abc import Callable
from functools import lru_cache, partial
from pathlib import Path
from threading import Lock
from typing import NamedTuple, TypeVar

import duckdb

from cgstream.errors import InputError
from harvest.model.manifest import MANIFEST
from harvest.model.queries import Model
from harvest.views.dictionary import Dictionary
from harvest.views.headwords import Meaning, find_meanings
from harvest.views.search import WordSearch

_REMEMBERED_SEARCHES = 256

_Result = TypeVar("_Result")
_Version = tuple[int, int] | None


class Loaded(NamedTuple):
    """A model's dictionary and word search, and the version of the model that they were read from.

    `find_meanings` remembers its answers: the suggestions, the search and the page that it leads to all
    ask about the same text.
    """

    dictionary: Dictionary
    search: WordSearch
    find_meanings: Callable[[str], list[Meaning]]
    version: _Version


class ServedModel:
    """The model at `path`. When a harvest replaces it, the new one is loaded."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._lock = Lock()
        self._loaded = self._load()

    def read(self, reader: Callable[[Loaded], _Result]) -> _Result:
        """Call `reader` with the newest whole model. If that is replaced meanwhile, call it again.

        Most tables are in memory, but the filter's index and the tables of a huge model are read from disk.
        """
        while True:
            loaded = self._newest()
            try:
                result = reader(loaded)
            except InputError:
                if self._newest() is loaded:
                    raise
            else:
                if self._newest() is loaded:
                    return result

    def is_on_disk(self) -> bool:
        """Tell whether the loaded model is still in its folder."""
        return self._version() == self._loaded.version

    def _newest(self) -> Loaded:
        """Return the model that is on disk now, or the one before it while that is missing or damaged."""
        with self._lock:
            if self._version() not in (None, self._loaded.version):
                try:
                    loaded = self._load()
                except (InputError, OSError, duckdb.Error) as error:
                    warnings.warn(f"{error} The site still shows the model as it was.", stacklevel=1)
                else:
                    if self._version() == loaded.version:  # else it may be a mixture of two models
                        self._loaded = loaded
            return self._loaded

    def _load(self) -> Loaded:
        version = self._version()
        dictionary = Dictionary(Model(self.path), in_memory=True)
        meanings = lru_cache(_REMEMBERED_SEARCHES)(partial(find_meanings, dictionary))
        return Loaded(dictionary, WordSearch(dictionary), meanings, version)

    def _version(self) -> _Version:
        try:
            status = (self.path / MANIFEST).stat()
        except OSError:
            return None
        return status.st_ino, status.st_mtime_ns
