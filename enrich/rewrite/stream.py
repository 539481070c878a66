"""Filter a stream as it arrives: find its format, cut it into units, and report what is malformed."""

from collections.abc import Callable, Iterable, Iterator

from cgstream.commandline.console import MAX_REPORTED
from cgstream.errors import InputError, check_choice
from cgstream.formats import hfst
from cgstream.formats.registry import FORMATS, HEAD_SIZE, Format, opening_format
from cgstream.piping import swap_line_ends
from cgstream.splitting import FLUSH, Run, Splitter
from enrich.rewrite.recognising import Head, judge_head
from enrich.rewrite.rewriting import Rewriter, Rewritten
from enrich.tags.syntax.by_format import FILTERED_FORMATS

NewRewriter = Callable[[Format], Rewriter]

_TELLING_SIZE = 80  # characters; fewer say too little about their format


def filter_stream(
    chunks: Iterable[str],
    new_rewriter: NewRewriter,
    format_name: str | None,
    source: str,
    warn: Callable[[str], None],
) -> Iterator[str]:
    """Yield the output. All that a chunk completes comes before the next chunk is asked for."""
    stream = Filter(new_rewriter, format_name, source, warn)
    yield from map(stream.feed, chunks)
    yield stream.finish()


class Filter:
    """Takes a stream piece by piece, and gives the output that each piece completes.

    Args:
        new_rewriter: Makes the rewriter, once the format is known.
        format_name: The format, or None to detect it.
        source: What messages call the stream.
        warn: Takes each warning.
        refusal: If given, a stream that is plainly not in the named format is an error with this message.
    """

    def __init__(
        self,
        new_rewriter: NewRewriter,
        format_name: str | None,
        source: str,
        warn: Callable[[str], None],
        refusal: str | None = None,
    ) -> None:
        self.source = source
        self.format: Format | None = None
        self.piece_size = Rewriter.piece_size  # the number of bytes to feed at a time, if so many are at hand
        self._new_rewriter, self._format_name = new_rewriter, format_name
        self._warn, self._refusal = warn, refusal
        self._units: _Units | None = None  # until the format is known, text is held or passed as it is
        self._line, self._held, self._first_words = 1, "", ""
        self._has_cr_line_ends = False

    def feed(self, text: str) -> str:
        if not self._units:
            self._held += text
            return self._recognise(is_whole=False)
        return self._swapped(self._units.feed(self._swapped(text)))

    def feed_run(self, run: memoryview) -> Rewritten | None:
        """Take whole units in UTF-8, to go before the unit that is held. Without output, none are taken.

        Of that unit only the opening has come. The run ends with another such opening, which it stands for.
        """
        return self._units.feed_run(run) if self._units and not self._has_cr_line_ends else None

    def finish(self) -> str:
        output = "" if self._units else self._recognise(is_whole=True)
        if self._units:
            return output + self._swapped(self._units.finish())
        if self._first_words:
            remedy = (
                hfst.REMEDY if hfst.is_lookup(self._first_words) else "run an analyser before this filter."
            )
            self._warn(
                f"{self.source}: no cohorts found, so nothing is changed. {remedy[0].upper()}{remedy[1:]}"
            )
        return output

    def _recognise(self, *, is_whole: bool) -> str:
        """Start on the units if the format can be told. Text that shows none is passed as it is."""
        passed: list[str] = []
        while head := judge_head(self._held, self._format_name, is_whole=is_whole):
            if format_name := self._format_name or head.format_name:
                self._start(format_name, head)
                held, self._held = self._held, ""
                return "".join([*passed, self.feed(held)])
            if not head.text:
                break
            passed.append(head.text)
            self._held = self._held[len(head.text) :]
            self._line += head.text.count("\n")
            if not self._first_words and any(map(str.isalnum, head.text.replace(FLUSH, ""))):
                self._first_words = head.text
        return "".join(passed)

    def _start(self, format_name: str, head: Head) -> None:
        check_choice("format", format_name, FORMATS)
        if format_name not in FILTERED_FORMATS:
            remedy = f"Give {' or '.join(FILTERED_FORMATS)} text."
            raise InputError(f"the {format_name} format has no place for tags. {remedy}", self.source)
        if self._refusal:
            if opening_format(head.text) not in (None, format_name):
                raise InputError(self._refusal, self.source)
        elif len(head.text) > _TELLING_SIZE and head.format_name not in (None, format_name):
            cause = f"looks like {head.format_name}, but is read as {format_name}"
            self._warn(f"{self.source}: {cause}. Check --format.")
        self.format = FORMATS[format_name]
        self.format.check_head(head.text[:HEAD_SIZE], self.source)
        rewriter = self._new_rewriter(self.format)
        self.piece_size, self._has_cr_line_ends = rewriter.piece_size, head.has_cr_line_ends
        self._units = _Units(rewriter, self.source, self._line, self._warn)

    def _swapped(self, text: str) -> str:
        return swap_line_ends(text) if self._has_cr_line_ends else text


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
        return output + self._rewriter.finish()

    def _rewrite(self, runs: Iterable[Run]) -> str:
        pieces = []
        for run in runs:
            if run.is_verbatim:
                pieces += [self._rewriter.flush(), *run.units]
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
