"""VISL one-line: `form [lemma] <secondary> POS INFLECTION @FUNCTION #id->head`. A unit is a line."""

import re

from cgstream.formats.notation import BLANK, dependency, markup_boundary, split_tags
from cgstream.tokens import Reading, Token, Unit, malformed

# Only a lemma without spaces may be of any length, or a line of open brackets would take quadratic time.
_TEXT = r"([^ \t]+?|[^\t]{1,200}?)"
_LEMMA = rf'(?:\[{_TEXT}\]|"(?!<[^"]+>"){_TEXT}"|“{_TEXT}”)(?!\S)'
# A form holds spaces only where a tab shows its end.
_TOKEN = re.compile(rf"[ \t\ufeff]*+([^ \t\r\n]++|(?!# )[^\t]*[^ \t](?= *+\t))[ \t]++{_LEMMA}")
_NEXT_LEMMA = re.compile(rf"[ \t]{_LEMMA}")
_PUNCTUATION = re.compile(r"[ \t\ufeff]*+(\$[^ \t\r\n]*+)")
_MARKUP_THEN_WORD = re.compile(r"[ \t\ufeff]*+<[^<>]*+>\s*+[^\s<]++[ \t]++\[\S+\]\s")
_COLOURED = re.compile(r"\x1b\[[0-9;]*+[mK]\s*+$")
_MARKUP = re.compile(r"[ \t\ufeff]*+<[/!?]?[^\W\d][^\t]*>\s*$")

# Prose quotes words too, so a quoted lemma counts only before something like a tag.
SIGNATURE = re.compile(
    r'^[ \t\ufeff]*+(?:[^\s"^;]\S*+[ \t]++(?:\[\S+\](?:[ \t]+[<@\w]|\r?$)|["“]\S+["”][ \t]+(?:[<@]|[A-Z]+\s))'
    r"|\$\S+[ \t]+#[0-9]+->)",
    re.MULTILINE,
)


def parse(text: str) -> Unit:
    """Read one line."""
    if "\x1b" in text and _COLOURED.search(text):
        return Unit(None, problems=(malformed(0, text, "has terminal colour codes. Save it without them."),))
    if _MARKUP_THEN_WORD.match(text):
        problem = malformed(0, text, "has a word after its markup. Give each its own line.")
        return Unit(None, markup_boundary(text), problems=(problem,))
    match = None if _MARKUP.match(text) else _TOKEN.match(text)
    if match is None:
        return _parse_without_lemma(text)
    form, lemma, start = match[1], match[2] or match[3] or match[4], match.end()
    readings, spans = [], []
    for following in _NEXT_LEMMA.finditer(text, start):
        readings.append(Reading(lemma, split_tags(text[start : following.start()])))
        spans.append((start, following.start()))
        lemma, start = following[1] or following[2] or following[3], following.end()
    readings.append(Reading(lemma, split_tags(text[start:])))
    spans.append((start, len(text)))
    return Unit(Token(form, tuple(readings), (), *dependency(text)), spans=tuple(spans))


def _parse_without_lemma(text: str) -> Unit:
    if match := _PUNCTUATION.match(text):
        tags = split_tags(text[match.end() :])
        readings = (Reading(match[1], tags),) if tags else ()
        return Unit(Token(match[1], readings, (), *dependency(text)))
    if text.strip(BLANK)[:1] in ("", "<", "#"):
        return Unit(None, markup_boundary(text))
    return Unit(None, problems=(malformed(0, text, "has no lemma. Write: word [lemma] TAGS."),))
