"""Spell a token in each stream format, so that one corpus can be measured in all of them."""

from collections.abc import Callable
from typing import NamedTuple

from cgstream.formats import apertium, conllu
from cgstream.tokens import Reading, Token, is_punctuation


class Writer(NamedTuple):
    """`token` spells a token, given its number in the sentence. `start` and `end` enclose a sentence."""

    token: Callable[[Token, int], str]
    start: str
    end: str


def _visl(token: Token, _: int) -> str:
    """Sub-readings are left out, since the format has none."""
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
    """Only the first reading fits, without secondary tags and with one function."""
    lemma, tags, _ = _readings(token)[0]
    primary = [tag for tag in tags if tag[0] not in "<@"]
    function = next((tag[1:] for tag in tags if tag[0] == "@"), "")
    head = "" if token.head is None else str(token.head)
    return conllu.write(token.id or number, token.form, lemma, primary, head, function)


def _readings(token: Token) -> tuple[Reading, ...]:
    """Punctuation that has no reading gets one, since only VISL lines can do without."""
    return token.readings or (Reading(token.form, ("PU",) if is_punctuation(token.form) else ()),)


def _dependency(token: Token) -> str:
    return f" #{token.id}->{token.id if token.head is None else token.head}" if token.id else ""


WRITERS = {
    "visl": Writer(_visl, "<s>\n", "</s>\n"),
    "cohorts": Writer(_cohort, "", "\n"),
    "apertium": Writer(_lexical_unit, "", "\n"),
    "conllu": Writer(_conllu, "", "\n"),
}
