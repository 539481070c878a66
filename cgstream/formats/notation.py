"""The notation that the CG formats share: tags, `#id->head` marks and markup lines."""

import re
from collections.abc import Iterable
from functools import lru_cache

from cgstream.tokens import Boundary

BLANK = " \t\r\n\ufeff"

_DEPENDENCY = re.compile(r"[^\S\r\n]#([0-9]{1,9})(?:->|→)([0-9]{0,9})(?!\S)")
# A secondary or quoted tag may hold spaces: <poss 3S>, "<ad hoc>".
_TAG = re.compile(r'(?:<\S*>|<[^<>\t@]*>|"[^"]*"\S*)(?!\S)|\S+')
_SENTENCE_MARKUP = re.compile(r"</?(?:s|ß|p|ext|sentence|text|doc)[\s>/_]|<STREAMCMD:FLUSH>", re.IGNORECASE)
_NUMERIC = re.compile(r"<([^<>=:!\s]+)[:=](-?(?:[0-9]+\.?[0-9]*|\.[0-9]+))>")
_NOT_IN_NAME = re.compile(r"[<>=:!\s;()\\\x00-\x1f]")
# CG-3 stops reading a tag as numeric at 256 UTF-16 units; two names of this length stay below that.
_MAX_NAME = 50


@lru_cache(maxsize=1 << 16)
def split_tags(text: str) -> tuple[str, ...]:
    """Split the tags that follow a lemma, and leave out the dependency mark."""
    return tuple(_TAG.findall(_DEPENDENCY.sub("", text).replace("\ufeff", "")))


def spell_tags(tags: Iterable[str]) -> str:
    """Write tags as they follow a lemma, each after a space."""
    return "".join([f" {tag}" for tag in tags])


def dependency(text: str) -> tuple[int, int | None]:
    """Read the token number and head of the first `#id->head` in a unit."""
    mark = "#" in text and _DEPENDENCY.search(text)
    return numbered(mark[1], mark[2]) if mark else (0, None)


def numbered(number: str, head: str) -> tuple[int, int | None]:
    """Convert a token number and its head. An empty head and a self-loop are no head."""
    return int(number), int(head) if head and int(head) != int(number) else None


def markup_boundary(line: str) -> Boundary:
    """Say how strongly a line that holds no token ends the sentence."""
    line = line.strip(BLANK)
    if _SENTENCE_MARKUP.match(line):
        return Boundary.STRONG
    return Boundary.WEAK if not line or line[0] == "<" else Boundary.NONE


def split_lines(text: str) -> list[str]:
    """Split text after each LF. The last piece is the unfinished rest, which may be empty."""
    return text.replace("\n", "\n\0").split("\0")


def numeric_tag(tag: str) -> tuple[str, float] | None:
    """Read the name and value of a tag such as `<fr:64>`, which CG-3 also takes as `<fr=64>`."""
    match = _NUMERIC.fullmatch(tag)
    return (match[1], float(match[2])) if match else None


def tag_name(text: str) -> str:
    """Make text fit for a numeric tag's name, which CG-3 must compare and a grammar spell unescaped."""
    return _NOT_IN_NAME.sub("_", text).replace("/", "_")[:_MAX_NAME]
