"""Relax a stream of cohorts as it arrives."""

from collections.abc import Iterable, Iterator
from itertools import chain

from cgstream.commandline.console import warn
from cgstream.errors import InputError
from cgstream.formats.registry import COHORTS, FORMATS, Format
from cgstream.piping import swap_line_ends
from cgstream.reading import read_pieces
from cgstream.splitting import FLUSH
from cgtune.grammar.syntax import Grammar
from cgtune.relaxation.corpus import reporting
from cgtune.relaxation.editing import with_best, with_weights
from cgtune.relaxation.labelling import Constraints, relax_weights
from cgtune.relaxation.lattice import WINDOW_START, Lattice
from cgtune.relaxation.windows import Window, batches
from enrich.rewrite.recognising import Head, judge_head

SOURCE = "stdin"


def relax_stream(
    chunks: Iterable[str],
    constraints: Constraints,
    grammar: Grammar | None,
    *,
    best: bool,
    format_name: str | None = None,
) -> Iterator[str]:
    """Yield the text with weights or, if `best`, with its best labels alone. `grammar` ends the windows."""
    head, chunks = _read_head(iter(chunks), format_name)
    stream_format = _format_of(head, format_name)
    if head.has_cr_line_ends:
        return map(
            swap_line_ends, _relaxed(map(swap_line_ends, chunks), stream_format, constraints, grammar, best)
        )
    return _relaxed(chunks, stream_format, constraints, grammar, best)


def _relaxed(
    chunks: Iterable[str],
    stream_format: Format,
    constraints: Constraints,
    grammar: Grammar | None,
    best: bool,
) -> Iterator[str]:
    edit = with_best if best else with_weights
    is_checked = not constraints.ngrams
    for batch in batches(reporting(read_pieces(chunks, stream_format, SOURCE), SOURCE), grammar):
        pieces = list(chain.from_iterable(batch))
        texts = [piece.text for piece in pieces]
        if places := [place for place, piece in enumerate(pieces) if piece.unit.token]:
            lattice = _lattice(batch)
            if not is_checked:
                _check_fit(lattice, constraints)
                is_checked = True
            weights = relax_weights(lattice, constraints).tolist()
            cohorts = (number for number, token in enumerate(lattice.cohorts) if token is not WINDOW_START)
            for place, cohort in zip(places, cohorts, strict=True):
                labels, start = lattice.choices[cohort], lattice.starts[cohort]
                texts[place] = edit(
                    pieces[place], labels, weights[start : start + len(labels)], stream_format
                )
        yield "".join(texts)


def _read_head(chunks: Iterator[str], format_name: str | None) -> tuple[Head, Iterator[str]]:
    """Read until the format and the line ends show. Return the verdict, and the stream from its start."""
    arrived, head = "", None
    while head is None:
        chunk = next(chunks, None)
        arrived += chunk or ""
        head = judge_head(arrived.lstrip("\0"), format_name, is_whole=chunk is None)
    return head, chain([arrived], chunks)


def _format_of(head: Head, named: str | None) -> Format:
    is_blank = not head.text.replace(FLUSH, "").strip("\ufeff\0 \t\r\n")
    name = named or head.format_name or (COHORTS.name if is_blank else "")
    if name not in FORMATS or not FORMATS[name].suits_grammars:
        found = f"the format {name} cannot be relaxed" if name else "no cohorts found"
        raise InputError(f"{found}. Give an analyser's output, in the format cohorts or apertium.", SOURCE)
    return FORMATS[name]


def _lattice(batch: Iterable[Window]) -> Lattice:
    windows = ([piece.unit.token for piece in window if piece.unit.token] for window in batch)
    return Lattice([tokens for tokens in windows if tokens])


def _check_fit(lattice: Lattice, constraints: Constraints) -> None:
    """Warn if the corpus knows few of the tags among which the input has to choose."""
    for ngrams in constraints.ngrams:
        cohorts = (set(map(ngrams.symbol, labels)) for labels in lattice.choices)
        open_symbols = [symbol for symbols in cohorts if len(symbols) > 1 for symbol in symbols]
        unknown = [symbol for symbol in open_symbols if not ngrams.counts[symbol,]]
        if 2 * len(unknown) > len(open_symbols):
            warn(
                f"{SOURCE}: most ambiguous tags, such as {unknown[0]!r}, are not counted in the corpus. "
                "Give --train-on a larger or less ambiguous text in the input's tagset."
            )
