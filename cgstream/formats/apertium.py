"""The Apertium stream: `^form/lemma<tag><tag>/…$`. A unit is a lexical unit with the blank after it."""

import re
from collections.abc import Iterable
from functools import lru_cache

from cgstream.errors import InputError
from cgstream.formats.notation import dependency, numeric_tag
from cgstream.tokens import Problem, Reading, Token, Unit, malformed

SIGNATURE = re.compile(r"(?<!\\)\^(?:[^\\^$\n]|\\.){0,999}?(?:<[^<>\s]+>|/\*)(?:[^\\^$\n]|\\.)*+\$")

_BODY = r"\^(?:[^\\^$]++|\\.?)*+"
_SUPERBLANK = r"\[(?:[^\\\]]++|\\.?)*+"
_BLANK = rf"(?:[^\\^\[]++|\\.?|{_SUPERBLANK}\]?)"
UNIT_PATTERN = rf"{_BODY}{_BLANK}*+|{_BLANK}++"

_UNIT = re.compile(UNIT_PATTERN, re.DOTALL)
_CARET_IN_SUPERBLANK = re.compile(r"\[(?:[^\\\]^[]++|\\.)*+\^", re.DOTALL)
_LEXICAL_UNIT = re.compile(rf"{_BODY}\$", re.DOTALL)
# cg-proc leaves a slash unescaped in a numeric tag and in a rule's name, so those tags are taken whole.
_WHOLE_TAG = r"<(?:[^\\<>/$]++|\\.|/(?=[^<>/]*[:=][-0-9.]+>))*+>|<[-A-Z]++:[0-9]++:[^<>$]*+>"
_FIELD = re.compile(rf"[\^/]((?:[^\\/<$]++|\\.|{_WHOLE_TAG}|<)*+)", re.DOTALL)
# cg-conv leaves the angle brackets of a cohort's tags unescaped: <<mv>>, <@SUBJ>>, <#1->2>.
_TAG = r"<(?:<[^<>]++>|[@#]\S{1,40}?(?=>(?:[<+#]|\Z))|(?:[^\\<>]++|\\.)++)>"
# A part is a lemma, its tags, and the queue of a split multiword; `+` joins parts.
_PART = re.compile(
    rf"((?:[^\\<]++|\\.|(?!{_TAG})<)*+)((?:{_TAG})*+)((?:[^\\+<]++|\\.)*+)((?:{_TAG})*+)\+?", re.DOTALL
)
_ONE_TAG = re.compile(_TAG)
_ESCAPE = re.compile(r"\\(.)", re.DOTALL)
_TRACE = re.compile(r"(?:SELECT|REMOVE|IFF|(?:UN)?(?:MAP|PROTECT)|ADD|REPLACE|SUBSTITUTE|APPEND|COPY):")
_REMOVED = "¬"
_AMBIGUOUS = "="  # apertium-tagger -m puts this before a word that had several readings
# hfst-proc -W writes a weight after the tags, and cg-proc moves it to the lemma.
_WEIGHT = re.compile(r"~-?[0-9]+(?:\.[0-9]+)?(?:e[-+]?[0-9]+)?~")
# A known word's unit up to its slash, and the tags before that.
_SURFACE = re.compile(r"(?<!\\)\^(?!\*)(?:[^\\^$/<]|\\.){1,999}+(<\w[^\\^$/]{0,999}+)?/")


def check_not_translated(head: str, source: str) -> None:
    """Refuse a stream in which most units pair two analyses: `^dog<n><sg>/perro<n><m><sg>$`."""
    tagged = [">" in tags for tags in _SURFACE.findall(head)]
    if 2 * sum(tagged) > len(tagged):
        raise InputError(
            "its units have tags where the wordform belongs, so this stream comes after the bilingual "
            "dictionary. Take it from before lt-proc -b: from the analyser, cg-proc or apertium-tagger -p.",
            source,
        )


def split(text: str) -> list[str]:
    """Cut text into units; the last may be unfinished."""
    if "\\^" in text or "\0" in text or _CARET_IN_SUPERBLANK.search(text):
        return _UNIT.findall(text)
    return text.replace("^", "\0^").removeprefix("\0").split("\0")  # several times as fast


