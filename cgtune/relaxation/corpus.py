"""Learn n-grams from an annotated file, sentence by sentence."""

from collections.abc import Iterable, Iterator
from pathlib import Path

from cgeval.streaming.files import AnnotatedFile
from cgstream.commandline.console import MAX_REPORTED, warn, warn_of_problems
from cgstream.errors import InputError
from cgstream.limits import HARD_LIMIT
from cgstream.reading import Piece
from cgstream.sentences import sentences
from cgstream.tagsets.loading import choose_tagset
from cgstream.tokens import Problem
from cgtune.relaxation.ngrams import Ngrams, learn_ngrams


def read_ngrams(path: Path, tagset: str | None = None, encoding: str | None = None) -> tuple[Ngrams, Ngrams]:
    """Load the n-grams of a model, or count those of a corpus, which may be partly ambiguous."""
    if path.is_dir():
        from cgtune.relaxation.stored import stored_ngrams  # only a model needs DuckDB

        if tagset:
            raise InputError("a model brings its own tagset. Leave out --tagset.", path)
        return stored_ngrams(path)
    corpus = AnnotatedFile.open(path, encoding=encoding)
    _, cohorts = corpus.start()
    units = (cohort.unit for cohort in cohorts)
    tags, functions = learn_ngrams(sentences(units, HARD_LIMIT), choose_tagset(tagset, corpus.sample, warn))
    if all(len(ngram) == 1 for ngram in tags.counts):
        cause = "no two unambiguous words in a row. Run a grammar over the corpus first."
        raise InputError(cause, corpus.name)
    return tags, functions


def reporting(pieces: Iterable[Piece], source: str) -> Iterator[Piece]:
    """Pass the pieces on, and warn of their malformed lines after the last."""
    first: list[Problem] = []
    total = 0
    for piece in pieces:
        first += piece.unit.problems[: MAX_REPORTED - len(first)]
        total += len(piece.unit.problems)
        yield piece
    warn_of_problems(source, first, total)
