"""A model that is kept ready for browsing."""

from pathlib import Path
from threading import Lock
from typing import NamedTuple

from harvest.model.manifest import read_manifest
from harvest.model.queries import Model
from harvest.views.lexicogram.contexts import load_tables
from harvest.views.search import WordSearch


class Loaded(NamedTuple):
    """A model with its lexicogram tables in memory, and the search for its words."""

    model: Model
    search: WordSearch


class ServedModel:
    """The model at `path`. When a harvest replaces it, the new one is loaded."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._lock = Lock()
        self._loaded = self._load()

    def current(self) -> Loaded:
        """The model as it is on disk now."""
        with self._lock:
            if read_manifest(self.path).files != self._loaded.model.manifest.files:
                self._loaded = self._load()
            return self._loaded

    def _load(self) -> Loaded:
        model = Model(self.path)
        load_tables(model)
        return Loaded(model, WordSearch(model))
