"""Read comments of the form `# key = value`, which belong to the sentence after them."""

import re
from collections.abc import Sequence

import numpy as np

from harvest.read.blocks import LoadedSegment
from harvest.read.tokens import Tokens


def read_comments(key: str, segments: Sequence[LoadedSegment], tokens: Tokens) -> dict[int, str]:
    """Return the value of each sentence that has a comment with this key, by the sentence's number."""
    pattern = re.compile(rb"#(?<![^\n]#)[ \t]*%s[ \t]*=(.*)" % key.encode())
    sentence_starts = tokens.offset[tokens.is_first]
    values, start = {}, 0
    for segment in segments:
        found = list(pattern.finditer(segment.data))
        numbers = np.searchsorted(sentence_starts, [start + match.start() for match in found])
        start += len(segment.padded)
        end = np.searchsorted(sentence_starts, start)
        for number, match in zip(numbers.tolist(), found, strict=True):
            if number < end:
                values[number] = match[1].decode().strip()
    return values
