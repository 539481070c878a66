"""An annotated file that is read as a stream of cohorts, as often as needed."""

import gc
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache, cached_property, lru_cache, partial
from itertools import chain, count, islice, zip_longest
from pathlib import Path

from cgeval.alignment import spelling
from cgeval.streaming.passages import Cohort, Passage, meta_lines
from cgeval.streaming.spool import Spool
from cgstream.commandline.console import MAX_REPORTED, warn_of_problems
from cgstream.decoding import is_pipe
from cgstream.formats.registry import COHORTS, FORMATS, Format, sniff
from cgstream.reading import check_readable, open_annotated
from cgstream.splitting import Splitter
from cgstream.tokens import Problem, Token, Unit

TAGSET_SAMPLE = 2000  # tokens
CACHE_SIZE = 1 << 14  # cohorts

_NO_TOKEN = Token("", ())


class AnnotatedFile:
    """A gold standard, a run or an analyser's output. Each call of `read_text` starts it anew."""

    def __init__(self, name: str, format_name: str, read_text: Callable[[], Iterable[str]]) -> None:
        self.name = name
        self.format = FORMATS[format_name]
        self._format_name = format_name
        self._read_text = read_text
        self._is_checked = False

    @classmethod
    def open(
        cls,
        path: Path,
        format_name: str | None = None,
        encoding: str | None = None,
        columns: Sequence[str] = (),
    ) -> "AnnotatedFile":
        """Open a file, or stdin for `-`. What comes from a pipe is kept in a temporary file."""
        text = open_annotated(path, format_name, encoding, columns)
        if is_pipe(path):
            return cls(text.name, text.format_name, partial(_replay, text.chunks, Spool[str]()))
        return cls(
            text.name, text.format_name, lambda: open_annotated(path, format_name, encoding, columns).chunks
        )

    @classmethod
    def from_text(cls, text: str, name: str = "text") -> "AnnotatedFile":
        """Wrap a string of cohorts, VISL lines, Apertium units or CoNLL-U."""
        return cls(name, sniff(text) or COHORTS.name, lambda: [text])

    def with_text(self, text: str) -> "AnnotatedFile":
        """Return a file of the same name and format that holds an edited text."""
        return AnnotatedFile(self.name, self.format.name, lambda: [text])

    @cached_property
    def sample(self) -> list[Token]:
        """The first tokens, which are enough to tell the tagset."""
        return list(islice(self.tokens(), TAGSET_SAMPLE))

    def pieces(self) -> Iterator[Cohort]:
        """Parse each unit of the format. One that holds no token has no spelling."""
        splitter, parse = Splitter(self.format, self.name), cached_parser(self.format)
        runs = chain(chain.from_iterable(map(splitter.feed, self._read_text())), splitter.finish())
        return chain.from_iterable(
            map(_verbatim if run.is_verbatim else parse, filter(None, run.units)) for run in runs
        )

    def tokens(self) -> Iterator[Token]:
        return (piece.token for piece in self.pieces() if piece.spelling)

    def is_copy_of(self, other: "AnnotatedFile") -> bool:
        pairs = zip_longest(self.pieces(), other.pieces())
        return all(ours and theirs and ours.text == theirs.text for ours, theirs in pairs)

    def has_meta_lines(self) -> bool:
        texts = (piece.text.partition("\n")[2] if piece.spelling else piece.text for piece in self.pieces())
        return any(map(meta_lines, texts))

    def start(self) -> tuple[Passage, Iterator[Cohort]]:
        """Return an empty passage at the start of the file, and the cohorts to fill it with."""
        cohorts = self._cohorts()
        preamble = next(cohorts)
        return Passage([], 1 + preamble.line_count, preamble.text), cohorts

    def _cohorts(self) -> Iterator[Cohort]:
        """Yield the text before the first token, and then each token with the text after it."""
        last = _verbatim("")
        between: list[Cohort] = []
        for piece in self.pieces() if self._is_checked else self._checked_pieces():
            if piece.spelling:
                yield _extended(last, between) if between else last
                last, between = piece, []
            else:
                between.append(piece)
        yield _extended(last, between)

    def _checked_pieces(self) -> Iterator[Cohort]:
        """Yield the pieces. After the last, warn of malformed lines, and refuse a file with too many."""
        problems: list[Problem] = []
        line, tokens, malformed = 1, 0, 0
        for piece in self.pieces():
            for offset, cause in piece.unit.problems:
                malformed += 1
                if malformed <= MAX_REPORTED:
                    problems.append(Problem(line + offset, cause))
            line += piece.line_count
            tokens += bool(piece.spelling)
            yield piece
        check_readable(self.name, self._format_name, tokens, malformed, problems)
        warn_of_problems(self.name, problems, malformed)
        self._is_checked = True


@contextmanager
def collecting_garbage_rarely() -> Iterator[None]:
    """Spare a command the search for reference cycles among cached cohorts, a quarter of its time."""
    thresholds = gc.get_threshold()
    gc.set_threshold(500_000)
    try:
        yield
    finally:
        gc.set_threshold(*thresholds)


def _replay(chunks: Iterator[str], seen: Spool[str]) -> Iterator[str]:
    """Read a pipe from its start, wherever other readers have got to."""
    for number in count():
        if number == len(seen):
            if (chunk := next(chunks, None)) is None:
                return
            seen.append(chunk)
        yield seen[number]


@cache
def cached_parser(stream_format: Format) -> Callable[[str], Cohort]:
    """Make one parser for all files of a format, since gold and test have most cohorts in common."""

    @lru_cache(maxsize=CACHE_SIZE)
    def parse(text: str) -> Cohort:
        unit = stream_format.parse(text)
        if unit.token is None:
            return Cohort(text, unit, _NO_TOKEN, "", text.count("\n"))
        return Cohort(text, unit, unit.token, spelling(unit.token.form), text.count("\n"))

    return parse


def _verbatim(text: str) -> Cohort:
    return Cohort(text, Unit(None), _NO_TOKEN, "", text.count("\n"))


def _extended(cohort: Cohort, after: Sequence[Cohort]) -> Cohort:
    text = "".join(piece.text for piece in (cohort, *after))
    unit = cohort.unit._replace(boundary=max(piece.unit.boundary for piece in (cohort, *after)))
    return Cohort(text, unit, cohort.token, cohort.spelling, text.count("\n"))
