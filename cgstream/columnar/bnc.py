"""Convert the BNC as `cgstream.formats.bnc.to_conllu` does, but as arrays.

This extends that converter, and is 4 times as fast on 200,000 words and 13 times on two million. With the
plain one alone, converting would take most of a harvest's time.

Nearly all of a document is plain words. They are converted once for each distinct one, and the XML parser
gets the rest, with an instruction in place of each run of them:

    <s n="1"><w c5="AT0" hw="a" pos="ART">A </w><w c5="NN1" hw="cat" pos="SUBST">cat</w></s>
    <s n="1"><?words 0?></s>
"""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import lru_cache
from secrets import token_hex

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from cgstream.columnar.arrays import Ints, Labels, Mask, encode, labels_of, renumber, to_mask
from cgstream.columnar.scanning import (
    PADDING,
    Bytes,
    every,
    find,
    find_next,
    gathered,
    has,
    has_any,
    pieces,
    unpack,
)
from cgstream.errors import InputError
from cgstream.formats import bnc

# Text that XML allows and that no step changes: no markup, entity, control character or space of any kind.
_PLAIN = r'[^\x00-\x20"&<>\]\x{85}\pZ\x{fffe}\x{ffff}]+'
_ATTRIBUTES = rf'(?: (?:c5|pos)="{_PLAIN}")*'
_WORD = rf'^<[wc]{_ATTRIBUTES}(?: hw="{_PLAIN}"{_ATTRIBUTES})?>{_PLAIN} ?</[wc]>[ \t]*(?:\r?\n[ \t]*)?$'
# Work is done once for each distinct word of a piece, so a larger one is faster until it outgrows the cache.
_PIECE_SIZE = 8 << 20
_MAX_WORD = 1 << 10  # bytes
_TARGET = f"words-{token_hex(4)}"  # so that no document has it already


def convert_bnc(chunks: Iterable[bytes], source: str, size: int = _PIECE_SIZE) -> Iterator[memoryview]:
    """Convert a document in UTF-8, about `size` bytes at a time."""
    document = _Skeleton(source)
    for piece in gathered(chunks, b"<", 0, size):
        yield document.convert(piece)
    yield memoryview("".join(document.feed(b"", is_final=True)).encode())


class _Skeleton(bnc.Document):
    """Reads what is left of a document without its plain words."""

    def __init__(self, source: str) -> None:
        super().__init__(source)
        self._runs = _Runs()
        self._spans: list[list[int]] = []
        self._words = labels_of([])
        self._has_cdata = False  # in which a word is no word, and an instruction no instruction
        self._parser.ProcessingInstructionHandler = self._instruction
        if hasattr(self._parser, "SetReparseDeferralEnabled"):  # a run must be met while its piece is here
            self._parser.SetReparseDeferralEnabled(False)

    def convert(self, piece: bytes) -> memoryview:
        data = np.frombuffer(piece + bytes(PADDING), np.uint8)
        tags = find(data, "<")
        self._has_cdata = self._has_cdata or bool(has(data, tags, "<![").any())
        # An element is cut before each tag but the end of a word, so `<w …>cat </w>` is one text.
        is_word_end = has(data, tags + 3, ">") & has(data, tags + 1, "/") & has_any(data, tags + 2, "wc")
        bounds = np.concatenate(([0], tags[~is_word_end & (tags > 0)], [len(piece)]))
        texts = encode(pieces(data, bounds))
        words, is_plain = _plain_words(texts.names)
        is_word = is_plain.take(texts.ids) & (not self._has_cdata)
        is_word[-1] = False  # a space may follow in the next piece

        self._words = Labels(texts.ids, words)
        edges = np.flatnonzero(np.diff(is_word, prepend=False, append=False))
        self._spans, self._runs = edges.reshape(-1, 2).tolist(), _Runs()
        cuts = np.concatenate(([0], bounds[edges], [len(piece)]))
        breaks = np.diff(np.searchsorted(find(data, "\n"), cuts))[1::2].tolist()
        *kept, last = every(pieces(data, cuts), 0, 2).to_pylist()
        form = b"%%b<?%b %%d%%b?>" % _TARGET.encode()
        parts = [
            form % (text, run, b"\n" * lines)
            for run, (text, lines) in enumerate(zip(kept, breaks, strict=True))
        ]
        rest = "".join(self.feed(b"".join((*parts, last))))
        self._runs.add(rest)
        return self._runs.conllu(self._words)

    def _instruction(self, target: str, run: str) -> None:
        self._settle()
        if target == _TARGET and not self._depth:  # where an instruction may stand, but no word
            raise self._error(bnc.not_well_formed("a word outside the document element"))
        if target == _TARGET and not self._header_depth:
            self._add_run(*self._spans[int(run)])

    def _add_run(self, start: int, end: int) -> None:
        self._word = None
        if self._multiword_tag:
            for word in self._words.ids[start:end].tolist():
                self._add_word(self._words.names[word].as_py().decode())
        else:
            self._runs.add("".join(self.lines), start, end - start, self._number + 1)
            self.lines.clear()
            self._number += end - start


