"""A block as arrays with a row for each token, in corpus order."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pyarrow.compute as pc

from cgstream.columnar.arrays import NONE, Ints, Mask, stack
from cgstream.columnar.units import Units, find_units
from cgstream.commandline.console import MAX_REPORTED
from cgstream.formats.registry import FORMATS
from cgstream.limits import MAX_SIZE, too_long
from cgstream.reading import NUL_RUN, NUL_RUN_CAUSE
from cgstream.splitting import IGNORE
from cgstream.tokens import Boundary, Problem
from harvest.model.settings import Counting
from harvest.read.blocks import LoadedSegment
from harvest.read.classes import ClassTable
from harvest.read.vertical import find_vertical_units
from harvest.read.words import Words


class Tokens(NamedTuple):
    """For `The cat sat` as the second sentence of a block, after one of two tokens:

    word      [… 7 12 40]   rows of `Words`
    sentence  [… 1 1 1]
    head      [… 3 4 NONE]  rows of these arrays
    offset    [… 52 71 95]  where its unit starts, in the padded segments laid end to end

    A token that is not `is_owned` lies in a margin, where it is context and another block counts it, or in
    a sentence that --dedupe leaves out.
    """

    word: Ints
    head: Ints
    is_first: Mask
    is_owned: Mask
    sentence: Ints
    offset: Ints


@dataclass
class SegmentCounts:
    """What one segment held.

    Its `problems` are the first few, with lines that count from its start. `left_out` is the number of
    tokens in repeated sentences, which are not in `counts`.
    """

    name: str
    bytes: int
    lines: int
    counts: dict[str, int]
    problems: list[Problem] = field(default_factory=list)
    left_out: int = 0


def read_tokens(
    windows: Sequence[LoadedSegment], format_name: str, counting: Counting, table: ClassTable | None
) -> tuple[Words, Tokens, list[SegmentCounts]]:
    """Parse the segments of a block."""
    found = [
        find_vertical_units(window) if window.columns else find_units(format_name, window.padded)
        for window in windows
    ]
    for window, units in zip(windows, found, strict=True):
        _check_sizes(window, units.starts, np.append(units.starts[1:], len(window.data)), "a line or cohort")
    texts = found[0].texts if len(found) == 1 else stack([units.texts for units in found])
    # A unit past the limit lies in a margin here, and the block that owns it refuses it.
    is_long = pc.greater(pc.binary_length(texts.names), MAX_SIZE)
    names = pc.if_else(is_long, b"\n", texts.names) if pc.any(is_long).as_py() else texts.names
    words = Words(names, format_name, counting, table)
    unit_words = np.split(texts.ids.astype(np.intp), np.cumsum([len(units.starts) for units in found])[:-1])

    parts: list[Tokens] = []
    tallies = []
    for window, units, word in zip(windows, found, unit_words, strict=True):
        is_read = ~_is_ignored(window, units.starts, words.ignoring[word])
        tokens = _tokens(window, units, word, words, is_read)
        parts.append(tokens)
        problems = words.problems.take(word) * (is_read & window.owns(units.starts))
        tallies.append(_tally(window, format_name, units, problems, words, tokens))
    return words, parts[0] if len(parts) == 1 else _joined(parts, windows), tallies


def _joined(parts: Sequence[Tokens], windows: Sequence[LoadedSegment]) -> Tokens:
    tokens = Tokens(*map(np.concatenate, zip(*parts, strict=True)))
    sizes = np.array([len(part.word) for part in parts])
    offsets = np.repeat(np.cumsum(sizes) - sizes, sizes)
    heads = np.where(tokens.head == NONE, NONE, tokens.head + offsets)
    starts = np.repeat(np.cumsum([0, *(len(window.padded) for window in windows[:-1])]), sizes)
    return tokens._replace(head=heads, sentence=np.cumsum(tokens.is_first) - 1, offset=tokens.offset + starts)


def _check_sizes(window: LoadedSegment, starts: Ints, ends: Ints, what: str) -> None:
    """Refuse what starts in this segment and may not fit in its margin."""
    long = starts[ends - starts > MAX_SIZE]
    for start in long[window.owns(long)][:1]:
        has_nuls = NUL_RUN in window.data[start : start + MAX_SIZE].tobytes()
        raise window.error(NUL_RUN_CAUSE if has_nuls else too_long(what), start)


def _is_ignored(window: LoadedSegment, starts: Ints, ignoring: Ints) -> Mask:
    """Whether each unit stands between IGNORE and RESUME."""
    commands = np.flatnonzero(ignoring != 0)
    if not len(commands):
        return np.zeros(len(starts), bool)
    is_on = ignoring[commands] > 0
    ends = np.append(starts[commands[1:]], len(window.data))
    _check_sizes(window, starts[commands[is_on]], ends[is_on], f"the text after {IGNORE}")
    return np.append(False, is_on).take(np.cumsum(ignoring != 0))


def _tokens(window: LoadedSegment, units: Units, unit_word: Ints, words: Words, is_read: Mask) -> Tokens:
    rows = np.flatnonzero(words.is_token[unit_word] & is_read)
    word, offsets, ids, heads = (
        each.take(rows) for each in (unit_word, units.starts, units.ids, units.heads)
    )
    if words.id.any():  # numbers that were left in the text
        ids, heads = np.where(ids > 0, ids, words.id[word]), np.where(ids > 0, heads, words.head[word])
    boundaries = _boundaries_after(rows, words.boundary.take(unit_word) * is_read)
    is_first = np.ones(len(rows), bool)
    is_first[1:] = _ends(boundaries[:-1], words.is_full_stop[word[:-1]], ids)
    sentence = np.cumsum(is_first) - 1

    firsts = np.flatnonzero(is_first)
    is_numbered = np.maximum.reduceat(ids, firsts) > 0
    starts, ends = offsets[firsts], np.maximum.reduceat(offsets, firsts)
    _check_sizes(window, starts[is_numbered], ends[is_numbered], "a sentence with dependencies")
    is_owned = window.owns(offsets)
    if window.repeats:
        is_owned &= ~np.frombuffer(window.repeats, bool).take(np.cumsum(is_first & is_owned), mode="clip")
    return Tokens(word, _head_rows(sentence, ids, heads), is_first, is_owned, sentence, offsets)


def _boundaries_after(rows: Ints, boundaries: Ints) -> Ints:
    """Find the strongest boundary among the units from each of the rows up to the next."""
    strongest = np.zeros(len(rows) + 1, boundaries.dtype)
    marked = np.flatnonzero(boundaries != 0)
    np.maximum.at(strongest, np.searchsorted(rows, marked, "right"), boundaries[marked])
    return strongest[1:]


def _ends(boundaries: Ints, is_full_stop: Mask, ids: Ints) -> Mask:
    """Whether a sentence ends after each token but the last: the rule of `cgstream.sentences`."""
    last_ids = ids if ids.all() else ids[np.maximum.accumulate(np.arange(len(ids)) * (ids > 0))]
    is_numbered = ids[1:] > 0
    is_fresh = (ids[1:] == 1) | (is_numbered & (ids[1:] <= last_ids[:-1]))
    signs = (boundaries == Boundary.WEAK).astype(np.int8) + is_full_stop
    return np.asarray((boundaries == Boundary.STRONG) | is_fresh | (signs > (is_numbered & (ids[:-1] > 0))))


def _head_rows(sentence: Ints, ids: Ints, heads: Ints) -> Ints:
    """Find the row of each token's head. It is as far off as their numbers are, unless these have gaps."""
    has_head = (ids > 0) & (heads > 0) & (heads != ids)
    guess = (np.arange(len(ids)) + heads - ids).clip(0, len(ids) - 1)
    is_found = has_head & (ids[guess] == heads) & (sentence[guess] == sentence)
    rows = np.where(is_found, guess, NONE)
    if len(rest := np.flatnonzero(has_head & ~is_found)):
        has_gaps = np.zeros(sentence[-1] + 1, bool)
        has_gaps[sentence[rest]] = True
        numbered = np.flatnonzero(has_gaps.take(sentence) & (ids > 0))
        keys = (sentence[numbered] << 32) + ids[numbered]  # sorted, since numbers rise within a sentence
        wanted = (sentence[rest] << 32) + heads[rest]
        places = np.searchsorted(keys, wanted).clip(max=len(keys) - 1)
        rows[rest] = np.where(keys[places] == wanted, numbered[places], NONE)
    return rows


