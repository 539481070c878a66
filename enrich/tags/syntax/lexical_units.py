"""Edit the lexical units of the Apertium stream, and write them as apertium-tagger does."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from cgstream.formats.registry import APERTIUM
from cgstream.tokens import Unit
from enrich.tags.syntax.base import GAP, Guess, Syntax
from enrich.tags.syntax.marks import NUMERIC, OWN, TRACE

# This matches only words that hold no syntax; others stay in the text, which is slower and just as right.
WORD = r"[^\\^$/<>\[\]¬*+#=~]+"

_LEXICAL_UNIT = re.compile(rf"\^({WORD})(/[^\\^$]*\$)")
_LEMMA = re.compile(rf"(/¬?\*?)({WORD})(?=[<$])")
_EMPTIED_LEMMA = re.compile(r"(/¬?\*?)")
# cg-proc prints a tag that a grammar has made numeric as <<fc:9>>.
_OWN_TAG = re.compile(f"<{OWN}>|{OWN}")
_TRACE_MARK = re.compile(rf"<{TRACE}[^<>]*>")
_ANY_MARK = re.compile(rf"{_TRACE_MARK.pattern}|<{NUMERIC}>|{NUMERIC}")
_FIELD = r"(?:[^\\/$]++|\\.)*+"
_REST_OF_FIELD = re.compile(_FIELD, re.DOTALL)
_FIRST_READING = re.compile(rf"\^({_FIELD})/({_FIELD})(?:/{_FIELD})*+(?=\$)", re.DOTALL)
_REMOVED = re.compile("^¬(?!<)")


class _Fields(NamedTuple):
    """`^saw/see<vblex>/¬saw<n>$ ` has the `surface` saw, two `readings` without ¬, and the `tail` `$ `."""

    surface: str
    readings: list[str]
    tail: str


class ApertiumSyntax(Syntax):
    format = APERTIUM
    own_tag = _OWN_TAG
    gapped_wordform = "^" + GAP.format(0)

    def cut_out_words(self, text: str, /) -> tuple[str, list[str]] | None:
        if not (unit := _LEXICAL_UNIT.match(text)):
            return None
        pieces = _LEMMA.split(unit[2])
        pieces[-1] += text[unit.end() :]
        return unit[1], pieces

    def split_emptied(self, text: str) -> list[str]:
        return _EMPTIED_LEMMA.split(text[1:])

    def each_alone(self, text: str, unit: Unit) -> list[str]:
        if unit.token is None:
            return [text]
        surface, readings, tail = self._fields(text, unit, _ANY_MARK)
        return [f"^{surface}/{reading}{tail}" for reading in readings]

    def with_guesses(
        self, text: str, _unit: Unit, guesses: Sequence[Guess], _is_kept: Callable[[str], bool], /
    ) -> str:
        # A word has no character to escape, so the first slash ends the form and the first $ the unit.
        readings = (reading.lemma + APERTIUM.spell_tags((*reading.tags, tag)) for reading, tag in guesses)
        return "/".join((text[: text.index("/")], *readings)) + text[text.index("$") :]

    def _fields(self, text: str, unit: Unit, dropped: re.Pattern[str]) -> _Fields:
        """Take a unit apart, less our tags and those that are `dropped`. Live readings come first."""

        def end_of_field(at: int) -> int:
            match = _REST_OF_FIELD.match(text, at)
            return match.end() if match else at

        readings = self.reading_spans(unit)
        surface_end = done = end_of_field(0)
        fields = {}
        for spans in sorted(readings, key=min):
            pieces: list[str] = []
            done += len("/")
            for start, end in sorted(spans):
                pieces += (text[done:start], dropped.sub("", _OWN_TAG.sub("", text[start:end])))
                done = end
            last, done = done, end_of_field(done)
            fields[spans[0]] = _REMOVED.sub("", "".join(pieces) + text[last:done])
        return _Fields(text[1:surface_end], [fields[spans[0]] for spans in readings], text[done:])


class TaggerFlags(NamedTuple):
    """The flags of `apertium-tagger -g` that shape its output: -p, -f and -m."""

    show_superficial: bool = False
    first: bool = False
    mark: bool = False


class TaggerSyntax(ApertiumSyntax):
    """Writes the chosen reading as `apertium-tagger -g` does. An analyser's numeric tags stay."""

    def __init__(self, flags: TaggerFlags) -> None:
        self._flags = flags

    def each_alone(self, text: str, unit: Unit) -> list[str]:
        if unit.token is None:
            # No later stage would take the wordform off a malformed unit, so it gets its first reading.
            match = _FIRST_READING.match(text)
            return [self._write(match[1], match[2], []) + text[match.end() :] if match else text]
        surface, readings, tail = self._fields(text, unit, _TRACE_MARK)
        live = readings[: len(unit.spans)]
        # The tagger ignores a last reading with a star, and whatever a grammar has done to that.
        if live and live[-1].startswith("*"):
            live.pop()
            if not live:
                return [self._write(surface, f"*{surface}", []) + tail] * len(readings)
        return [self._write(surface, chosen, live) + tail for chosen in readings]

    def _write(self, surface: str, chosen: str, live: Sequence[str]) -> str:
        """Write a unit up to its `$`. `chosen` is not among the `live` if a grammar had removed it."""
        readings = list(dict.fromkeys((chosen, *live)))
        opening = "^=" if self._flags.mark and len(readings) > 1 else "^"
        if self._flags.first:
            return opening + "/".join((surface, *readings))
        if any(reading.startswith("*") for reading in readings):
            chosen = f"*{surface}"
        return f"{opening}{surface}/{chosen}" if self._flags.show_superficial else opening + chosen
