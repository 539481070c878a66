"""Tell a later edition of a tagset from another tagset.

A model stores its tagset whole, with all that it inherits. The shipped files only grow, so a model is still
of the same tagset if it differs by nothing but the entries listed here.
"""

from collections.abc import Iterable, Mapping
from typing import Any

Definition = Mapping[str, Any]

# What the shipped files have gained since release 1.0.0. A key that is new as a whole has None.
_ADDED: dict[str, tuple[str, ...] | None] = {
    "key.folding": None,
    "classes.placeholder_lemmas": None,
    "key.particle_joint": None,
    "functions.particle": None,
    "marks.prefix": None,
    "classes.human_pronouns": ("me", "him", "her", "us"),
    "functions.dative": ("@dative",),
    "functions.agent": ("@agent",),
    "functions.subject_complement": ("@(?:attr|acomp)",),
    "functions.open_complement": ("@oprd",),
    "functions.adverbial": ("@(?:prep|neg|npadvmod|npmod|tmod)",),
    "functions.modifier": ("@(?:nn|num|nounmod)",),
    "functions.prepositional_argument": ("@pobj",),
    "functions.none": None,
    "marks.unknown": (r"\?\??",),
    "marks.relative": None,
    "marks.relative_clause": None,
    "classes.relative_pronouns": None,
    "classes.human_nouns": None,
    "classes.non_human_nouns": None,
}


def first_edition(definition: Definition, table: str = "") -> dict[str, Any]:
    """A tagset's definition without what later releases have added to it."""
    kept: dict[str, Any] = {}
    for key, value in definition.items():
        added = _ADDED.get(table + key, ())
        if added is None:
            continue
        if isinstance(value, Mapping):
            kept[key] = first_edition(value, f"{table}{key}.")
        else:
            kept[key] = [entry for entry in value if entry not in added] if added else value
    return kept


def latest_edition(definitions: Iterable[Definition]) -> Definition:
    """Of several editions of one tagset, the one that has the most entries."""
    return max(definitions, key=_size)


def _size(value: object) -> int:
    if isinstance(value, Mapping):
        return sum(map(_size, value.values()))
    return len(value) if isinstance(value, list) else 0
