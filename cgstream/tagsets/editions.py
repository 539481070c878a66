"""Tell a later edition of a tagset from another tagset.

A model stores its tagset whole, with all that it inherits. The shipped files only grow, so a model is still
of the same tagset if it differs by nothing but the entries listed here.
"""

import re
from collections.abc import Iterable, Mapping
from typing import Any

Definition = Mapping[str, Any]

# What the shipped files have gained since release 1.0.0.
_ADDED: dict[str, tuple[str, ...]] = {
    "functions.subject": ("@sb",),
    "functions.object": ("@o(?:a2?|g)",),
    "functions.dative": ("@dative", "@da"),
    "functions.agent": ("@agent", "@sbp"),
    "functions.subject_complement": ("@(?:attr|acomp)", "@pd"),
    "functions.open_complement": ("@oprd",),
    "functions.adverbial": ("@(?:prep|neg|npadvmod|npmod|tmod)", "@(?:mo|op|cvc|ams)"),
    "functions.modifier": ("@(?:nn|num|nounmod)", "@(?:mnr|ag|pg)"),
    "functions.prepositional_argument": ("@pobj",),
    "functions.case": ("@cm",),
    "functions.conjunct": ("@cj",),
    "marks.unknown": (r"\?\??",),
    "marks.reflexive": ("PNX", "PPX[12]"),
    "classes.human_pronouns": ("me", "him", "her", "us", "man", "wer", "jemand", "niemand"),
}
# The keys that are new as a whole.
_NEW_KEYS = re.compile(
    r"""
    subclasses
    | key\.(folding | particle_joint | pos_names)
    | functions\.(none | particle | outer_subject | complement_clause | expletive)
    | functions\.(noun_kernel | clausal_object | coordinator)
    | marks\.(relative | relative_clause | prefix | auxiliary | finite | participle | preposition)
    | marks\.(clause_opener | unit_start | unit_rest | prepositional_unit)
    | classes\.(relative_pronouns | human_nouns | non_human_nouns | placeholder_lemmas | passive_auxiliaries)
    """,
    re.VERBOSE,
)


def first_edition(definition: Definition, table: str = "") -> dict[str, Any]:
    """Return a tagset's definition without what later releases have added to it."""
    kept: dict[str, Any] = {}
    for key, value in definition.items():
        if _NEW_KEYS.fullmatch(table + key):
            continue
        added = _ADDED.get(table + key)
        if isinstance(value, Mapping):
            kept[key] = first_edition(value, f"{table}{key}.")
        else:
            kept[key] = [entry for entry in value if entry not in added] if added else value
    return kept


def latest_edition(definitions: Iterable[Definition]) -> Definition:
    """Choose, of several editions of one tagset, the one that has the most entries."""
    return max(definitions, key=_size)


def _size(value: object) -> int:
    if isinstance(value, Mapping):
        return sum(map(_size, value.values()))
    return len(value) if isinstance(value, list) else 0
