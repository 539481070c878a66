"""Readings as a person sees them, and as the file of answers holds them: `"lemma" tags + "lemma" tags`."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from cgeval.alignment import spelling
from cgeval.readings import ReadingKey, reading_key
from cgstream.tagsets.tagset import Tagset
from cgstream.tokens import Reading, Token

_PART = re.compile(r'"(.*?)"(?= |$)(.*?)(?: \+ (?=")|$)')
_SHORT = 4  # lemmas and tags: so few are taken in at a glance
_MIN_SIMILARITY = 0.5

_Item = tuple[int, str]  # the depth of a sub-reading, and its quoted lemma or one of its tags


class Option(NamedTuple):
    """A possible answer. Readings that differ only in functions or secondary tags are one."""

    text: str
    key: ReadingKey


def spell_reading(reading: Reading, tagset: Tagset) -> str:
    """Write a reading on one line, with the tags that count.

    Args:
        reading: A reading, with any sub-readings.
        tagset: The model's tagset.
    """
    parts = (part._replace(subs=()) for part in (reading, *reading.subs))
    return " ".join(" + ".join(f'"{part.lemma}" {tagset.analyse(part).tags}' for part in parts).split())


def options_of(token: Token, tagset: Tagset) -> list[Option]:
    """List a token's distinct readings, removed ones too. Their order does not give the grammar away.

    Args:
        token: A cohort.
        tagset: The model's tagset.
    """
    readings = {reading_key(each, tagset): each for each in reversed(token.readings + token.removed)}
    return sorted(
        Option(spell_reading(reading, tagset), key) for key, reading in readings.items() if key.tags
    )


def is_reading(text: str) -> bool:
    """Tell whether a text is a lemma in quotes, with tags.

    Args:
        text: A field of the file of answers.
    """
    return (match := _PART.match(text)) is not None and bool(match[2])


def differences(texts: Sequence[str]) -> tuple[str, list[str]]:
    """Split long readings into what they all share, and the rest of each. Short readings stay whole.

    Args:
        texts: Readings, as `spell_reading` writes them.
    """
    readings = list(map(_items, texts))
    shared = [item for item in readings[0] if all(item in reading for reading in readings)]
    rests = [_joined([item for item in reading if item not in shared]) for reading in readings]
    if max(map(len, readings)) <= _SHORT or len(set(rests)) < len(rests):
        return "", list(texts)
    return _joined(shared), rests


def find_reading(text: str, rejected: Sequence[str], options: Sequence[Option]) -> Option | None:
    """Find a chosen reading among today's, even if the analyser has changed one of its tags or its lemma.

    Args:
        text: The reading that was chosen.
        rejected: Those that it was preferred to. No option that is more like one of them will do.
        options: What the analyser offers now.
    """
    if same := [option for option in options if _normalized_items(option.text) == _normalized_items(text)]:
        return same[0]
    alike = [
        option
        for option in options
        if (similarity := _similarity(option.text, text)) >= _MIN_SIMILARITY
        and all(similarity > _similarity(option.text, other) for other in rejected)
    ]
    return alike[0] if len(alike) == 1 and rejected else None


def are_all_among(options: Sequence[Option], texts: Sequence[str]) -> bool:
    """Tell whether no option is new.

    Args:
        options: What the analyser offers now.
        texts: What it offered once.
    """
    return {_normalized_items(option.text) for option in options} <= set(map(_normalized_items, texts))


def _items(text: str) -> list[_Item]:
    parts = enumerate(_PART.findall(text))
    return [(depth, item) for depth, (lemma, tags) in parts for item in (f'"{lemma}"', *tags.split())]


def _joined(items: Sequence[_Item]) -> str:
    depths = [0, *(depth for depth, _ in items)]
    return " ".join("+ " * (depth - last) + text for last, (depth, text) in zip(depths, items, strict=False))


@lru_cache(maxsize=1 << 12)
def _normalized_items(text: str) -> frozenset[_Item]:
    """Collect a reading's lemmas and tags, without the case and separators that `cgeval` disregards."""
    return frozenset(
        (depth, f'"{spelling(item[1:-1])}"' if item[0] == '"' else item.lower())
        for depth, item in _items(text)
    )


def _similarity(first: str, second: str) -> float:
    ours, theirs = _normalized_items(first), _normalized_items(second)
    return 2 * len(ours & theirs) / (len(ours) + len(theirs))
