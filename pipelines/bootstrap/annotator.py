"""Annotate a stream with the user's grammar, and with the tags of the last round's model."""

from pathlib import Path

from cgstream.commandline.console import warn
from cgstream.commandline.programs import run_watched
from cgstream.decoding import read_chunks
from cgstream.formats.registry import COHORTS
from enrich.rewrite.stream import filter_stream
from enrich.tags.kinds import DEFAULT_KINDS
from enrich.text import enricher_for
from pipelines.bootstrap.grammar import runnable_grammar
from pipelines.bootstrap.texts import Stream

_TAGS_FOR_GRAMMAR = (*DEFAULT_KINDS, "fe", "fc")


class Annotator:
    """`grammar` is a copy in `scratch` that includes no other file, so all rounds run the same rules."""

    def __init__(self, grammar: Path, encoding: str | None, scratch: Path, timeout: float) -> None:
        self.grammar = runnable_grammar(grammar, encoding, scratch)
        self._scratch = scratch
        self._timeout = timeout

    def annotate(self, stream: Stream, model: Path | None, target: Path) -> None:
        """Write what the grammar leaves. With a model, the grammar sees its tags, and the rest get <fc:>.

        <fc:> is written anew after the grammar, whose rules may have dropped it or changed the readings.
        """
        if model is None:
            self._run_grammar(stream, target)
            return
        enriched, disambiguated = (stream._replace(path=self._scratch / n) for n in ("enriched", "output"))
        _enrich(stream, model, _TAGS_FOR_GRAMMAR, enriched.path)
        self._run_grammar(enriched, disambiguated.path)
        enriched.path.unlink()
        _enrich(disambiguated, model, ("fc",), target)
        disambiguated.path.unlink()

    def _run_grammar(self, stream: Stream, target: Path) -> None:
        engine = ["vislcg3", "-g"] if stream.format is COHORTS else ["cg-proc", "-z"]
        run_watched([*engine, str(self.grammar)], stream.path, target, self._timeout)


def _enrich(stream: Stream, model: Path, tags: tuple[str, ...], target: Path) -> None:
    """Malformed lines were reported when the corpus was read, so the filter keeps quiet about them."""
    new_rewriter = enricher_for(model, tags, False, warn)
    chunks = read_chunks(stream.path)
    texts = filter_stream(chunks, new_rewriter, stream.format.name, str(stream.path), lambda _: None)
    with target.open("w", encoding="utf-8", newline="") as file:
        file.writelines(texts)
