"""The kinds of tag that the filter writes, and how it knows its own."""

from collections.abc import Iterable, Iterator

from cgstream.commandline.console import split_list
from cgstream.errors import InputError, check_choice
from enrich.tags.classes import NOUN_CLASS, PHRASE, RELATION_KINDS, SMOOTHED
from enrich.tags.usage import USAGE_KINDS
from harvest.model.coverage import has_only_pronoun_classes, has_relation_rows, has_usage_rows
from harvest.model.index import Index

DEFAULT_KINDS = ("fr", "f", "b", "S", "rel")
KINDS = (*DEFAULT_KINDS, "fe", "fc", *USAGE_KINDS, *RELATION_KINDS)

# For each opt-in kind: what a corpus needs for it, and the kinds of index row that show that it had that.
_NEEDS = {
    "function": ("@ functions", "function"),
    "class": ("semantic classes, or pass --classes", "class"),
    "role": ("§ roles", "role"),
    "attachment": ("dependencies", "attachment", "phrases"),
    "valency": ("dependencies", "valency"),
    NOUN_CLASS: ("semantic classes, or pass --classes", NOUN_CLASS),
    SMOOTHED: ("dependencies and semantic classes", "slot"),
    PHRASE: ("dependencies", "phrases"),
}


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


def model_warnings(index: Index, kinds: frozenset[str]) -> Iterator[str]:
    """What the filter says at its start, if the model cannot give what these kinds of tag promise."""
    is_current = has_relation_rows(index)
    if "rel" in kinds and has_only_pronoun_classes(index):
        outcome = "it gives no relational tags" if is_current else "its relational tags all say H:100"
        yield (
            f"{index.model}: its only semantic classes come from pronouns, so {outcome}. "
            "Harvest with --classes, or leave rel out of --tags."
        )
    for kind, (need, *rows) in _NEEDS.items():
        if kind in kinds and kind in RELATION_KINDS and not is_current:
            yield f"{index.model}: its index is too old for --tags {kind}. Run: cgharvest reindex MODEL"
        elif kind in kinds and not has_usage_rows(index, *rows):
            yield f"{index.model}: has no data for --tags {kind}. Harvest a corpus with {need}."
