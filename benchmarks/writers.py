"""Spell a token in each stream format, so that one corpus can be measured in all of them."""

from collections.abc import Callable
from typing import NamedTuple
from xml.sax.saxutils import escape

from cgstream.formats import apertium, conllu
from cgstream.tokens import Reading, Token, is_punctuation


class Writer(NamedTuple):
    """`token` spells a token, given its number in the sentence. `start` and `end` enclose a sentence, and
    `head` and `foot` a file.
    """

    token: Callable[[Token, int], str]
    start: str
    end: str
    head: str = ""
    foot: str = ""


def _visl(token: Token, _: int) -> str:
    """Spell a VISL line, without sub-readings, since the format has none."""
    readings = "".join(f" \t[{reading.lemma}] {' '.join(reading.tags)}" for reading in token.readings)
    if not readings and is_punctuation(token.form):
        return f"${token.form.removeprefix('$')}{_dependency(token)}\n"
    return token.form + (readings or f" \t[{token.form}]") + _dependency(token) + "\n"


def _cohort(token: Token, _: int) -> str:
    lines = [f'"<{token.form}>"']
    for reading in _readings(token):
        for depth, part in enumerate((reading, *reading.subs), 1):
            line = "\t" * depth + " ".join((f'"{part.lemma}"', *part.tags))
            lines.append(line + _dependency(token) if depth == 1 else line)
    return "\n".join(lines) + "\n"


def _lexical_unit(token: Token, _: int) -> str:
    dependency = _dependency(token).split()
    readings = (
        "+".join(
            apertium.escape(part.lemma) + "".join(map(apertium.spell, part.tags))
            for part in (*reading.subs[::-1], reading._replace(tags=(*reading.tags, *dependency)))
        )
        for reading in _readings(token)
    )
    return f"^{apertium.escape(token.form)}/{'/'.join(readings)}$ "


def _conllu(token: Token, number: int) -> str:
    """Spell the first reading as a line of CoNLL-U, without secondary tags and with one function."""
    return conllu.write(token.id or number, token.form, *_columns(token))


def _vertical(token: Token, number: int) -> str:
    lemma, tags, head, function = _columns(token)
    fields = (
        token.form,
        lemma,
        "".join(tags[:1]),
        " ".join(tags[1:]),
        str(token.id or number),
        head,
        function,
    )
    return escape("\t".join(field or "_" for field in fields)) + "\n"


def _bnc(token: Token, _: int) -> str:
    """Spell a word in the BNC's XML, which has no trees, and one tag for all the inflection."""
    lemma, tags, *_tree = _columns(token)
    if is_punctuation(token.form):
        return f'<c c5="PUN">{escape(token.form.removeprefix("$") or "$")} </c>'
    values = ("".join(tags).replace("-", ""), lemma, "".join(tags[:1]))
    c5, hw, pos = (escape(value, {'"': "&quot;"}) for value in values)
    return f'<w c5="{c5}" hw="{hw}" pos="{pos}">{escape(token.form)} </w>'


def _columns(token: Token) -> tuple[str, list[str], str, str]:
    """Return the lemma, primary tags, head and function of the first reading."""
    lemma, tags, _ = _readings(token)[0]
    function = next((tag[1:] for tag in tags if tag[0] == "@"), "")
    head = "" if token.head is None else str(token.head)
    return lemma, [tag for tag in tags if tag[0] not in "<@"], head, function


def _readings(token: Token) -> tuple[Reading, ...]:
    """Return a token's readings. Bare punctuation gets one, since only VISL lines can do without."""
    return token.readings or (Reading(token.form, ("PU",) if is_punctuation(token.form) else ()),)


def _dependency(token: Token) -> str:
    return f" #{token.id}->{token.id if token.head is None else token.head}" if token.id else ""


WRITERS = {
    "visl": Writer(_visl, "<s>\n", "</s>\n"),
    "cohorts": Writer(_cohort, "", "\n"),
    "apertium": Writer(_lexical_unit, "", "\n"),
    "conllu": Writer(_conllu, "", "\n"),
    "vrt": Writer(_vertical, "<s>\n", "</s>\n", "word\tlemma\tpos\tmsd\tid\thead\tfunc\n"),
    "bnc": Writer(_bnc, '<s n="1">', "</s>\n", "<bncDoc>\n", "</bncDoc>\n"),
}
