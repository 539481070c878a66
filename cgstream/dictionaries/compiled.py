"""Search a compiled Apertium dictionary from its target side, which `lt-proc` cannot do.

Its entries cannot simply be listed: a regular expression among them stands for endlessly many.

    "LTTB", 8 bytes of flags, letters, tags, pairs of symbols, then for each section:
    its name, "LTTD", 8 bytes of flags, the first state, the final states, and each state's arcs

All else is numbers of one to four bytes, whose first two bits tell the length. A text is its length and its
code points. A symbol is a code point, or 0 for nothing; tags count down from -1.
"""

from bisect import bisect_left
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import NamedTuple

from cgstream.errors import InputError

SIGNATURE = b"LTTB"

_SECTION_SIGNATURE = b"LTTD"
_HAS_WEIGHTS = 1
_LONG_HALF = 1 << 26  # a weight's mantissa or exponent that is this large goes on in a second number
_MAX_LEMMA = 80


class _Section(NamedTuple):
    """`arcs` has for each state: a source symbol, a target symbol and the next state. A tag is `<n>`."""

    start: int
    arcs: list[list[tuple[str, str, int]]]


class CompiledDictionary:
    """The transducers of a file that `lt-comp` wrote."""

    def __init__(self, content: bytes, path: Path) -> None:
        try:
            self._sections = _Reader(content).sections()
        except (IndexError, ValueError) as error:
            cause = "a damaged dictionary, or one of an unknown version. Compile it again, or name its .dix."
            raise InputError(cause, path) from error

    def pairs_into(self, targets: Collection[str], pos: str) -> set[tuple[str, str]]:
        """Find the source and target lemma of each entry that leads to one of `targets`.

        Args:
            targets: Lemmas in lower case, without the `#` of a multiword. Acronyms never match them.
            pos: The first tag of the source, such as `n`.
        """
        ordered = sorted(targets)
        found = (pair for section in self._sections for pair in _walk(section, ordered, f"<{pos}>"))
        return {(source, target) for source, target in found if target.lower() in targets}


def _walk(section: _Section, targets: list[str], tag: str) -> Iterator[tuple[str, str]]:
    """Follow the paths whose target side starts one of the sorted `targets`, up to each side's first tag."""
    useful = _leads_to(section, tag)
    paths = [(section.start, "", False, "", False)]
    seen = set(paths)
    while paths:
        state, source, is_source_whole, target, is_target_whole = paths.pop()
        if is_source_whole and is_target_whole:
            yield source, target
            continue
        for left, right, following in section.arcs[state]:
            if following == state:  # a regular expression, which would follow every target to its end
                continue
            ends_source, ends_target = is_source_whole or len(left) > 1, is_target_whole or len(right) > 1
            if not is_source_whole and not (left == tag if ends_source else following in useful):
                continue
            longer = target if ends_target or right == "#" else target + right
            if longer != target and not _may_start(targets, longer):
                continue
            path = following, source if ends_source else source + left, ends_source, longer, ends_target
            if len(source) < _MAX_LEMMA and path not in seen:
                seen.add(path)
                paths.append(path)


def _leads_to(section: _Section, tag: str) -> set[int]:
    """Find the states from which the source side can come to `tag` before any other tag."""
    earlier: list[list[int]] = [[] for _ in section.arcs]
    found = set()
    for state, arcs in enumerate(section.arcs):
        for left, _, following in arcs:
            if left == tag:
                found.add(state)
            elif len(left) < 2:
                earlier[following].append(state)
    new = found
    while new := {state for each in new for state in earlier[each]} - found:
        found |= new
    return found


def _may_start(targets: list[str], text: str) -> bool:
    """Whether a text is the start of one of the sorted targets, and no acronym.

    A dictionary's entry for all acronyms would otherwise translate `pie` to `PIE`, and so to `pie`.
    """
    if text[-1].isupper() and text[-2:-1].isalpha():
        return False
    start = text.lower()
    place = bisect_left(targets, start)
    return place < len(targets) and targets[place].startswith(start)


class _Reader:
    def __init__(self, content: bytes) -> None:
        self._content = content
        self._place = 0

    def sections(self) -> list[_Section]:
        self._flags(SIGNATURE, known=0)
        self._text()
        tags = [f"<{self._text()}>" for _ in range(self._number())]

        def symbol() -> str:
            code = self._number() - len(tags)
            return tags[-code - 1] if code < 0 else chr(code) * (code > 0)

        pairs = [(symbol(), symbol()) for _ in range(self._number())]
        return [self._section(pairs) for _ in range(self._number())]

    def _section(self, pairs: list[tuple[str, str]]) -> _Section:
        self._text()
        has_weights = self._flags(_SECTION_SIGNATURE, known=_HAS_WEIGHTS)
        start = self._number()
        for _ in range(self._number()):
            self._number()
            if has_weights:
                self._skip_weight()
        states = self._number()
        if start >= states:
            raise ValueError(start)
        arcs = []
        for state in range(states):
            own, pair = [], 0
            for _ in range(self._number()):
                pair += self._number()
                own.append((*pairs[pair], (state + self._number()) % states))
                if has_weights:
                    self._skip_weight()
            arcs.append(own)
        return _Section(start, arcs)

    def _flags(self, signature: bytes, known: int) -> int:
        """Releases of lttoolbox differ in the order of the flags' bytes."""
        header = self._content[self._place : self._place + 12]
        self._place += 12
        flags = min(int.from_bytes(header[4:], "big"), int.from_bytes(header[4:], "little"))
        if header[:4] != signature or flags > known:
            raise ValueError(header)
        return flags

    def _number(self) -> int:
        first = self._content[self._place]
        number = first & 0x3F
        for offset in range(1, 1 + (first >> 6)):
            number = number << 8 | self._content[self._place + offset]
        self._place += 1 + (first >> 6)
        return number

    def _text(self) -> str:
        return "".join([chr(self._number()) for _ in range(self._number())])

    def _skip_weight(self) -> None:
        for _ in ("mantissa", "exponent"):
            if self._number() >= _LONG_HALF:
                self._number()
