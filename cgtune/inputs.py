"""Read the files that a command names."""

from pathlib import Path

from cgstream.console import warn_of_problems
from cgstream.reading import read_document
from cgstream.tagset_files import load_tagset
from cgtune.corpus import Sentence, pair_with_gold


def read_corpus(ambiguous: Path, gold: Path, tagset: str | None, encoding: str | None) -> list[Sentence]:
    """An analyser's output with its gold standard, each in any format. Malformed lines draw a warning."""
    offered, right = (read_document(path, encoding=encoding) for path in (ambiguous, gold))
    for document in (offered, right):
        warn_of_problems(document.name, document.problems)
    return pair_with_gold(offered, right, load_tagset(tagset) if tagset else None)
