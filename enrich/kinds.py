"""The kinds of tag that the filter writes, and how it knows its own."""

import re
from collections.abc import Iterable

from cgstream.console import split_list
from cgstream.errors import InputError, check_choice
from enrich.outlook import OUTLOOK_KINDS

DEFAULT_KINDS = ("fr", "f", "b", "S", "rel")
KINDS = (*DEFAULT_KINDS, "fe", "fc", *OUTLOOK_KINDS)

# Every name with a slash is ours: fSUBJ/H. cg-proc prints that slash without its backslash.
_OWN = r"<(?:f[rewc]?|b|S|f[^<>:\s]*/[^<>:\s]*):-?[0-9.]+>"
OWN_TAG = re.compile(rf"[ \t]{_OWN}(?![^ \t\r\n])")
OWN_APERTIUM_TAG = re.compile(_OWN)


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
