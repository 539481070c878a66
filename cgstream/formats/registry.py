"""The formats by name, and how to tell them from content."""

from collections.abc import Callable
from typing import NamedTuple

from cgstream.formats import apertium, bnc, cohorts, conllu, visl, vrt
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
    votes = {name: len(signature.findall(head)) for name, signature in _SIGNATURES.items()}
    best = max(votes, key=votes.__getitem__)
    return best if votes[best] else None


def sniff(arrived: str) -> str | None:
    """The format of a stream by what has arrived of it: by its head, or else by whatever came after that."""
    return detect_format(arrived[:HEAD_SIZE]) or (
        detect_format(arrived) if len(arrived) > HEAD_SIZE else None
    )
