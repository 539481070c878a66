"""Compute the opt-in tags on how a lemma is used. docs/reference/usage.md has the formulas."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache

from cgstream.formats.notation import tag_name
from cgstream.tagsets.tagset import WordClass
from harvest.model.index import USAGE, Index
from harvest.model.schema import PREPOSITION_PREFIX

USAGE_KINDS = {"function": "FUN", "class": "SEM", "role": "ROLE", "attachment": "ATT", "valency": "VAL"}

_LABELS: tuple[str, ...] = ("function", "class", "role")
_MIN_TOKENS = 5
MIN_SHARE = 4
# A tag's name cannot hold < or >, and @<ADVL is not @>ADVL. Apertium's grammars use the same arrows.
_ARROWS = str.maketrans("<>", "←→")

Counts = list[tuple[str, int]]


def usage_tags(index: Index, kinds: frozenset[str], lemma: str, pos: str) -> str:
    """Spell the tags of these kinds for a folded lemma, as a cohort has them."""
    rows = rows_by_kind(index, lemma, pos)
    tags = {kind: _share_tags(kind, rows[kind]) for kind in _LABELS if kind in kinds}
    if "function" in kinds and not tags["function"]:
        tags["function"] = _usual_functions(index, pos)
    if "attachment" in kinds and pos in index.tagset.tags_of(WordClass.PREPOSITION):
        tags["attachment"] = _attachment_tags(index, lemma)
    if "valency" in kinds:
        tags["valency"] = _valency_tags(rows["valency"])
    return "".join(tags.values())


def rows_by_kind(index: Index, key: str, pos: str) -> defaultdict[str, Counts]:
    """Look up the usage rows of a lemma and part of speech, and group their labels and numbers by kind."""
    rows = defaultdict(list)
    for its_pos, kind, label, number in index.rows(USAGE, key):
        if its_pos == pos:
            rows[kind].append((label, int(number)))
    return rows


def paired(label: str) -> Counter[str]:
    """Parse a label that lists names and numbers, such as `of 12 with 3`."""
    fields = label.split(" ") if label else []
    return Counter(dict(zip(fields[::2], map(int, fields[1::2]), strict=True)))


@lru_cache(maxsize=1 << 8)
def _usual_functions(index: Index, pos: str) -> str:
    return _share_tags("function", rows_by_kind(index, "", pos)["function"])


def _attachment_tags(index: Index, lemma: str) -> str:
    """Spell <fATT/N:> and <fATT/V:>. Both are written even at 0, so that a rule can test either one."""
    heads = rows_by_kind(index, PREPOSITION_PREFIX + tag_name(lemma), "")["attachment"]
    return _share_tags("attachment", [("N", 0), ("V", 0), *heads], min_share=0)


def _valency_tags(percents: Counts) -> str:
    """Spell each valency tag with its evidence right after it, which tells it from an analyser's."""
    return "".join(f" <{tag}> <fVAL/{tag}:{percent}>" for tag, percent in _largest_first(percents))


def _share_tags(kind: str, counts: Counts, min_share: int = MIN_SHARE) -> str:
    """Spell a tag for each label with its percentage. A token with several labels is shared among them."""
    total = sum(count for _, count in counts)
    if total < _MIN_TOKENS:
        return ""
    tokens: defaultdict[str, Fraction] = defaultdict(Fraction)
    for text, count in counts:
        labels = text.split(" ")
        for label in labels:
            tokens[tag_name(label.lstrip("@§").translate(_ARROWS))] += Fraction(count, len(labels))
    shares = _largest_first((name, (200 * count + total) // (2 * total)) for name, count in tokens.items())
    return "".join(f" <f{USAGE_KINDS[kind]}/{name}:{share}>" for name, share in shares if share >= min_share)


def _largest_first(numbers: Iterable[tuple[str, int]]) -> Counts:
    return sorted(numbers, key=lambda item: (-item[1], item[0]))
