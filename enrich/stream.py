"""Filter a stream as it arrives: find its format, cut it into units, and report what is malformed."""

from collections.abc import Callable, Iterable, Iterator

from cgstream.console import MAX_REPORTED
from cgstream.errors import InputError, check_choice
from cgstream.formats.registry import APERTIUM, COHORTS, FORMATS, VISL, Format, detect_format
from cgstream.limits import MAX_SIZE
from cgstream.reading import HEAD_SIZE
from cgstream.splitting import FLUSH, IGNORE, Run, Splitter
from enrich.rewriting import Rewriter

FILTERED_FORMATS = (COHORTS.name, APERTIUM.name, VISL.name)

_TELLING_SIZE = 80  # characters; fewer say too little about their format


def filter_stream(
    chunks: Iterable[str],
    new_rewriter: Callable[[Format], Rewriter],
    format_name: str | None,
    source: str,
    warn: Callable[[str], None],
) -> Iterator[str]:
    """The output, with all that a chunk completes yielded before the next chunk is asked for."""
    chunks = iter(chunks)
    line, held, has_words = 1, "", False
    if format_name:
        held = next(filter(None, chunks), "")
        if len(held) > _TELLING_SIZE and (found := detect_format(held[:HEAD_SIZE])) not in (
            None,
            format_name,
        ):
            warn(f"{source}: looks like {found}, but is read as {format_name}. Check --format.")
    while format_name is None:
        chunk = next(chunks, None)
        held += chunk or ""
        if format_name := detect_format(held[:HEAD_SIZE]) or detect_format(held):
            break
        passed = held if chunk is None else held[: _passable(held)]
        line, held = line + passed.count("\n"), held[len(passed) :]
        has_words = has_words or any(map(str.isalnum, passed.replace(FLUSH, "")))
        yield passed
        if chunk is None:
            if has_words:
                warn(
                    f"{source}: no cohorts found, so nothing is changed. Run an analyser before this filter."
                )
            return

    check_choice("format", format_name, FORMATS)
    if format_name not in FILTERED_FORMATS:
        cause = f"the {format_name} format has no place for tags. Give {' or '.join(FILTERED_FORMATS)} text."
        raise InputError(cause, source)
    splitter = Splitter(FORMATS[format_name], source, line)
    output = _Output(new_rewriter(FORMATS[format_name]), source, warn)
    yield output.of(splitter.feed(held))
    for text in chunks:
        yield output.of(splitter.feed(text))
    yield output.of(splitter.finish()) + output.close()


def _passable(text: str) -> int:
    """How much text of no known format need not wait: all up to a flush, or whole lines of a long one."""
    if len(text) > MAX_SIZE:
        return text.rfind("\n") + 1 or len(text)
    return max(
        text.rfind("\0") + 1, len(text) if text.endswith("\n") and FLUSH in text and IGNORE not in text else 0
    )


class _Output:
    def __init__(self, rewriter: Rewriter, source: str, warn: Callable[[str], None]) -> None:
        self._rewriter = rewriter
        self._source = source
        self._warn = warn
        self._problems = 0

    def of(self, runs: Iterable[Run]) -> str:
        pieces = []
        for run in runs:
            if run.is_verbatim:
                pieces += [self._rewriter.release(), *run.units]
            else:
                pieces.append(self._rewriter.rewrite(run.units))
                if self._rewriter.problems:
                    self._report(run)
        return "".join(pieces)

    def close(self) -> str:
        if self._problems > MAX_REPORTED:
            self._warn(f"{self._source}: {self._problems - MAX_REPORTED:,} more malformed lines left alone.")
        return self._rewriter.release()

    def _report(self, run: Run) -> None:
        line = run.line
        for text in run.units:
            for at, cause in self._rewriter.problems.get(text, ()):
                self._problems += 1
                if self._problems <= MAX_REPORTED:
                    self._warn(f"{self._source}:{line + at}: left alone: {cause}")
            line += text.count("\n")
