"""The kinds of tag that the filter writes, and how it knows its own."""

import re
from collections.abc import Iterable

from cgstream.commandline.console import split_list
from cgstream.errors import InputError, check_choice
from cgstream.formats.affixes import GUESS
from enrich.tags.usage import USAGE_KINDS

DEFAULT_KINDS = ("fr", "f", "b", "S", "rel")
KINDS = (*DEFAULT_KINDS, "fe", "fc", *USAGE_KINDS)

# Every name with a slash is ours: fSUBJ/H. In the Apertium stream it has a backslash, which cg-proc drops.
_VALUE = r":-?[0-9.]+>"
_GUESS = "<" + GUESS.replace("/", r"\\?/") + _VALUE
# A valency tag is ours if its evidence follows. A guess keeps its tag until --strip: nothing renews it.
_VALENCY = r"<(?:v[tir]|TOP|[^<>\s]*\^vp)>[ \t]?<fVAL\\?/[^<>:\s]*" + _VALUE
_OWN = rf"(?:(?!{_GUESS})<(?:f[rewc]?|b|S|f[^<>:\s]*/[^<>:\s]*){_VALUE}|{_VALENCY})"
OWN_TAG = re.compile(rf"[ \t]{_OWN}(?![^ \t\r\n])")
# cg-proc prints a tag that a grammar has made numeric as <<fc:9>>.
OWN_APERTIUM_TAG = re.compile(f"<{_OWN}>|{_OWN}")
GUESS_TAG = re.compile(rf"[ \t]?{_GUESS}")
VALENCY_TAG = re.compile(_VALENCY)


def choose_kinds(tags: str | Iterable[str] | None) -> frozenset[str]:
    """The kinds that `--tags` names; by default the paper's."""
    if tags is None:
        return frozenset(DEFAULT_KINDS)
    kinds = split_list(tags) if isinstance(tags, str) else list(tags)
    if not kinds:
        raise InputError(f"--tags names no tag. Choose from {', '.join(KINDS)}, or pass --strip.")
    for kind in kinds:
        check_choice("tag", kind, KINDS)
    return frozenset(kinds)
