"""Cut corpora into blocks of whole sentences, without parsing more than the lines around each cut."""

from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import NamedTuple

from cgstream.commandline.console import MAX_REPORTED
from cgstream.formats.registry import FORMATS, Format
from cgstream.limits import HARD_LIMIT
from cgstream.sentences import ends_sentence
from cgstream.splitting import Splitter
from cgstream.tokens import Boundary, Problem
from harvest.read.sources import Source

# Characters, or some 150,000 words of CoNLL-U: seconds of work, beside which starting an analyser is cheap.
BLOCK_SIZE = 8 << 20
_LONG_UNIT = 1 << 10  # more characters than a line or a cohort has on average


class Passage(NamedTuple):
    """Whole sentences of the file `source`, from its line `line` on."""

    source: str
    format_name: str
    line: int
    text: str


class PassageCounts(NamedTuple):
    """What a passage of the file `source` held. `problems` are the first of its `malformed` lines."""

    source: str
    tokens: int
    malformed: int
    problems: list[Problem]


def add_up_files(passages: Iterable[PassageCounts]) -> dict[str, PassageCounts]:
    """Add up the passages of each file."""
    files: dict[str, PassageCounts] = {}
    for source, tokens, malformed, problems in passages:
        known = files.get(source, PassageCounts(source, 0, 0, []))
        first = (known.problems + problems)[:MAX_REPORTED]
        files[source] = PassageCounts(source, known.tokens + tokens, known.malformed + malformed, first)
    return files


def cut_passages(sources: Iterable[Source], size: int) -> Iterator[list[Passage]]:
    """Cut blocks of about `size` characters, in corpus order. Small files in one format share a block."""
    block: list[Passage] = []
    filled = 0
    for passage in chain.from_iterable(_passages(source, size) for source in sources):
        if block and FORMATS[passage.format_name] is not FORMATS[block[0].format_name]:
            yield block
            block, filled = [], 0
        block.append(passage)
        filled += len(passage.text)
        if 2 * filled >= size:
            yield block
            block, filled = [], 0
    if block:
        yield block


def _passages(source: Source, size: int) -> Iterator[Passage]:
    its_format = FORMATS[source.format_name]
    units, line = _units(source, its_format), 1
    held: list[str] = []
    filled = 0
    # Units are taken many at a time while the passage is far from full, which spares a loop over each.
    while taken := list(islice(units, 1 + (size - filled) // _LONG_UNIT)):
        held += taken
        filled += sum(map(len, taken))
        if filled >= size:
            rest, following = _up_to_next_sentence(units, its_format)
            text = "".join(held + rest)
            yield Passage(source.name, source.format_name, line, text)
            held, filled, line = following, 0, line + text.count("\n")
    if held:
        yield Passage(source.name, source.format_name, line, "".join(held))


def _units(source: Source, its_format: Format) -> Iterator[str]:
    """Iterate over the units of a file. Of text that CG-3 is told to ignore, only the line ends stay."""
    splitter = Splitter(its_format, source.name)
    runs = chain(chain.from_iterable(map(splitter.feed, source.text())), splitter.finish())
    return chain.from_iterable(
        ["\n" * unit.count("\n") for unit in run.units] if run.is_verbatim else run.units for run in runs
    )


def _up_to_next_sentence(units: Iterator[str], its_format: Format) -> tuple[list[str], list[str]]:
    """Read on to the first word of a sentence. Return the units before that sentence, and those of it.

    Comments belong to the sentence after them, so the cut is at the first boundary after the last word.
    """
    read: list[str] = []
    last, boundary, last_id, cut, words = None, Boundary.NONE, 0, 0, 0
    for text in units:
        unit = its_format.parse(text)
        read.append(text)
        if token := unit.token:
            if last and (words >= HARD_LIMIT or ends_sentence(last, boundary, last_id, token.id)):
                return read[:cut], read[cut:]
            last, boundary, last_id, words = token, Boundary.NONE, token.id or last_id, words + 1
        if token or (unit.boundary and not boundary):
            cut = len(read)
        boundary = max(boundary, unit.boundary)
    return read, []
