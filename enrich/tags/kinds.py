"""List the kinds of tag that the filter writes, and say when a model cannot give one."""

from collections.abc import Iterable, Iterator

from cgstream.commandline.console import split_list
from cgstream.errors import InputError, check_choice
from enrich.tags.classes import NOUN_CLASS, PHRASE, RELATION_KINDS, SMOOTHED
from harvest.model.coverage import has_only_pronoun_classes, has_relation_rows, has_usage_rows
from harvest.model.index import Index
from harvest.model.manifest import read_manifest

KINDS = {
    "fr": "<fr:64>  the reading's percentage of its cohort",
    "f": "<f:4376>  the wordform with these tags, per billion tokens",
    "b": "<b:12102>  the lemma with this part of speech, per billion tokens",
    "S": "<S:43>  how many noun compounds end in the lemma",
    "rel": "<fSUBJ/H:62>  a semantic class's share of a verb's subjects, etc.",
    "fe": "<fe:38.1>  the reading's probability, also for an unseen word",
    "fc": "<fc:97.2>  the reading's probability in its sentence",
    "function": "<fFUN/SUBJ→:40>  how often the lemma has each function",
    "class": "<fSEM/H:90>  how often the lemma has each semantic class",
    "role": "<fROLE/AG:55>  how often the lemma has each semantic role",
    "attachment": "<fATT/N:70>  how often a preposition hangs on a noun or a verb",
    "valency": "<vt>  what a verb governs",
    NOUN_CLASS: "<fCLASS/H:100>  a noun's own semantic class",
    SMOOTHED: "<fsSUBJ/H:41>  as rel, but also for rare verbs",
    PHRASE: "<fPP/V:80>  where this prepositional phrase probably hangs",
}
DEFAULT_KINDS = ("fr", "f", "b", "S", "rel")
CONTEXT_KINDS = frozenset(("fe", "fc"))  # these depend on a word's place in its sentence

_WITH_ZEROS = frozenset(("fr", "f", "b", "S"))
_TREES = "dependencies, or pass --parser"
_CLASSES = "semantic classes, or pass --classes"
# For each opt-in kind: what a corpus needs for it, and the kinds of index row that show that it had that.
_NEEDS = {
    "function": ("@ functions, or pass --parser", "function"),
    "class": (_CLASSES, "class"),
    "role": ("§ roles", "role"),
    "attachment": (_TREES, "attachment", "phrases"),
    "valency": (_TREES, "valency"),
    NOUN_CLASS: (_CLASSES, NOUN_CLASS),
    SMOOTHED: ("dependencies and semantic classes, or pass --parser and --classes", "slot"),
    PHRASE: (_TREES, "phrases"),
}


def choose_kinds(tags: str | Iterable[str] | None) -> frozenset[str]:
    """Read the kinds that `--tags` names. By default they are the paper's."""
    if tags is None:
        return frozenset(DEFAULT_KINDS)
    kinds = split_list(tags) if isinstance(tags, str) else list(tags)
    if not kinds:
        raise InputError(f"--tags names no tag. Choose from {', '.join(KINDS)}, or pass --strip.")
    for kind in kinds:
        check_choice("tag", kind, KINDS)
    return frozenset(kinds)


def model_warnings(index: Index, kinds: frozenset[str], *, are_named: bool, zeros: bool) -> Iterator[str]:
    """Say which of these kinds of tag the model cannot give.

    A default tag that is simply absent draws a warning only if the user has asked for the kinds by name.
    """
    is_current = has_relation_rows(index)
    if zeros and kinds.isdisjoint(_WITH_ZEROS):
        yield "--zeros changes only fr, f, b and S, and --tags names none of them."
    if "rel" in kinds and has_only_pronoun_classes(index):
        outcome = "it gives no relational tags" if is_current else "its relational tags all say H:100"
        yield (
            f"{index.model}: its only semantic classes come from pronouns, so {outcome}. "
            "Harvest with --classes, or leave rel out of --tags."
        )
    lacking = _lacking_defaults(index) if are_named else {}
    for kind, (need, *rows) in _NEEDS.items():
        if kind in kinds and kind in RELATION_KINDS and not is_current:
            yield f"{index.model}: its index is too old for --tags {kind}. Run: cgharvest reindex MODEL"
        elif kind in kinds and not has_usage_rows(index, *rows):
            lacking[kind] = need
    for kind, need in lacking.items():
        if kind in kinds:
            yield f"{index.model}: has no data for --tags {kind}. Harvest a corpus with {need}."


def _lacking_defaults(index: Index) -> dict[str, str]:
    """Find the default kinds for which the model has no row at all, each with what a corpus needs for it."""
    rows, lacking = read_manifest(index.model).rows, {}
    if not rows["compounds"]:
        lacking["S"] = "noun compounds"
    if not rows["depgrams"]:
        lacking["rel"] = _NEEDS[SMOOTHED][0]
    elif not rows["slots"]:
        lacking["rel"] = _CLASSES
    return lacking
