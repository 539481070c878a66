"""Put together the rewriter that does what the user has asked for."""

from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import TYPE_CHECKING

from cgstream.formats.registry import Format
from cgstream.tagsets.tagset import Tagset
from enrich.rewrite.checking import CheckingStage, Inspector, StreamCheck
from enrich.rewrite.rewriting import Enricher, Rewriter, Stripper
from enrich.rewrite.stages import EditingStage
from enrich.rewrite.stream import NewRewriter
from enrich.tags.classes import PHRASE
from enrich.tags.kinds import CONTEXT_KINDS
from enrich.tags.layout import Layouts
from enrich.tags.syntax.base import Syntax
from enrich.tags.syntax.marks import GUESS_TAG, VALENCY_TAG
from enrich.tags.tagger import Tagger

if TYPE_CHECKING:
    from enrich.rewrite.sentences import SentenceTagger


def model_rewriters(
    tagger: Tagger, warn: Callable[[str], None], *, select: bool = False, syntax: Syntax | None = None
) -> NewRewriter:
    """Return a maker of rewriters that write the tags of `tagger` or, with `select`, choose one reading.

    It serves one stream after another, and keeps what it has worked out about each unit.
    `syntax` writes the chosen reading, if not as the format has it.
    """
    index = tagger.index

    @cache
    def shared(stream_format: Format) -> tuple[Rewriter, Callable[[], StreamCheck]]:
        inner: Enricher | SentenceTagger
        if select or tagger.kinds & CONTEXT_KINDS:
            from enrich.rewrite.sentences import sentence_tagger  # the filter starts sooner without it

            inner = sentence_tagger(stream_format, tagger, select=select, syntax=syntax)
            needs_trace = select and inner.chooser.weighs_removed
        else:
            inner, needs_trace = Enricher(Layouts(stream_format, index.tagset), tagger), False
        inspector = Inspector(index, inner.layouts, needs_trace=needs_trace)
        new_check = partial(StreamCheck, inspector, warn, select=select)
        # The check does not change which readings are chosen, so there all streams count as one.
        return inner, cache(new_check) if select else new_check

    def new_rewriter(stream_format: Format) -> Rewriter:
        inner, new_check = shared(stream_format)
        inner.restart()
        rewriter: Rewriter = CheckingStage(inner, new_check())
        if PHRASE in tagger.kinds:
            from enrich.rewrite.attaching import Attacher  # the filter starts sooner without it

            rewriter = Attacher(index, rewriter)
        if stream_format.has_secondary_tags:
            return rewriter
        # An older <vt> would be read as inflection.
        return EditingStage(partial(VALENCY_TAG.sub, ""), rewriter, trigger="<fVAL")

    return new_rewriter


def guessing_rewriters(
    affixes: Path, encoding: str | None, new_rewriter: NewRewriter = Stripper, tagset: Tagset | None = None
) -> NewRewriter:
    """Read an affix table, to guess at unknown words before they reach a rewriter."""
    from cgstream.formats.affixes import read_affixes
    from enrich.rewrite.guessing import Guesser  # the filter starts sooner without it

    guesser = Guesser(read_affixes(affixes, encoding), tagset)
    return lambda stream_format: EditingStage(
        partial(guesser.guess_unit, stream_format), new_rewriter(stream_format)
    )


def new_stripper(stream_format: Format) -> Rewriter:
    """Make a rewriter that removes all our tags. A guessed reading stays, without its tag."""
    return EditingStage(partial(GUESS_TAG.sub, ""), Stripper(stream_format), trigger="<fGUESS")
