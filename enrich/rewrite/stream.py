"""Filter a stream as it arrives: find its format, cut it into units, and report what is malformed."""

from collections.abc import Callable, Iterable, Iterator

from cgstream.commandline.console import MAX_REPORTED
from cgstream.errors import InputError, check_choice
from cgstream.formats import hfst
from cgstream.formats.registry import FORMATS, HEAD_SIZE, Format, sniff
from cgstream.limits import MAX_SIZE
from cgstream.splitting import FLUSH, IGNORE, Run, Splitter
from enrich.rewrite.rewriting import Rewriter, Rewritten
from enrich.tags.syntax.by_format import FILTERED_FORMATS

_TELLING_SIZE = 80  # characters; fewer say too little about their format
_FIRST_PIECE_SIZE = 64 << 10


def filter_stream(
    chunks: Iterable[str],
    new_rewriter: Callable[[Format], Rewriter],
    format_name: str | None,
    source: str,
    warn: Callable[[str], None],
) -> Iterator[str]:
    """The output, with all that a chunk completes yielded before the next chunk is asked for."""
    stream = Filter(new_rewriter, format_name, source, warn)
    yield from map(stream.feed, chunks)
    yield stream.finish()


class Filter:
    """Takes a stream piece by piece, and gives the output that each piece completes."""

    def __init__(
        self,
        new_rewriter: Callable[[Format], Rewriter],
        format_name: str | None,
        source: str,
        warn: Callable[[str], None],
    ) -> None:
        self.source = source
        self.piece_size = _FIRST_PIECE_SIZE  # the number of bytes to feed at a time, if so many are at hand
        self._new_rewriter = new_rewriter
        self._format_name = format_name
        self._warn = warn
        self.format: Format | None = None
        self._units: _Units | None = None  # until the format is known, text is held or passed as it is
        self._line, self._held, self._has_words = 1, "", False

    def feed(self, text: str) -> str:
        if self._units:
            return self._units.feed(text)
        self._held += text
        if self._held and (format_name := self._choose_format()):
            return self._start(format_name).feed(self._held)
        return self._pass(_passable(self._held))

    def feed_run(self, run: memoryview) -> Rewritten | None:
        """Take whole units in UTF-8, to go before the unit that is held. Without output, none are taken.

        Of that unit only the opening has come. The run ends with another such opening, which it stands for.
        """
        return self._units.feed_run(run) if self._units else None

    def finish(self) -> str:
        if self._format_name and not self._units:
            self._start(self._format_name)
        if self._units:
            return self._units.finish()
        remedy = hfst.REMEDY if hfst.is_lookup(self._held) else "run an analyser before this filter."
        rest = self._pass(len(self._held))
        if self._has_words:
            self._warn(
                f"{self.source}: no cohorts found, so nothing is changed. {remedy[0].upper()}{remedy[1:]}"
            )
        return rest

    def _choose_format(self) -> str | None:
        found, named = sniff(self._held), self._format_name
        if named and len(self._held) > _TELLING_SIZE and found not in (None, named):
            self._warn(f"{self.source}: looks like {found}, but is read as {named}. Check --format.")
        return named or found

    def _start(self, format_name: str) -> "_Units":
        check_choice("format", format_name, FORMATS)
        if format_name not in FILTERED_FORMATS:
            remedy = f"Give {' or '.join(FILTERED_FORMATS)} text."
            raise InputError(f"the {format_name} format has no place for tags. {remedy}", self.source)
        self.format = FORMATS[format_name]
        self.format.check_head(self._held[:HEAD_SIZE], self.source)
        rewriter = self._new_rewriter(self.format)
        self.piece_size = rewriter.piece_size
        self._units = _Units(rewriter, self.source, self._line, self._warn)
        return self._units

    def _pass(self, size: int) -> str:
        passed, self._held = self._held[:size], self._held[size:]
        self._line += passed.count("\n")
        self._has_words = self._has_words or any(map(str.isalnum, passed.replace(FLUSH, "")))
        return passed


def _passable(text: str) -> int:
    """How much text of no known format need not wait: all up to a flush, or whole lines of a long one."""
    if len(text) > MAX_SIZE:
        return text.rfind("\n") + 1 or len(text)
    return max(
        text.rfind("\0") + 1, len(text) if text.endswith("\n") and FLUSH in text and IGNORE not in text else 0
    )


class _Units:
    """The filter on a stream whose format is known."""

    def __init__(self, rewriter: Rewriter, source: str, line: int, warn: Callable[[str], None]) -> None:
        self._splitter = Splitter(rewriter.format, source, line)
        self._rewriter = rewriter
        self._source = source
        self._warn = warn
        self._problems = 0

    def feed(self, text: str) -> str:
        return self._rewrite(self._splitter.feed(text))

    def feed_run(self, run: memoryview) -> Rewritten | None:
        if self._splitter.is_ignoring or self._splitter.held != self._rewriter.format.opening:
            return None
        if done := self._rewriter.rewrite_run(run):
            self._splitter.line += done.lines
        return done

    def finish(self) -> str:
        output = self._rewrite(self._splitter.finish())
        if self._problems > MAX_REPORTED:
            self._warn(f"{self._source}: {self._problems - MAX_REPORTED:,} more malformed lines left alone.")
        return output + self._rewriter.release()

    def _rewrite(self, runs: Iterable[Run]) -> str:
        pieces = []
        for run in runs:
            if run.is_verbatim:
                pieces += [self._rewriter.release(), *run.units]
            else:
                pieces.append(self._rewriter.rewrite(run.units))
                if self._rewriter.problems:
                    self._report(run)
        return "".join(pieces)

    def _report(self, run: Run) -> None:
        line = run.line
        for text in run.units:
            for at, cause in self._rewriter.problems.get(text, ()):
                self._problems += 1
                if self._problems <= MAX_REPORTED:
                    self._warn(f"{self._source}:{line + at}: left alone: {cause}")
            line += text.count("\n")
