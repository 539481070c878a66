"""Learn n-grams from an annotated file, sentence by sentence."""

from collections.abc import Iterable, Iterator
from itertools import chain, islice
from pathlib import Path

from cgeval.gold import TAGSET_SAMPLE
from cgstream.commandline.console import MAX_REPORTED, warn, warn_of_problems
from cgstream.errors import InputError
from cgstream.limits import HARD_LIMIT
from cgstream.reading import Piece, open_annotated, read_pieces
from cgstream.sentences import sentences
from cgstream.tagsets.loading import choose_tagset
from cgstream.tokens import Problem
from cgtune.relaxation.ngrams import Ngrams, learn_ngrams


def read_ngrams(path: Path, tagset: str | None = None, encoding: str | None = None) -> tuple[Ngrams, Ngrams]:
    """The n-grams of a model, or of a corpus in any format, which may be partly ambiguous."""
    if path.is_dir():
        from cgtune.relaxation.stored import stored_ngrams  # only a model needs DuckDB

        if tagset:
            raise InputError("a model brings its own tagset. Leave out --tagset.", path)
        return stored_ngrams(path)
    text = open_annotated(path, encoding=encoding)
    units = (piece.unit for piece in reporting(read_pieces(text.chunks, text.format, text.name), text.name))
    head = list(islice(units, TAGSET_SAMPLE))
    chosen = choose_tagset(tagset, [unit.token for unit in head if unit.token], warn)
    tags, functions = learn_ngrams(sentences(chain(head, units), HARD_LIMIT), chosen)
    if all(len(ngram) == 1 for ngram in tags.counts):
        raise InputError("no two unambiguous words in a row. Run a grammar over the corpus first.", text.name)
    return tags, functions


def reporting(pieces: Iterable[Piece], source: str) -> Iterator[Piece]:
    """The same pieces, and after the last a warning of their malformed lines."""
    first: list[Problem] = []
    total = 0
    for piece in pieces:
        first += piece.unit.problems[: MAX_REPORTED - len(first)]
        total += len(piece.unit.problems)
        yield piece
    warn_of_problems(source, first, total)
