"""Find the sentences that repeat an earlier one, word for word.

Workers hash the sentences that start in their blocks. One `RepeatFinder` sees those hashes in corpus order,
so which sentence is the first of its kind does not depend on the blocks.
"""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cgstream.columnar.arrays import Ints, Mask, starts_of_runs
from cgstream.columnar.scanning import unpack
from cgstream.limits import MAX_SIZE
from harvest.model.settings import Counting
from harvest.read.blocks import Block, SegmentError, read_window
from harvest.read.tokens import Tokens, read_tokens
from harvest.read.words import Words

Hashes = NDArray[np.void]  # a row for each sentence

_COLUMNS = np.dtype([("hash", np.int64), ("tokens", np.int32)])
_TOO_LONG = 0  # the hash of a sentence that a block may not see whole, which repeats nothing
_FILE = "sentences.bin"
_SAMPLE = 1_000_000  # sentences; enough to tell whether --dedupe is worth suggesting


class Repeats(NamedTuple):
    """How many sentences repeated an earlier one, their tokens, and those as a share of all tokens seen."""

    sentences: int = 0
    tokens: int = 0
    share: float = 0.0


class RepeatFinder:
    """Remembers the sentences of one harvest, at eight bytes for each distinct one."""

    def __init__(self) -> None:
        self._seen = np.array([_TOO_LONG], np.int64)  # sorted
        self._sentences = self._tokens = self._all_tokens = 0

    @property
    def repeats(self) -> Repeats:
        return Repeats(self._sentences, self._tokens, self._tokens / max(1, self._all_tokens))

    def mark(
        self,
        blocks: Iterable[Block],
        counting: Counting,
        run: Callable[..., Iterator[tuple[Hashes, list[int]]]],
    ) -> Iterator[Block]:
        """Mark the repeats in each block, so that they are not counted.

        Args:
            blocks: The blocks, in corpus order.
            counting: How they are read.
            run: The executor's `map`.
        """
        waiting: deque[Block] = deque()  # itertools.tee would hold on to dozens of blocks

        def submitted() -> Iterator[Block]:
            for block in blocks:
                waiting.append(block)
                yield block

        is_last_repeat = np.zeros(1, bool)
        for hashes, sizes in run(partial(_hash_block, counting=counting), submitted()):
            block = waiting.popleft()
            flags, start, segments = np.append(is_last_repeat, self._add(hashes)), 0, []
            for segment, size in zip(block.segments, sizes, strict=True):
                segments.append(segment._replace(repeats=flags[start : start + size + 1].tobytes()))
                start += size
            is_last_repeat = flags[-1:]
            yield block._replace(segments=segments)

    def survey(self, folders: Iterable[Path]) -> None:
        """Count the repeats in the first blocks of a corpus that was counted whole."""
        for path in (folder / _FILE for folder in folders):
            if len(self._seen) < _SAMPLE and path.is_file():
                self._add(np.fromfile(path, _COLUMNS))

    def _add(self, sentences: Hashes) -> Mask:
        """Remember some sentences, and tell which of them were seen before."""
        order = np.argsort(sentences["hash"], kind="stable")
        ordered = sentences["hash"][order]
        places = np.searchsorted(self._seen, ordered)
        is_new = starts_of_runs(ordered) & (self._seen.take(places, mode="clip") != ordered)
        self._seen = np.insert(self._seen, places[is_new], ordered[is_new])
        is_repeat = np.zeros(len(sentences), bool)
        is_repeat[order] = ~is_new & (ordered != _TOO_LONG)
        self._sentences += int(is_repeat.sum())
        self._tokens += int(sentences["tokens"][is_repeat].sum())
        self._all_tokens += int(sentences["tokens"].sum())
        return is_repeat


def save_hashes(folder: Path, words: Words, tokens: Tokens) -> None:
    """Keep the hashes of a block's sentences in its folder, for `RepeatFinder.survey`."""
    (folder / _FILE).write_bytes(_hash_sentences(words, tokens).tobytes())


def _hash_block(block: Block, counting: Counting) -> tuple[Hashes, list[int]]:
    """Hash the sentences that start in a block, and count those of each segment."""
    try:
        windows = [read_window(segment, block.format_name) for segment in block.segments]
        words, tokens, tallies = read_tokens(windows, block.format_name, counting, None)
    except SegmentError:  # counting meets the fault again, and then its line in the file is known
        return np.zeros(0, _COLUMNS), [0] * len(block.segments)
    return _hash_sentences(words, tokens), [tally.counts["sentences"] for tally in tallies]


def _hash_sentences(words: Words, tokens: Tokens) -> Hashes:
    """Return the hash and the token count of each sentence that starts in this block."""
    bounds = np.append(np.flatnonzero(tokens.is_first), len(tokens.word))
    firsts, ends = bounds[:-1], bounds[1:]
    form_hashes = _hash_runs(*unpack(words.written.names)).take(words.written.ids)
    hashes = _hash_runs(form_hashes.take(tokens.word), bounds).view(np.int64)
    is_whole = tokens.offset[ends - 1] - tokens.offset[firsts] <= MAX_SIZE
    sentences = np.empty(len(firsts), _COLUMNS)
    sentences["hash"], sentences["tokens"] = np.where(is_whole, hashes, _TOO_LONG), ends - firsts
    return sentences.compress(tokens.is_owned[firsts])


def _hash_runs(values: NDArray[Any], bounds: Ints) -> NDArray[np.uint64]:
    """Hash the values from each bound to the next: weigh each by its place there, add them up, and scramble.

    This takes half the time of joining the words and calling a hash function for each sentence.
    """
    lengths = np.diff(bounds)
    weights = _scramble(np.arange(1, lengths.max(initial=0) + 1, dtype=np.uint64)) | np.uint64(1)
    places = np.arange(bounds[-1], dtype=np.int32) - np.repeat(bounds[:-1].astype(np.int32), lengths)
    sums = np.zeros(len(places) + 1, np.uint64)
    np.cumsum(weights.take(places) * values[: len(places)], out=sums[1:])
    return _scramble(np.diff(sums.take(bounds)) + lengths.astype(np.uint64))


def _scramble(values: NDArray[np.uint64]) -> NDArray[np.uint64]:
    """Spread each bit of a number over all the others, as the last step of SplitMix64 does."""
    for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB), (31, 1)):
        values = (values ^ (values >> np.uint64(shift))) * np.uint64(factor)
    return values
