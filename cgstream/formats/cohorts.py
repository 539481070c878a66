"""CG-3 cohorts. A unit is a wordform line with everything up to the next one, since text closes no cohort."""

import re

from cgstream.formats.notation import BLANK, dependency, markup_boundary, split_tags
from cgstream.tokens import Boundary, Problem, Reading, Token, Unit, malformed

SIGNATURE = re.compile(r'^\ufeff?"<[^\n]*>"', re.MULTILINE)

_WORDFORM = re.compile(r'\ufeff?"<(.*?)>"(?!\S)')
# As in CG-3, a lemma runs to the next unescaped quote, then on to a space, and must end in a quote.
_READING = re.compile(r'\ufeff?(;?)(\s++)"(?!<[^"]+>"(?!\S))(\\|(?:[^"\\]++|\\.)*+(?:"\S*)?)"(?!\S)')
_LOOKS_QUOTED = re.compile(r'"<|\x1b\[|"[^"]+"[ \t]+\S|\s++(?:[^<:;\[\]].*"|(?:<\S*>\s++)*+".)')
# cg-conv writes the blank between two Apertium units as a line: quotation marks, other signs, [superblanks].
_ONLY_SIGNS = re.compile(r"(?:[^\w<\[\x1b]++|\[[^\]]*+\]?)*+")
_REMOVED_COHORT = re.compile(r';\s++"<.*>"(?!\S)')
# Only LF ends a line here. CG-3 also ends one at FF, VT, U+2028 and U+2029, and `cat` can leave a BOM.
_ODD_BREAKS = r"[\f\v\u2028\u2029\ufeff]|\r(?!\r*+\n)"
_ODD_BREAK = re.compile(_ODD_BREAKS)
_HIDDEN_LINE = re.compile(rf'(?:{_ODD_BREAKS})(?:"<|[ \t]++")')
_ESCAPE = re.compile(r'\\(["\\])')
_COMMAND = re.compile(r"^(<STREAMCMD:(?:FLUSH|IGNORE|RESUME|EXIT)>[ \t\r]*+\n)", re.MULTILINE)
_SENTENCE_MARKS = ("s", "/s")
_NO_COHORT = 'has no cohort. Put a line such as "<word>" above it, at the margin.'
_TEXT = 'is text to CG-3. Write "<word>" at the margin, and "lemma" TAGS indented.'


def split(text: str) -> list[str]:
    """Cut text into units. A command that closes the cohort is a unit of its own, so it never waits."""
    text = text.replace('\n"<', '\n\0"<').replace('\n\ufeff"<', '\n\0\ufeff"<')
    if "<STREAMCMD:" in text:
        text = _COMMAND.sub("\0\\1\0", text)
    return text.split("\0")


def parse(text: str) -> Unit:
    """Read one cohort and the text after it."""
    lines = text.split("\n")
    has_odd_break = _ODD_BREAK.search(text) is not None
    wordform = _WORDFORM.match(lines[0])
    cohort = _Cohort(is_open=wordform is not None)
    start = 0
    for number, line in enumerate(lines if lines[-1].strip("\ufeff") else lines[:-1]):
        if has_odd_break and _HIDDEN_LINE.search(line, line.startswith("\ufeff")):
            cohort.report(number, line, "hides a line break other than LF. End each line with LF or CRLF.")
            cohort.is_open = False
        elif number or not wordform:
            cohort.read(number, line, start)
        elif _READING.match(line, wordform.end()):
            cohort.report(number, line, "has a lemma among its static tags. Give each reading its own line.")
        start += len(line) + 1

    problems = tuple(cohort.problems)
    if wordform is None:
        return Unit(None, cohort.boundary, problems=problems)
    if not cohort.live and wordform[1] in _SENTENCE_MARKS:
        return Unit(None, Boundary.STRONG, problems=problems)
    token = Token(wordform[1], tuple(cohort.live), tuple(cohort.removed), *dependency(text))
    return Unit(token, cohort.boundary, tuple(cohort.spans), tuple(cohort.other_spans), problems)


class _Cohort:
    """What the lines below a wordform have said so far."""

    def __init__(self, *, is_open: bool) -> None:
        self.is_open = is_open
        self.live: list[Reading] = []
        self.removed: list[Reading] = []
        self.spans: list[tuple[int, int]] = []
        self.other_spans: list[tuple[int, int]] = []
        self.problems: list[Problem] = []
        self.boundary = Boundary.NONE
        self._group = self.live  # where the last reading went
        self._main_depth = self._depth = 0  # its indent, and that of its last sub-reading

    def report(self, number: int, line: str, cause: str) -> None:
        self.problems.append(malformed(number, line, cause))

    def read(self, number: int, line: str, start: int) -> None:
        match = _READING.match(line)
        if match is None or not self.is_open:
            self._read_text(number, line, is_reading=match is not None)
            return
        semicolon, indent, lemma = match.groups()
        lemma = _ESCAPE.sub(r"\1", lemma) if "\\" in lemma else lemma
        reading = Reading(lemma, split_tags(line[match.end() :]))
        span = (start + match.end(), start + len(line))
        group, depth = self.removed if semicolon else self.live, len(indent)
        if depth <= self._main_depth or group is not self._group or not group:
            group.append(reading)
            (self.other_spans if semicolon else self.spans).append(span)
            self._group, self._main_depth, self._depth = group, depth, depth
        elif depth > self._depth:
            group[-1] = group[-1]._replace(subs=(*group[-1].subs, reading))
            self.other_spans.append(span)
            self._depth = depth
        else:
            self.report(number, line, "is a second sub-reading of one line. Indent all main readings alike.")
        if self.boundary is Boundary.WEAK:
            self.boundary = Boundary.NONE

    def _read_text(self, number: int, line: str, *, is_reading: bool) -> None:
        self.boundary = max(self.boundary, markup_boundary(line))
        if _LOOKS_QUOTED.match(line) and (is_reading or not _ONLY_SIGNS.fullmatch(line)):
            self.report(number, line, _NO_COHORT if is_reading else _TEXT)
        # The readings of a misplaced or removed wordform line must not join the cohort above it.
        if line.lstrip(BLANK).startswith('"<') or _REMOVED_COHORT.match(line):
            self.is_open = False


def write(token: Token) -> str:
    """Write a token's live readings as a cohort, with its final newline."""
    mark = (f"#{token.id}->{token.id if token.head is None else token.head}",) if token.id else ()
    lines = [f'"<{token.form}>"\n']
    for reading in token.readings:
        for depth, part in enumerate((reading, *reading.subs), 1):
            lines.append("\t" * depth + " ".join((quote(part.lemma), *part.tags, *mark)) + "\n")
    return "".join(lines)


def quote(lemma: str) -> str:
    """Put a lemma in quotes, escaped only where CG-3 would otherwise cut it short."""
    lemma = lemma.replace("\\", "\\\\")
    return '"' + (lemma.replace('"', '\\"') if " " in lemma else lemma) + '"'
