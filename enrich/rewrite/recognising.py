"""Recognise the format of a stream as it arrives, with the same result wherever it happens to be cut."""

import re
from typing import NamedTuple

from cgstream.decoding import has_cr_line_ends
from cgstream.formats.registry import HEAD_SIZE, opening_format, sniff
from cgstream.limits import MAX_SIZE
from cgstream.piping import swap_line_ends
from cgstream.splitting import FLUSH, IGNORE

_FLUSH = re.compile(rf"\0+|{FLUSH}[ \t\r]*\n")


class Head(NamedTuple):
    """The start of a stream, as far as it was judged. Its format is None if it shows none."""

    text: str
    format_name: str | None
    has_cr_line_ends: bool = False


def judge_head(arrived: str, named: str | None, *, is_whole: bool) -> Head | None:
    """Judge the start of a stream, or return None if that has to wait for more text.

    A first token that leaves no doubt decides at once, and then the head is empty. Otherwise the head is the
    text up to the first flush, up to a fixed size, or up to the end if the stream `is_whole`.

    Args:
        arrived: All that has come of the stream.
        named: The format that the user has named, if any.
        is_whole: Whether no more will come.
    """
    if (found := opening_format(arrived[:HEAD_SIZE])) and named in (None, found):
        return Head("", found)
    for size in (HEAD_SIZE, MAX_SIZE):
        text = arrived[:size]
        if flushed := _end_of_flush(text):
            text = text[:flushed]
        elif len(text) < size and not is_whole:
            return None
        is_cr = has_cr_line_ends(text)
        head = Head(text, sniff(swap_line_ends(text) if is_cr else text), is_cr)
        if head.format_name or named or flushed or len(text) < size:
            return head
    return Head(text[: text.rfind("\n") + 1] or text, None)  # a later line may yet be a token


def _end_of_flush(text: str) -> int:
    """Find the end of the first flush, or return 0. After IGNORE only a NUL is one."""
    flush = _FLUSH.search(text.partition(IGNORE)[0])
    return flush.end() if flush else text.find("\0") + 1
