"""Relax a stream of cohorts as it arrives."""

from collections.abc import Iterable, Iterator
from itertools import chain

from cgstream.commandline.console import warn
from cgstream.errors import InputError
from cgstream.formats.registry import APERTIUM, COHORTS, FORMATS, Format, sniff
from cgstream.limits import MAX_SIZE
from cgstream.reading import read_pieces
from cgtune.grammar.syntax import Grammar
from cgtune.relaxation.corpus import reporting
from cgtune.relaxation.editing import with_best, with_weights
from cgtune.relaxation.labelling import Model, relax_weights
from cgtune.relaxation.lattice import WINDOW_START, Lattice
from cgtune.relaxation.windows import Window, batches

SOURCE = "stdin"


def relax_stream(
    chunks: Iterable[str],
    model: Model,
    grammar: Grammar | None,
    *,
    best: bool,
    format_name: str | None = None,
) -> Iterator[str]:
    """The text with weights or, if `best`, with its best labels alone. `grammar` delimits the windows."""
    stream_format, chunks = _with_format(iter(chunks), format_name)
    edit = with_best if best else with_weights
    is_checked = not model.ngrams
    for batch in batches(reporting(read_pieces(chunks, stream_format, SOURCE), SOURCE), grammar):
        pieces = list(chain.from_iterable(batch))
        texts = [piece.text for piece in pieces]
        if places := [place for place, piece in enumerate(pieces) if piece.unit.token]:
            lattice = _lattice(batch)
            if not is_checked:
                _check_fit(lattice, model)
                is_checked = True
            weights = relax_weights(lattice, model).tolist()
            cohorts = (number for number, token in enumerate(lattice.cohorts) if token is not WINDOW_START)
            for place, cohort in zip(places, cohorts, strict=True):
                labels, start = lattice.choices[cohort], lattice.starts[cohort]
                texts[place] = edit(
                    pieces[place], labels, weights[start : start + len(labels)], stream_format
                )
        yield "".join(texts)


def _with_format(chunks: Iterator[str], format_name: str | None) -> tuple[Format, Iterator[str]]:
    """The format of a stream, and the stream with what had to be read to find it."""
    head = ""
    while not format_name and len(head) < MAX_SIZE and (chunk := next(chunks, None)) is not None:
        head += chunk
        format_name = sniff(head)
    if not format_name and not head.strip("\ufeff\0 \t\r\n"):
        format_name = COHORTS.name
    if format_name not in (COHORTS.name, APERTIUM.name):
        found = f"the format {format_name} cannot be relaxed" if format_name else "no cohorts found"
        raise InputError(f"{found}. Give an analyser's output, in the format cohorts or apertium.", SOURCE)
    return FORMATS[format_name], chain([head], chunks)


def _lattice(batch: Iterable[Window]) -> Lattice:
    windows = ([piece.unit.token for piece in window if piece.unit.token] for window in batch)
    return Lattice([tokens for tokens in windows if tokens])


def _check_fit(lattice: Lattice, model: Model) -> None:
    """Warn if the corpus knows few of the tags among which the input has to choose."""
    for ngrams in model.ngrams:
        cohorts = (set(map(ngrams.symbol, labels)) for labels in lattice.choices)
        open_symbols = [symbol for symbols in cohorts if len(symbols) > 1 for symbol in symbols]
        unknown = [symbol for symbol in open_symbols if not ngrams.counts[symbol,]]
        if 2 * len(unknown) > len(open_symbols):
            warn(
                f"{SOURCE}: most ambiguous tags, such as {unknown[0]!r}, are not counted in the corpus. "
                "Give --train-on a larger or less ambiguous text in the input's tagset."
            )
