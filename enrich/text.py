"""Enrich, disambiguate or strip text from Python."""

import threading
import warnings
from collections.abc import Callable, Iterable
from functools import cached_property, lru_cache
from os import PathLike
from pathlib import Path

from enrich.rewrite.assembly import guessing_rewriters, model_rewriters, new_stripper
from enrich.rewrite.stream import NewRewriter, filter_stream
from enrich.tags.kinds import choose_kinds, model_warnings
from enrich.tags.syntax.base import Syntax
from enrich.tags.tagger import Tagger
from harvest.model.index import Index

_KEPT_SETTINGS = 4  # each has caches of its own


class TextFilter:
    """A model that stays open for many texts, so that a call costs little more than its words do.

    Each text is a stream of its own. What `enrich-cohorts` says on stderr comes as Python warnings.

    Args:
        model: The model's folder.
    """

    def __init__(self, model: str | PathLike[str]) -> None:
        self._folder = Path(model)
        self._rewriters = lru_cache(maxsize=_KEPT_SETTINGS)(self._open)
        self._lock = threading.Lock()

    def enrich(
        self,
        text: str,
        *,
        tags: str | Iterable[str] | None = None,
        zeros: bool = False,
        affixes: str | PathLike[str] | None = None,
        format: str | None = None,
    ) -> str:
        """Write the model's tags into a text, as `enrich-cohorts` does.

        Args:
            text: Cohorts, an Apertium stream or VISL lines.
            tags: The kinds of tag, as a list or separated by commas. By default fr, f, b, S and rel.
            zeros: Write 0 in place of an absent fr, f, b or S.
            affixes: A table with which to guess at unknown words first. It is read once.
            format: `cohorts`, `apertium` or `visl`. By default it is detected.
        """
        names = tags if tags is None or isinstance(tags, str) else tuple(tags)
        with self._lock:
            return _filter(text, self._rewriters(names, zeros, _path(affixes), False), format)

    def select(
        self, text: str, *, affixes: str | PathLike[str] | None = None, format: str | None = None
    ) -> str:
        """Leave one reading in each cohort of a text, as `enrich-cohorts --select` does.

        Args:
            text: Cohorts or an Apertium stream. It may be a grammar's trace.
            affixes: A table with which to guess at unknown words first. It is read once.
            format: `cohorts` or `apertium`. By default it is detected.
        """
        with self._lock:
            return _filter(text, self._rewriters(None, False, _path(affixes), True), format)

    @cached_property
    def _index(self) -> Index:
        return Index(self._folder)

    def _open(
        self, tags: str | tuple[str, ...] | None, zeros: bool, affixes: Path | None, select: bool
    ) -> NewRewriter:
        return enricher_for(self._index, tags, zeros, warnings.warn, affixes, select=select)


def enrich(
    text: str,
    model: str | PathLike[str],
    *,
    tags: str | Iterable[str] | None = None,
    zeros: bool = False,
    affixes: str | PathLike[str] | None = None,
    format: str | None = None,
) -> str:
    """Open a model and write its tags into one text. For many texts, use `Model.enrich`.

    Args:
        text: Cohorts, an Apertium stream or VISL lines.
        model: The model's folder.
        tags: The kinds of tag, as a list or separated by commas. By default fr, f, b, S and rel.
        zeros: Write 0 in place of an absent fr, f, b or S.
        affixes: A table with which to guess at unknown words first.
        format: `cohorts`, `apertium` or `visl`. By default it is detected.
    """
    return TextFilter(model).enrich(text, tags=tags, zeros=zeros, affixes=affixes, format=format)


def select(
    text: str,
    model: str | PathLike[str],
    *,
    affixes: str | PathLike[str] | None = None,
    format: str | None = None,
) -> str:
    """Open a model and leave one reading in each cohort of one text. For many texts, use `Model.select`.

    Args:
        text: Cohorts or an Apertium stream. It may be a grammar's trace.
        model: The folder of the model that chooses.
        affixes: A table with which to guess at unknown words first.
        format: `cohorts` or `apertium`. By default it is detected.
    """
    return TextFilter(model).select(text, affixes=affixes, format=format)


def strip(text: str, *, format: str | None = None) -> str:
    """Remove the tags that `enrich` writes.

    Args:
        text: Cohorts, an Apertium stream or VISL lines.
        format: `cohorts`, `apertium` or `visl`. By default it is detected.
    """
    return _filter(text, new_stripper, format)


def enricher_for(
    model: Path | Index,
    tags: str | Iterable[str] | None,
    zeros: bool,
    warn: Callable[[str], None],
    affixes: Path | None = None,
    encoding: str | None = None,
    *,
    select: bool = False,
    syntax: Syntax | None = None,
) -> NewRewriter:
    """Prepare to enrich streams whose format is not yet known, or to `select` their readings."""
    index = model if isinstance(model, Index) else Index(model)
    tagger = Tagger(index, frozenset() if select else choose_kinds(tags), zeros=zeros)
    for warning in model_warnings(index, tagger.kinds, are_named=tags is not None, zeros=zeros):
        warn(warning)
    rewriters = model_rewriters(tagger, warn, select=select, syntax=syntax)
    return guessing_rewriters(affixes, encoding, rewriters, index.tagset) if affixes else rewriters


def _path(name: str | PathLike[str] | None) -> Path | None:
    return None if name is None else Path(name)


def _filter(text: str, new_rewriter: NewRewriter, format_name: str | None) -> str:
    return "".join(filter_stream([text], new_rewriter, format_name, "text", warnings.warn))
