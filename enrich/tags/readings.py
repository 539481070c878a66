"""Find each reading in a unit's text, live or removed, and write the unit with one of them alone."""

import re
from collections.abc import Sequence

from cgstream.formats.registry import APERTIUM, Format
from cgstream.tokens import Unit
from enrich.tags.kinds import OWN_APERTIUM_TAG, OWN_TAG

Span = tuple[int, int]

_RULE = (
    "(?:SELECT|REMOVE|IFF|(?:UN)?(?:MAP|PROTECT)|REPLACE|SUBSTITUTE|APPEND|COPY|DELIMIT|RESTORE|WITH"
    r"|(?:ADD|REM|SET|MOVE|SWITCH|SPLIT|MERGE|EXTERNAL)[-A-Z]*)(?:\(\S*?\))?:[0-9]"
)
_NUMERIC = r"<[^<>=:!\s]+:-?[0-9.]+>"
_MARK = re.compile(rf"[ \t](?:{_RULE}\S*|{_NUMERIC}(?!\S))")
_APERTIUM_MARK = re.compile(rf"<{_RULE}[^<>]*>|<{_NUMERIC}>|{_NUMERIC}")
_REST_OF_FIELD = re.compile(r"(?:[^\\/$]|\\.)*", re.DOTALL)
_REMOVED_LINE = re.compile(r'^;\s++".*\n?', re.MULTILINE)  # what is left of them belongs to removed cohorts


def reading_spans(unit: Unit, stream_format: Format) -> list[list[Span]]:
    """For the live readings and then the removed ones: the tags' spans, with the main reading's first."""
    if unit.token is None:
        return []
    waiting = sorted((*unit.spans, *unit.other_spans))
    step = -1 if stream_format is APERTIUM else 1  # there the main reading comes last
    live: list[list[Span]] = []
    removed: list[list[Span]] = []
    done = 0
    while done < len(waiting):
        if len(live) < len(unit.spans):
            spans = waiting[done : done + 1 + len(unit.token.readings[len(live)].subs)][::step]
            if spans[0] == unit.spans[len(live)]:
                live.append(spans)
                done += len(spans)
                continue
        removed.append(waiting[done : done + 1 + len(unit.token.removed[len(removed)].subs)][::step])
        done += len(removed[-1])
    return live + removed


def with_each_alone(text: str, unit: Unit, stream_format: Format) -> list[str]:
    """For each reading, in the order of `reading_spans`, the unit with no other, no numbers and no trace."""
    readings = reading_spans(unit, stream_format)
    if stream_format is APERTIUM:
        return _lexical_units(text, readings) if readings else [text]
    return _cohorts(text, readings)


def without_marks(tags: str) -> str:
    """The tags of a cohort's reading without ours, other numeric ones and trace marks."""
    return _MARK.sub("", OWN_TAG.sub("", tags))


def _cohorts(text: str, readings: Sequence[Sequence[Span]]) -> list[str]:
    def line(span: Span) -> str:
        start, end = span
        lemma = text[text.rfind("\n", 0, start) + 1 : start].removeprefix(";")
        return lemma + without_marks(text[start:end]) + text[end : end + 1]

    between, done = [], 0
    for start, end in sorted(span for spans in readings for span in spans):
        between.append(text[done : text.rfind("\n", 0, start) + 1])
        done = end + 1
    head, *rest = (_REMOVED_LINE.sub("", piece) for piece in (*between, text[done:]))
    tail = "".join(rest)
    alone = ["".join(map(line, spans)) for spans in readings] or [""]
    return [head + lines + "\n" * bool(tail and not lines.endswith("\n")) + tail for lines in alone]


def _lexical_units(text: str, readings: Sequence[Sequence[Span]]) -> list[str]:
    def end_of_field(at: int) -> int:
        match = _REST_OF_FIELD.match(text, at)
        return match.end() if match else at

    head = done = end_of_field(0)
    fields = {}
    for spans in sorted(readings, key=min):
        pieces: list[str] = []
        for start, end in sorted(spans):
            pieces += (text[done:start], _APERTIUM_MARK.sub("", OWN_APERTIUM_TAG.sub("", text[start:end])))
            done = end
        last, done = done, end_of_field(done)
        fields[spans[0]] = "".join(pieces) + text[last:done]
    return [text[:head] + re.sub("^/¬(?!<)", "/", fields[spans[0]]) + text[done:] for spans in readings]
