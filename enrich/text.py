"""Enrich or strip text from Python."""

import warnings
from collections.abc import Callable, Iterable
from functools import partial
from os import PathLike
from pathlib import Path

from cgstream.formats.registry import Format
from cgstream.tagsets.tagset import Tagset
from enrich.rewrite.rewriting import Enricher, Rewriter
from enrich.rewrite.stages import PreEditedRewriter
from enrich.rewrite.stream import filter_stream
from enrich.tags.classes import PHRASE
from enrich.tags.kinds import choose_kinds, model_warnings
from enrich.tags.syntax.base import Syntax
from enrich.tags.syntax.marks import GUESS_TAG, VALENCY_TAG
from enrich.tags.tagger import Tagger
from harvest.model.index import Index


def enrich(
    text: str,
    model: str | PathLike[str],
    *,
    tags: str | Iterable[str] | None = None,
    zeros: bool = False,
    affixes: str | PathLike[str] | None = None,
    format: str | None = None,
) -> str:
    """Cohorts, an Apertium stream or VISL lines with a model's tags, as `enrich-cohorts` writes them.

    What that command says on stderr comes as Python warnings.
    """
    table = None if affixes is None else Path(affixes)
    return _filter(text, enricher_for(Path(model), tags, zeros, warnings.warn, table), format)


def select(
    text: str,
    model: str | PathLike[str],
    *,
    affixes: str | PathLike[str] | None = None,
    format: str | None = None,
) -> str:
    """The text with one reading in each cohort, as `enrich-cohorts --select` writes it.

    Args:
        text: Cohorts or an Apertium stream. It may be a grammar's trace.
        model: The folder of the model that chooses.
        affixes: A table with which to guess at unknown words first.
        format: `cohorts` or `apertium`. By default it is detected.
    """
    table = None if affixes is None else Path(affixes)
    return _filter(text, enricher_for(Path(model), None, False, warnings.warn, table, select=True), format)


def strip(text: str, *, format: str | None = None) -> str:
    """Text without the tags that `enrich` writes."""
    return _filter(text, new_stripper, format)


def enricher_for(
    model: Path,
    tags: str | Iterable[str] | None,
    zeros: bool,
    warn: Callable[[str], None],
    affixes: Path | None = None,
    encoding: str | None = None,
    *,
    select: bool = False,
    syntax: Syntax | None = None,
    may_fork: bool = False,
) -> Callable[[Format], Rewriter]:
    """Open a model, to enrich a stream whose format is not yet known, or to `select` its readings."""
    tagger = Tagger(Index(model), frozenset() if select else choose_kinds(tags), zeros=zeros)
    for warning in model_warnings(tagger.index, tagger.kinds):
        warn(warning)

    def new_enricher(stream_format: Format) -> Rewriter:
        enricher: Rewriter = Enricher(
            stream_format, tagger, warn, select=select, syntax=syntax, may_fork=may_fork
        )
        if PHRASE in tagger.kinds:
            from enrich.rewrite.attaching import Attacher  # the filter starts sooner without it

            enricher = Attacher(tagger.index, enricher)
        if stream_format.has_secondary_tags:
            return enricher
        # This format has no secondary tags, so an older <vt> would be read as inflection.
        return PreEditedRewriter(partial(VALENCY_TAG.sub, ""), enricher, clue="<fVAL")

    return guesser_for(affixes, encoding, new_enricher, tagger.index.tagset) if affixes else new_enricher


def guesser_for(
    affixes: Path,
    encoding: str | None,
    new_rewriter: Callable[[Format], Rewriter] = Rewriter,
    tagset: Tagset | None = None,
) -> Callable[[Format], Rewriter]:
    """Read an affix table, to guess at unknown words before they reach a rewriter."""
    from cgstream.formats.affixes import read_affixes
    from enrich.rewrite.guessing import Guesser  # the filter starts sooner without it

    guesser = Guesser(read_affixes(affixes, encoding), tagset)
    return lambda stream_format: PreEditedRewriter(
        partial(guesser.guess_unit, stream_format), new_rewriter(stream_format)
    )


def new_stripper(stream_format: Format) -> Rewriter:
    """Removes all our tags. A guessed reading stays, without its tag."""
    return PreEditedRewriter(partial(GUESS_TAG.sub, ""), Rewriter(stream_format), clue="<fGUESS")


def _filter(text: str, new_rewriter: Callable[[Format], Rewriter], format_name: str | None) -> str:
    return "".join(filter_stream([text], new_rewriter, format_name, "text", warnings.warn))
