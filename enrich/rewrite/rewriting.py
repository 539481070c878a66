"""Rewrite units: with new tags, or without any."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from cgstream.formats.registry import Format
from cgstream.tokens import Problem
from enrich.rewrite.tagset_check import REMEDY, TagsetCheck
from enrich.tags.layout import Layouts
from enrich.tags.syntax.base import Syntax
from enrich.tags.syntax.by_format import syntax_of
from enrich.tags.tagger import Tagger

if TYPE_CHECKING:
    from enrich.batch.runs import RunEnricher

_CACHE_SIZE = 64 << 20  # about its bytes
_ENTRY_SIZE = 160
_CACHED_PIECE_SIZE = 64 << 10  # bytes; so few stay in the processor's cache
_BULK_SIZE = 4 << 20  # arrays cost less for each unit, the more units they hold


class Rewritten(NamedTuple):
    """The output for a run of units, and the number of its lines."""

    data: memoryview
    lines: int


class Rewriter(dict[str, str]):
    """Removes our tags from units. It is its own bounded cache from a unit's text to the result.

    `problems` has the malformed lines of the units last rewritten, by the units' text.
    `piece_size` is the number of bytes of text that it works best on at a time.
    """

    def __init__(self, stream_format: Format) -> None:
        self.format = stream_format
        self.problems: dict[str, Sequence[Problem]] = {}
        self.piece_size = _CACHED_PIECE_SIZE
        self._size = 0

    def rewrite(self, units: Sequence[str]) -> str:
        """The output for the next units of the stream."""
        self.problems.clear()
        return "".join(map(self.__getitem__, units))

    def rewrite_run(self, _run: memoryview, /) -> Rewritten | None:
        """The output for a long run of units in UTF-8, if there is a quicker way to it than `rewrite`."""
        return None

    def release(self) -> str:
        """The output that was held back for units to come, now that none will."""
        return ""

    def __missing__(self, text: str) -> str:
        result, problems = self._rewrite_unit(text)
        if problems:
            self.problems[text] = problems
            return result
        self._size += len(text) + len(result) + _ENTRY_SIZE
        if self._size > _CACHE_SIZE:
            self.clear()
            self._size = 0
        self[text] = result
        return result

    def _rewrite_unit(self, text: str) -> tuple[str, Sequence[Problem]]:
        unit = self.format.parse(text)
        return "".join(syntax_of(self.format).cut_at_tags(text, unit)), unit.problems


class Enricher(Rewriter):
    """Replaces our tags with those of a model. Units in another tagset pass as they are.

    With `select`, each cohort is cut down to its likeliest reading instead, whatever its tagset.
    `may_fork` lets it use a second core, which is safe only in a process of our own.
    """

    def __init__(
        self,
        stream_format: Format,
        tagger: Tagger,
        warn: Callable[[str], None],
        *,
        select: bool = False,
        syntax: Syntax | None = None,
        may_fork: bool = False,
    ) -> None:
        super().__init__(stream_format)
        self._tagger = tagger
        self._layouts = Layouts(stream_format, tagger.index.tagset)
        self._check = TagsetCheck(tagger.index)
        self._mismatch: str | None = None
        self._warn = warn
        self._select = select
        self._sentences = None
        if select or tagger.kinds & {"fe", "fc"}:
            # The filter starts sooner without NumPy.
            from enrich.rewrite.second_core import SharingTagger, can_fork
            from enrich.rewrite.sentences import sentence_tagger

            sentences = sentence_tagger(stream_format, tagger, select=select, syntax=syntax)
            self._sentences = SharingTagger(sentences) if may_fork and can_fork() else sentences
            self.piece_size = _BULK_SIZE

    def rewrite(self, units: Sequence[str]) -> str:
        if not self._check.is_settled:
            self._check.add(filter(None, (self.format.parse(text).token for text in units)))
            before, self._mismatch = self._mismatch, self._check.mismatch()
            if self._mismatch and not before:
                outcome = (
                    "the choice of readings is blind" if self._select else "it is passed through without tags"
                )
                self._warn(f"{self._mismatch}, so {outcome}. {REMEDY}")
        self.problems.clear()
        if self._mismatch and not self._select:
            return self.release() + "".join(units)
        if self._sentences:
            return self._sentences.feed(units, self.problems.__setitem__)
        return super().rewrite(units)

    def rewrite_run(self, run: memoryview, /) -> Rewritten | None:
        if self._sentences or self._mismatch or not self._check.is_settled:
            return None
        done = self._runs.enrich(run)
        return done and Rewritten(*done)

    @cached_property
    def _runs(self) -> "RunEnricher":
        from enrich.batch.runs import RunEnricher  # only a long run makes up for the import of Arrow

        return RunEnricher(self._layouts, self._tagger, self._rewrite_unit)

    def release(self) -> str:
        return self._sentences.finish() if self._sentences else ""

    def _rewrite_unit(self, text: str) -> tuple[str, Sequence[Problem]]:
        layout, words = self._layouts.lay_out(text)
        tags = self._tagger.tags(words[0], [words[number] for number in layout.lemmas], layout.analyses)
        return self._layouts.write(layout, words, tags), layout.unit.problems