def _tally(
    window: LoadedSegment, format_name: str, units: Units, problems: Ints, words: Words, tokens: Tokens
) -> SegmentCounts:
    word = tokens.word.compress(tokens.is_owned)
    nul_runs = _nul_runs(window)
    counts = {
        "tokens": len(word),
        "sentences": int(np.count_nonzero(tokens.is_first & tokens.is_owned)),
        "ambiguous": int(np.count_nonzero(words.is_ambiguous[word])),
        "unknown": int(np.count_nonzero(words.is_unknown[word])),
        "skipped_lines": int(problems.sum()) + len(nul_runs),
    }
    tally = SegmentCounts(window.name, window.end - window.start, window.line_at(window.end), counts)
    tally.left_out = int(np.diff(np.searchsorted(tokens.offset, (window.start, window.end)))[0]) - len(word)
    # A shape has lost the text that a message quotes, so the first few faulty units are parsed whole.
    for unit in np.flatnonzero(problems > 0)[:MAX_REPORTED]:
        start, end = np.append(units.starts[unit : unit + 2], len(window.data))[:2]
        text = str(window.data[start:end], "utf-8").replace("\0", "\n")
        line = window.line_at(start)
        tally.problems += [
            Problem(line + at, cause) for at, cause in FORMATS[format_name].parse(text).problems
        ]
    tally.problems += [Problem(window.line_at(start), NUL_RUN_CAUSE) for start in nul_runs[:MAX_REPORTED]]
    tally.problems.sort(key=lambda problem: problem.line)
    return tally


def _nul_runs(window: LoadedSegment) -> Ints:
    """Find where each run of NULs starts in a segment."""
    if window.padded[window.start : window.end].min():
        return np.zeros(0, np.intp)
    starts = np.fromiter((run.start() for run in re.finditer(NUL_RUN + b"++", window.data)), np.intp)
    return starts[window.owns(starts)]
