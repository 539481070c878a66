"""Cut a stream into windows where a grammar would, and gather them into batches."""

from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache

from cgstream.errors import InputError
from cgstream.limits import HARD_LIMIT, SOFT_LIMIT
from cgstream.reading import Piece
from cgstream.sentences import ends_sentence
from cgstream.splitting import FLUSH, as_command
from cgstream.tokens import Boundary, Token
from cgtune.grammar.syntax import DELIMITER_SETS, Grammar, SetName
from cgtune.relaxation.lattice import Lattice, labels_of
from cgtune.relaxation.sets import InexpressibleError, SetCompiler, TagIndex

_BATCH_LABELS = 20_000

Window = list[Piece]


def batches(pieces: Iterable[Piece], grammar: Grammar | None) -> Iterator[list[Window]]:
    """Cut a stream into windows, and yield them in batches of bounded size. A flush ends a batch."""
    batch: list[Window] = []
    size = 0
    for window in _windows(pieces, grammar):
        batch.append(window)
        size += sum(len(labels_of(piece.unit.token)) if piece.unit.token else 1 for piece in window)
        if size >= _BATCH_LABELS or _is_flush(window[-1]):
            yield batch
            batch, size = [], 0
    if batch:
        yield batch


def _windows(pieces: Iterable[Piece], grammar: Grammar | None) -> Iterator[Window]:
    is_delimiter, is_soft = (_delimiter_test(grammar, name) for name in ("DELIMITERS", "SOFT-DELIMITERS"))
    window: Window = []
    cohorts = 0
    for piece in pieces:
        window.append(piece)
        token, ends = piece.unit.token, _is_flush(piece)
        if token:
            cohorts, token = cohorts + 1, Token(token.form, token.readings)
            ends = is_delimiter(token) if is_delimiter else ends_sentence(token, piece.unit.boundary, 0, 0)
            ends = ends or bool(cohorts >= SOFT_LIMIT and is_soft and is_soft(token))
        if ends or cohorts in (0, HARD_LIMIT) or (not is_delimiter and piece.unit.boundary > Boundary.NONE):
            yield window
            window, cohorts = [], 0
    if window:
        yield window


def _is_flush(piece: Piece) -> bool:
    return as_command(piece.text) in (FLUSH, "\0")


def _delimiter_test(grammar: Grammar | None, keyword: str) -> Callable[[Token], bool] | None:
    if grammar is None or DELIMITER_SETS[keyword] not in grammar.sets:
        return None
    try:
        delimiters = SetCompiler(grammar.sets).compile(SetName(DELIMITER_SETS[keyword]))
    except InexpressibleError as error:
        raise InputError(f"{keyword} uses {error}. List plain tags there.", grammar.name) from error
    # Label 0 is the window's start.
    return lru_cache(maxsize=1 << 14)(lambda token: any(delimiters(TagIndex(Lattice([[token]])))))
