"""Edit the formats whose tags follow the lemma, between spaces: cohorts and VISL lines."""

import re
from collections.abc import Callable, Sequence

from cgstream.errors import InputError
from cgstream.formats.registry import COHORTS, VISL
from cgstream.tokens import Unit
from enrich.tags.syntax.base import GAP, Guess, Span, Syntax
from enrich.tags.syntax.marks import NUMERIC, OWN, TRACE

# These match only words that hold no syntax; others stay in the text, which is slower and just as right.
FORM = r'"<([^\n">]+)>"\n'
LEMMA = r'(\t"\*?)([^"\\\n*<]+)'  # the star of an unknown word belongs to the shape
LEMMA_END = r'"[ \n]'

_FORM = re.compile(FORM + r'(?=\t")')
_LEMMA = re.compile(f"{LEMMA}(?={LEMMA_END})")
_EMPTIED_LEMMA = re.compile(rf'(\t"\*?)(?={LEMMA_END})')
_OWN_TAG = re.compile(rf"[ \t]{OWN}(?![^ \t\r\n])")
_MARK = re.compile(rf"[ \t](?:{TRACE}\S*|{NUMERIC}(?!\S))")
_REMOVED_LINE = re.compile(r'^;\s++".*\n?', re.MULTILINE)  # what is left of them belongs to removed cohorts


def without_marks(tags: str) -> str:
    """Remove our tags, other numeric tags and trace marks from the tags of a cohort's reading."""
    return _MARK.sub("", _OWN_TAG.sub("", tags))


class CohortSyntax(Syntax):
    format = COHORTS
    own_tag = _OWN_TAG
    gapped_wordform = f'"<{GAP.format(0)}>"\n'

    def cut_out_words(self, text: str, /) -> tuple[str, list[str]] | None:
        form = _FORM.match(text)
        return (form[1], _LEMMA.split(text[form.end() :])) if form else None

    def split_emptied(self, text: str) -> list[str]:
        return _EMPTIED_LEMMA.split(text.partition("\n")[2])

    def each_alone(self, text: str, unit: Unit) -> list[str]:
        def line(span: Span) -> str:
            start, end = span
            lemma = text[text.rfind("\n", 0, start) + 1 : start].removeprefix(";")
            return lemma + without_marks(text[start:end]) + text[end : end + 1]

        readings = self.reading_spans(unit)
        between, done = [], 0
        for start, end in sorted(span for spans in readings for span in spans):
            between.append(text[done : text.rfind("\n", 0, start) + 1])
            done = end + 1
        head, *rest = (_REMOVED_LINE.sub("", piece) for piece in (*between, text[done:]))
        tail = "".join(rest)
        alone = ["".join(map(line, spans)) for spans in readings] or [""]
        return [head + lines + "\n" * bool(tail and not lines.endswith("\n")) + tail for lines in alone]

    def with_guesses(
        self, text: str, unit: Unit, guesses: Sequence[Guess], is_kept: Callable[[str], bool]
    ) -> str:
        (start, end), readings = _guessed_readings(text, unit, guesses, is_kept)
        newline = "\r\n" if "\r\n" in text else "\n"
        before = text[: text.rfind("\n", 0, start)].removesuffix("\r") if unit.spans else text[:end]
        return before + "".join(f'{newline}\t"{lemma}" {tags}' for lemma, tags in readings) + text[end:]


class VislSyntax(Syntax):
    format = VISL
    own_tag = _OWN_TAG

    def each_alone(self, _text: str, _unit: Unit, /) -> list[str]:
        raise InputError("--select takes cohorts or an Apertium stream. Convert VISL lines with: cg-conv -n")

    def with_guesses(
        self, text: str, unit: Unit, guesses: Sequence[Guess], is_kept: Callable[[str], bool]
    ) -> str:
        (_, end), readings = _guessed_readings(text, unit, guesses, is_kept)
        form = unit.token.form if unit.token else ""
        before = text[: text.index(form) + len(form)]
        return before + "".join(f"\t[{lemma}] {tags}" for lemma, tags in readings) + text[end:]


def _guessed_readings(
    text: str, unit: Unit, guesses: Sequence[Guess], is_kept: Callable[[str], bool]
) -> tuple[Span, list[tuple[str, str]]]:
    """Find the span of an unknown word's tags, and spell the lemma and the tags of each guess."""
    start, end = unit.spans[0] if unit.spans else (len(text.partition("\n")[0]),) * 2
    end = len(text[:end].rstrip("\r\n"))
    kept = list(filter(is_kept, text[start:end].split()))
    return (start, end), [(reading.lemma, " ".join((tag, *reading.tags, *kept))) for reading, tag in guesses]
