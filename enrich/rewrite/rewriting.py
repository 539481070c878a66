"""Rewrite units one by one: with new tags, or without any."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from cgstream.formats.registry import Format
from cgstream.tokens import Problem
from enrich.tags.layout import Layouts
from enrich.tags.syntax.by_format import syntax_of
from enrich.tags.tagger import Tagger

if TYPE_CHECKING:
    from enrich.batch.runs import RunEnricher

_CACHE_SIZE = 64 << 20  # about its bytes
_ENTRY_SIZE = 160


class Rewritten(NamedTuple):
    """The output for a run of units, and the number of its lines."""

    data: memoryview
    lines: int


class Rewriter(ABC):
    """Turns the units of one stream into output.

    Attributes:
        problems: The malformed lines of the units last rewritten, by the units' text.
        piece_size: The number of bytes that it works best on at a time.
    """

    piece_size = 64 << 10  # so few stay in the processor's cache

    def __init__(self, stream_format: Format) -> None:
        self.format = stream_format
        self.problems: dict[str, Sequence[Problem]] = {}

    @abstractmethod
    def rewrite(self, units: Sequence[str]) -> str:
        """Take the next units of the stream, and return the output that they complete."""

    def rewrite_run(self, _run: memoryview, /) -> Rewritten | None:
        """Rewrite a long run of units in UTF-8, or return None if there is no quicker way than `rewrite`."""
        return None

    def flush(self) -> str:
        """Return the output that was held back for later units, since the writer waits for an answer."""
        return ""

    def finish(self) -> str:
        """Return the rest of the output, since the stream has ended."""
        return self.flush()

    def restart(self) -> None:
        """Begin a new stream, keeping only what is known of each distinct unit."""
        self.problems = {}


class Stripper(Rewriter, dict[str, str]):
    """Removes our tags. It is its own bounded cache from a unit's text to the result."""

    _size = 0

    def rewrite(self, units: Sequence[str]) -> str:
        self.problems.clear()
        return "".join(map(self.__getitem__, units))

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


class Enricher(Stripper):
    """Replaces our tags with those of a model, as far as they do not depend on the context."""

    def __init__(self, layouts: Layouts, tagger: Tagger) -> None:
        super().__init__(layouts.format)
        self.layouts, self._tagger = layouts, tagger

    def rewrite_run(self, run: memoryview, /) -> Rewritten | None:
        done = self._runs.enrich(run)
        return done and Rewritten(*done)

    @cached_property
    def _runs(self) -> "RunEnricher":
        from enrich.batch.runs import RunEnricher  # only a long run makes up for the import of Arrow

        return RunEnricher(self.layouts, self._tagger, self._rewrite_unit)

    def _rewrite_unit(self, text: str) -> tuple[str, Sequence[Problem]]:
        layout, words = self.layouts.lay_out(text)
        tags = self._tagger.tags(words[0], [words[number] for number in layout.lemmas], layout.analyses)
        return self.layouts.write(layout, words, tags), layout.unit.problems
