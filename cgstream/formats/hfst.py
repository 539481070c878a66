"""The output of hfst-lookup and Xerox's lookup. It is recognised, and left to cg-conv to convert."""

import re

REMEDY = "this is HFST's lookup format. Convert it to cohorts: cg-conv -f < FILE > FILE.cg"

# guolli<TAB>guolli+N+Sg+Nom<TAB>0.0, with tags after a plus, or else in brackets and before a weight.
_WEIGHT = r"\t(?:-?[0-9]++[.,][0-9]++|inf)"
_ANALYSIS = re.compile(
    rf"([^\t]++)\t(?:(?=[^\t]*?\+[\w?])[^\t\[]++(?:{_WEIGHT})?|[^\t]++{_WEIGHT}|[^\t]++\t\+\S++)\r?"
)


def is_lookup(head: str) -> bool:
    """Whether a text starts as runs of analyses, each of one wordform, with blank lines between them."""
    words = re.split(r"\n\r?\n", head.strip("\ufeff\r\n"), maxsplit=20)
    return all(map(_is_word, words[:-1] or words))


def _is_word(text: str) -> bool:
    matches = [_ANALYSIS.fullmatch(line) for line in text.strip("\r\n").split("\n")]
    return all(matches) and len({match[1] for match in matches if match}) == 1
