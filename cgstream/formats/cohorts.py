"""CG-3 cohorts. A unit is a wordform line with everything up to the next one, since text closes no cohort."""

import re

from cgstream.formats.notation import BLANK, dependency, markup_boundary, split_tags
from cgstream.tokens import Boundary, Problem, Reading, Token, Unit, malformed

SIGNATURE = re.compile(r'^\ufeff?"<[^\n]*>"', re.MULTILINE)

_WORDFORM = re.compile(r'\ufeff?"<(.*?)>"(?![^ \t\r])')
# As in CG-3, a lemma runs to the next unescaped quote, then on to a space, and must end in a quote.
_READING = re.compile(
    r'(;?)([ \t\xa0]+)"(?!<[^"]+>"(?![^ \t\r]))(\\|(?:[^"\\]++|\\.)*+(?:"[^ \t\r]*)?)"(?![^ \t\r])'
)
_LOOKS_QUOTED = re.compile(r'"<|"[^"]+"[ \t]+\S|[ \t]+[^\s<:;].*"|[ \t]+".')
_ESCAPE = re.compile(r'\\(["\\])')
_COMMAND = re.compile(r"^(<STREAMCMD:(?:FLUSH|IGNORE|RESUME|EXIT)>\r?\n)", re.MULTILINE)
_SENTENCE_MARKS = ("s", "/s")


def split(text: str) -> list[str]:
    """Cut text into units. A command that closes the cohort is a unit of its own, so it never waits."""
    text = text.replace('\n"<', '\n\0"<').replace('\n\ufeff"<', '\n\0\ufeff"<')
    if "<STREAMCMD:" in text:
        text = _COMMAND.sub("\0\\1\0", text)
    return text.split("\0")


def parse(text: str) -> Unit:
    """Read one cohort and the text after it."""
    lines = text.split("\n")
    wordform = _WORDFORM.match(lines[0])
    is_open = wordform is not None
    live: list[Reading] = []
    removed: list[Reading] = []
    spans: list[tuple[int, int]] = []
    other_spans: list[tuple[int, int]] = []
    problems: list[Problem] = []
    boundary = Boundary.NONE
    siblings, depth = live, 0
    end = len(lines[0]) if is_open else -1

    for number in range(is_open, len(lines) - (not lines[-1].strip("\ufeff"))):
        line = lines[number]
        start, end = end + 1, end + 1 + len(line)
        match = _READING.match(line)
        if match is None or not is_open:
            boundary = max(boundary, markup_boundary(line))
            if _LOOKS_QUOTED.match(line):
                problems.append(_problem(number, line, is_reading=match is not None))
                # The readings of a misplaced wordform line must not join the cohort above it.
                is_open = is_open and not _WORDFORM.match(line.lstrip(BLANK))
            continue
        semicolon, indent, lemma = match.groups()
        reading = Reading(
            _ESCAPE.sub(r"\1", lemma) if "\\" in lemma else lemma, split_tags(line[match.end() :])
        )
        span = (start + match.end(), end)
        group = removed if semicolon else live
        if len(indent) > depth and group is siblings and group:
            group[-1] = group[-1]._replace(subs=(*group[-1].subs, reading))
            other_spans.append(span)
        else:
            group.append(reading)
            (other_spans if semicolon else spans).append(span)
            siblings, depth = group, len(indent)
        boundary = Boundary.NONE if boundary is Boundary.WEAK else boundary

    if wordform is None:
        return Unit(None, boundary, problems=tuple(problems))
    if not live and wordform[1] in _SENTENCE_MARKS:
        return Unit(None, Boundary.STRONG, problems=tuple(problems))
    token = Token(wordform[1], tuple(live), tuple(removed), *dependency(text))
    return Unit(token, boundary, tuple(spans), tuple(other_spans), tuple(problems))


def _problem(number: int, line: str, *, is_reading: bool) -> Problem:
    if is_reading:
        return malformed(number, line, 'has no cohort. Put a line such as "<word>" above it, at the margin.')
    return malformed(
        number, line, 'is text to CG-3. Write "<word>" at the margin, and "lemma" TAGS indented.'
    )


def write(token: Token) -> str:
    """A token's live readings as a cohort, with its final newline."""
    mark = (f"#{token.id}->{token.id if token.head is None else token.head}",) if token.id else ()
    lines = [f'"<{token.form}>"\n']
    for reading in token.readings:
        for depth, part in enumerate((reading, *reading.subs), 1):
            lines.append("\t" * depth + " ".join((quote(part.lemma), *part.tags, *mark)) + "\n")
    return "".join(lines)


def quote(lemma: str) -> str:
    """A lemma in quotes, escaped only where CG-3 would otherwise cut it short."""
    lemma = lemma.replace("\\", "\\\\")
    return '"' + (lemma.replace('"', '\\"') if " " in lemma else lemma) + '"'
