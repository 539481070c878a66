"""The formats by name, and how to tell them from content."""

import re
from collections.abc import Callable, Iterable
from typing import NamedTuple

from cgstream.formats import apertium, bnc, cohorts, conllu, conllu_dialects, hfst, visl, vrt_columns
from cgstream.formats.notation import spell_tags, split_lines
from cgstream.tokens import Unit

HEAD_SIZE = 1 << 15


def _accept(_head: str, _source: str) -> None:
    pass


class Format(NamedTuple):
    """A stream format. Code that serves several formats asks these fields, and not which format it has.

    Attributes:
        split: Cuts text into units, which add up to the text. The last one may be unfinished.
        parse: Reads one unit.
        check_head: Refuses a stream, given its start and its name, that looks right but cannot be used.
        spell_tags: Writes tags, given as a cohort has them, ready to be put into a reading.
        tags_come_last: Whether new tags go after a reading's others, and not right after its lemma.
        main_part_comes_last: Whether a reading stands after its sub-readings.
        has_secondary_tags: Whether `<vt>` can be told from `vt`.
        obeys_commands: Whether `<STREAMCMD:IGNORE>` and its kin are commands, and not text.
        opening: What every token's unit starts with, if there is such a sign.
        suits_grammars: Whether vislcg3 or cg-proc reads the format as it is.
    """

    name: str
    split: Callable[[str], list[str]]
    parse: Callable[[str], Unit]
    check_head: Callable[[str, str], None] = _accept
    spell_tags: Callable[[Iterable[str]], str] = spell_tags
    tags_come_last: bool = False
    main_part_comes_last: bool = False
    has_secondary_tags: bool = True
    obeys_commands: bool = True
    opening: str = ""
    suits_grammars: bool = False


COHORTS = Format("cohorts", cohorts.split, cohorts.parse, opening='"<', suits_grammars=True)
VISL = Format("visl", split_lines, visl.parse)
APERTIUM = Format(
    "apertium",
    apertium.split,
    apertium.parse,
    check_head=apertium.check_not_translated,
    spell_tags=apertium.spell_tags,
    tags_come_last=True,
    main_part_comes_last=True,
    has_secondary_tags=False,
    obeys_commands=False,
    opening="^",
    suits_grammars=True,
)
CONLLU = Format("conllu", split_lines, conllu.parse)

# What parses each format that a user can name. XML and vertical files are converted first.
FORMATS = {
    "cohorts": COHORTS,
    "visl": VISL,
    "apertium": APERTIUM,
    "conllu": CONLLU,
    "bnc": CONLLU,
    "vrt": CONLLU,
}

_SIGNATURES = {
    "cohorts": cohorts.SIGNATURE,
    "conllu": conllu.SIGNATURE,
    "apertium": apertium.SIGNATURE,
    "visl": visl.SIGNATURE,
}
# Blank lines and markup, and then a wordform line, a known word's lexical unit, or another whole line.
_OPENING = re.compile(
    r"\ufeff?(?:(?:</?(?!STREAMCMD)\w[^\r\n\0]*>)?[ \t]*\r?\n)*+"
    r'(?:(?P<cohorts>"<[^\r\n\0]*>"\r?\n)'
    r"|(?P<apertium>(?: |\[[^][\\\0]*+\])*+\^[^\\^$/<*\n\0]+/[^\\^$*\n\0]+>\$)"
    r"|(?P<visl>[^\r\n\0]+\r?\n))"
)


def detect_format(head: str) -> str | None:
    """Name the format that the start of a text is in, if any."""
    head = head.replace("\0", "\n")
    if vrt_columns.DECLARATION.search(head) or vrt_columns.is_header_row(head.lstrip().partition("\n")[0]):
        return "vrt"
    if head.lstrip("\ufeff \t\r\n").startswith("<") and bnc.SIGNATURE.search(head):
        return "bnc"
    if conllu_dialects.declared_in(head):
        return "conllu"
    if hfst.is_lookup(head):
        return None
    votes = {name: len(signature.findall(head)) for name, signature in _SIGNATURES.items()}
    best = max(votes, key=votes.__getitem__)
    if votes[best]:
        return best
    return "conllu" if conllu_dialects.is_spaced(head) else None


def opening_format(head: str) -> str | None:
    """Name the format of a text whose very first token leaves no doubt, whatever may follow."""
    opening = _OPENING.match(head)
    if opening and opening.lastgroup == VISL.name and not visl.SIGNATURE.match(opening[VISL.name]):
        return None
    return opening.lastgroup if opening else None


def sniff(arrived: str) -> str | None:
    """Name the format of a stream by its head, or else by whatever has arrived after that."""
    return detect_format(arrived[:HEAD_SIZE]) or (
        detect_format(arrived) if len(arrived) > HEAD_SIZE else None
    )


def foreign_format(head: str) -> str | None:
    """Give the cause and remedy for a text that is annotated, but cannot be read as it stands."""
    if hfst.is_lookup(head[:HEAD_SIZE]):
        return hfst.REMEDY
    if columns := vrt_columns.likely_columns(head[:HEAD_SIZE]):
        return f"this looks like vertical text, whose columns have no names. {vrt_columns.name_them(columns)}"
    return None
