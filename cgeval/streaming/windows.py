"""Cut several annotations of one text at the same places, so that each part can be aligned alone."""

from collections.abc import Iterator, Sequence
from itertools import islice

from cgeval.alignment import partners
from cgeval.streaming.files import AnnotatedFile
from cgeval.streaming.passages import Passage

WINDOW = 8000  # tokens of each file


def parallel_passages(files: Sequence[AnnotatedFile], *, meta: bool = False) -> Iterator[list[Passage]]:
    """Yield a passage of each file at a time, all of the same stretch of text.

    Where the files have too little in common, as after a lost chapter, the window doubles until they do.

    Args:
        files: The gold standard, and then the others.
        meta: Let sentence ids and other markup guide the alignment.
    """
    windows, streams = zip(*(file.start() for file in files), strict=True)
    size = WINDOW
    while True:
        for window, stream in zip(windows, streams, strict=True):
            window.cohorts += islice(stream, max(0, size - len(window.cohorts)))
        if all(len(window.cohorts) < size for window in windows):
            yield list(windows)
            return
        if cuts := _common_cut(windows, size, meta):
            heads, windows = zip(*map(Passage.split, windows, cuts), strict=True)
            yield list(heads)
        size = WINDOW if cuts else 2 * size


def _common_cut(windows: Sequence[Passage], size: int, meta: bool) -> list[int] | None:
    """Find the index in each window of a sentence's start, between two tokens that all the windows have.

    Words can match by chance, above all near a window's end. So half of the window has to match, and the
    cut lies in the first half of the matches.
    """
    gold, *others = windows
    columns = [partners(gold.align(other, meta=meta)) for other in others]
    shared = [row for row in zip(range(len(gold.cohorts)), *columns, strict=True) if None not in row]
    if 2 * len(shared) < size:
        return None
    for at in range(len(shared) // 2, 0, -1):
        before, cuts = shared[at - 1], list(shared[at])
        is_unbroken = cuts == [index + 1 for index in before]
        if is_unbroken and gold.starts_sentence(cuts[0]) and all(map(_keeps_trees_whole, others, cuts[1:])):
            return cuts
    return None


def _keeps_trees_whole(passage: Passage, index: int) -> bool:
    is_numbered = any(cohort.token.id for cohort in passage.cohorts[index - 1 : index + 1])
    return not is_numbered or passage.starts_sentence(index)
