"""The formats by name, and how to tell them from content."""

from collections.abc import Callable
from typing import NamedTuple

from cgstream.formats import apertium, bnc, cohorts, conllu, conllu_dialects, hfst, visl, vrt
from cgstream.formats.notation import split_lines
from cgstream.tokens import Unit

HEAD_SIZE = 1 << 15


class Format(NamedTuple):
    """A stream format. The units from `split` add up to the text, and the last one may be unfinished."""

    name: str
    split: Callable[[str], list[str]]
    parse: Callable[[str], Unit]


COHORTS = Format("cohorts", cohorts.split, cohorts.parse)
VISL = Format("visl", split_lines, visl.parse)
APERTIUM = Format("apertium", apertium.split, apertium.parse)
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


def detect_format(head: str) -> str | None:
    """The name of the format that the start of a text is in, if any."""
    head = head.replace("\0", "\n")
    if vrt.SIGNATURE.search(head) or vrt.is_header_row(head.lstrip().partition("\n")[0]):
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


def sniff(arrived: str) -> str | None:
    """The format of a stream by what has arrived of it: by its head, or else by whatever came after that."""
    return detect_format(arrived[:HEAD_SIZE]) or (
        detect_format(arrived) if len(arrived) > HEAD_SIZE else None
    )


def foreign_format(head: str) -> str | None:
    """The cause and remedy for a text that is annotated, but cannot be read as it stands."""
    if hfst.is_lookup(head[:HEAD_SIZE]):
        return hfst.REMEDY
    if columns := vrt.likely_columns(head[:HEAD_SIZE]):
        return f"this looks like vertical text, whose columns have no names. {vrt.name_them(columns)}"
    return None
