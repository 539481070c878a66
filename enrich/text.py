"""Enrich or strip text from Python."""

import warnings
from collections.abc import Callable, Iterable
from functools import partial
from os import PathLike
from pathlib import Path

from cgstream.formats.registry import Format
from enrich.kinds import choose_kinds
from enrich.rewriting import Enricher, Rewriter
from enrich.stream import filter_stream
from enrich.tagger import Tagger
from harvest.index import Index


def enrich(
    text: str,
    model: str | PathLike[str],
    *,
    tags: str | Iterable[str] | None = None,
    zeros: bool = False,
    format: str | None = None,
) -> str:
    """Cohorts, an Apertium stream or VISL lines with a model's tags, as `enrich-cohorts` writes them.

    What that command says on stderr comes as Python warnings.
    """
    return _filter(text, enricher_for(Path(model), tags, zeros, warnings.warn), format)


def strip(text: str, *, format: str | None = None) -> str:
    """Text without the tags that `enrich` writes."""
    return _filter(text, Rewriter, format)


def enricher_for(
    model: Path, tags: str | Iterable[str] | None, zeros: bool, warn: Callable[[str], None]
) -> Callable[[Format], Rewriter]:
    """Open a model, to enrich a stream whose format is not yet known."""
    return partial(Enricher, tagger=Tagger(Index(model), choose_kinds(tags), zeros=zeros), warn=warn)


def _filter(text: str, new_rewriter: Callable[[Format], Rewriter], format_name: str | None) -> str:
    return "".join(filter_stream([text], new_rewriter, format_name, "text", warnings.warn))