def parse(text: str) -> Unit:
    """Read one lexical unit and the blank after it."""
    match = _LEXICAL_UNIT.match(text)
    end = match.end() if match else 0
    if match is None and text.startswith("^"):
        return _malformed(text, "is not closed. End the unit with $, or write a literal caret as \\^.")
    problems = _swallowed_units(text, end)
    if match is None:
        return Unit(None, problems=problems)
    surface, *fields = _FIELD.finditer(text, 0, end)
    form = _PART.match(surface[1])
    if not form or not form[1] or not fields:
        return _malformed(
            match[0], "lacks a wordform or a reading. Write ^form/lemma<tag>$ (apertium-tagger -p)."
        )

    live, removed, spans, other_spans = [], [], [], []
    for field in fields:
        is_removed = field[1].startswith(_REMOVED) and not field[1].startswith(_REMOVED + "<")
        parts = [part for part in _PART.finditer(text, field.start(1) + is_removed, field.end(1)) if part[0]]
        if any(part[3].strip() and part[3][0].isspace() for part in parts):
            return _malformed(
                match[0], "has a word after its tags. End each unit with $, and start it with ^."
            )
        reading, (*subs, main) = _reading(parts) if parts else (Reading("", ()), [field.span(1)])
        other_spans += subs
        if is_removed:
            removed.append(reading)
            other_spans.append(main)
        else:
            live.append(reading)
            spans.append(main)
    marks = " ".join(("", *_names(text[:end]))) if "<#" in text else ""
    wordform = _without_mark(_unescape(form[1]), (*live, *removed)[0].lemma)
    token = Token(wordform, tuple(live), tuple(removed), *dependency(marks))
    return Unit(token, spans=tuple(spans), other_spans=tuple(other_spans), problems=problems)


def _reading(parts: list[re.Match[str]]) -> tuple[Reading, list[tuple[int, int]]]:
    """Build a reading, whose last part is the main one, and find the span of each part's tags."""
    # A queue joins the lemma before it, as in cg-proc, so that a grammar's output keeps the input's lemmas.
    *subs, main = (Reading(_lemma(part[1] + part[3]), _tags(part[2] + part[4])) for part in parts)
    spans = [(part.start(2), part.end(4 if part[4] else 2)) for part in parts]
    return Reading(main.lemma, main.tags, tuple(reversed(subs))), spans


def _lemma(text: str) -> str:
    return _unescape(_WEIGHT.sub("", text) or text if "~" in text else text)


def _without_mark(form: str, lemma: str) -> str:
    """Take the tagger's mark off a wordform. An equals sign that the lemma has too belongs to the word."""
    signs = len(form) - len(form.lstrip(_AMBIGUOUS))
    is_marked = signs and len(form) > 1 and not lemma.removeprefix("*").startswith(_AMBIGUOUS * signs)
    return form[1:] if is_marked else form


@lru_cache(maxsize=1 << 14)
def _tags(text: str) -> tuple[str, ...]:
    """Spell tags as a cohort does: `<n><W:2>` becomes `n <W:2>`."""
    return tuple(
        f"<{name}>" if _is_secondary(name) else "_".join(name.split())
        for name in _names(text)
        if not dependency(f" {name}")[0]
    )


def _is_secondary(name: str) -> bool:
    """Say whether a tag keeps its angle brackets in a cohort. A trace mark only looks numeric."""
    return name in ("Correct", "Correct!") or bool(numeric_tag(f"<{name}>") and not _TRACE.match(name))


def _names(text: str) -> list[str]:
    return [_unescape(tag[1:-1]) for tag in _ONE_TAG.findall(text)]


def _unescape(text: str) -> str:
    return _ESCAPE.sub(r"\1", text) if "\\" in text else text


def _swallowed_units(text: str, start: int) -> tuple[Problem, ...]:
    """Report analysed words inside a blank: a stray bracket or a lost caret hides them."""
    blank = _ESCAPE.sub("  ", text[start:])
    if (at := blank.find(">$")) < 0:
        return ()
    cause = "has an analysis outside a unit. Start the unit with ^, and write a literal bracket as \\[."
    return (malformed(text.count("\n", 0, start + at), text[start:], cause),)


def _malformed(text: str, cause: str) -> Unit:
    return Unit(None, problems=(malformed(0, text, cause),))


def spell_tags(tags: Iterable[str]) -> str:
    """Write a cohort's tags as this format does: `n <f:9>` becomes `<n><f:9>`."""
    return "".join(map(spell, tags))


@lru_cache(maxsize=1 << 14)
def spell(tag: str) -> str:
    """Write a cohort's tag, bare or in angle brackets, as this format does."""
    return "<" + escape(tag.removeprefix("<").removesuffix(">")) + ">"


def escape(text: str) -> str:
    """Put a backslash before each character that the format reserves."""
    return re.sub(r"[\\^$/<>\[\]{}@]", r"\\\g<0>", text)