class _Runs:
    """The output for a piece: stretches of ready text, and after each a run of plain words."""

    def __init__(self) -> None:
        self._texts: list[str] = []
        self._runs: list[int] = []

    def add(self, text: str, row: int = 0, count: int = 0, first: int = 0) -> None:
        """Add a text, and after it the `count` words from `row` on, numbered from `first`."""
        self._texts.append(text)
        self._runs += (row, count, first)

    def conllu(self, words: Labels) -> memoryview:
        """Join the texts and the words, of which each is its number and then its row of `words`."""
        starts, counts, firsts = np.array(self._runs, np.int64).reshape(-1, 3).T
        before = np.cumsum(counts) - counts
        run = np.repeat(np.arange(len(counts)), counts)
        place = np.arange(len(run)) - before.take(run)
        numbers = firsts.take(run) + place
        number_ids, distinct = renumber(numbers, int(numbers.max(initial=0)) + 1)
        id_cells = pc.binary_join_element_wise(pa.array(distinct).cast(pa.string()), "", "\t")

        # All is taken from one list of strings: the texts, then the numbers, then the words.
        strings = pa.concat_arrays(
            [pa.array(self._texts, pa.string()), id_cells, words.names.view(pa.string())]
        )
        word_ids = words.ids.take(starts.take(run) + place) + len(id_cells)
        lines = np.column_stack((number_ids, word_ids)) + len(self._texts)
        joined = strings.take(np.insert(lines.ravel(), 2 * before, np.arange(len(counts))))
        size = np.frombuffer(joined.buffers()[1], np.int32)[len(joined)]
        return memoryview(joined.buffers()[2])[:size].cast("B")


def _plain_words(texts: pa.Array) -> tuple[pa.Array, Mask]:
    """Convert each text to its line from FORM on, and tell which are plain words. Only their lines hold."""
    is_plain = to_mask(pc.match_substring_regex(texts.view(pa.string()), _WORD)).copy()
    is_plain &= ~to_mask(pc.match_substring(texts, bnc.OMITTED_WORD))
    is_plain &= pc.binary_length(texts).to_numpy() < _MAX_WORD
    rows = np.flatnonzero(is_plain)
    if not len(rows):
        return texts, is_plain
    start, lemma, middle, form, end = _parts(*unpack(texts.take(rows)))
    shapes = encode(pc.binary_join_element_wise(start, middle, end, b"x"))
    rests = labels_of(map(_rest_of_line, shapes.names.to_pylist())).at(shapes.ids)
    is_plain[rows] = rests.is_filled()
    lemma = pc.if_else(pc.equal(lemma, b""), b"_", lemma)
    lines = pc.binary_join_element_wise(form, lemma, rests.strings().view(pa.binary()), b"\t")
    return lines.take((np.cumsum(np.bincount(rows, minlength=len(texts))) - 1).clip(0)), is_plain


def _parts(data: Bytes, bounds: Ints) -> list[pa.Array]:
    """Cut each word into five parts, of which the first two are empty if it has no `hw`.

    An example: `<w c5="NN2" hw="`, `cat`, `" pos="SUBST">`, `Cats`, ` </w>`.
    """
    starts = bounds[:-1]
    form_start = find_next(data, starts, ">") + 1
    form_end = find_next(data, form_start, " <")
    quotes = find(data, '"')
    opens = np.flatnonzero(has(data, quotes - 4, ' hw="'))
    owners = np.searchsorted(bounds, quotes[opens], "right") - 1
    cuts = np.column_stack((starts, starts, starts, form_start, form_end))
    cuts[owners, 1], cuts[owners, 2] = quotes[opens] + 1, quotes[opens + 1]
    parts = pieces(data, np.append(cuts, bounds[-1]))
    return [every(parts, n, 5) for n in range(5)]


@lru_cache(maxsize=1 << 12)
def _rest_of_line(shape: bytes) -> str:
    """Convert a word that has x for its lemma and form to the columns after LEMMA, or to "" if broken."""
    with suppress(InputError):
        lines = bnc.Document("").feed(b"<s>" + shape.removeprefix(b"x") + b"</s>", is_final=True)
        return lines[0].split("\t", 3)[3]
    return ""
