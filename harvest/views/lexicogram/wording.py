"""Spell the headings and figures that the terminal and the page have in common."""

import tomllib
from collections.abc import Sequence
from functools import cache
from importlib.resources import files

from harvest.model.schema import PREPOSITION_PREFIX
from harvest.views.headwords import Meaning, Role
from harvest.views.lexicogram.entries import SIDES, Article, Collocate, Column, Entry, Side, Slot, Use
from harvest.views.spelling import for_display

FULL_SCORE = 10  # two words that never occur apart
_FULL_LOG_DICE = 14

# A relation's heading when the lemma is its head, and when it is its dependent.
_HEADINGS = {
    "SUBJ": ("Subjects", "Subject of"),
    "ACC": ("Objects", "Object of"),
    "DAT": ("Indirect objects", "Indirect object of"),
    "SC": ("Subject complements", "Subject complement of"),
    "OC": ("Object complements", "Object complement of"),
    "pre": ("Adjectives before it", "Before the noun"),
    "post": ("Adjectives after it", "After the noun"),
    "mod": ("Modifiers", "Modifier of"),
    "ADVL": ("Adverbials", "Adverbial of"),
}


def title(article: Article) -> str:
    return " versus ".join(map(for_display, article.lemmas))


def heading(lemmas: Sequence[str], role: Role, relation: str) -> str:
    """Name a column, such as `Objects`, `Object of`, `care of …` or `… of care`."""
    if relation in _HEADINGS:
        return _HEADINGS[relation][role == "dependent"]
    lemma, word = "/".join(map(for_display, lemmas)), preposition(relation)
    return f"{lemma} {word} …" if role == "head" else f"… {word} {lemma}"


def preposition(relation: str) -> str:
    return relation.removeprefix(PREPOSITION_PREFIX).replace("_", " ")


def meaning(found: Meaning) -> tuple[str, str]:
    """Spell what a search has found, and a note on what kind of thing that is."""
    words, kind = for_display(found.lemma), found.pos
    if found.role and found.relation and found.collocate:
        words, kind = f"{words} + {for_display(found.collocate)}", found.relation
    elif found.role and found.relation:
        words = heading([found.lemma], found.role, found.relation)
    return words, f"{kind} · {tokens(found.tokens)}"


def side_heading(article: Article, side: Side) -> str:
    first, second = map(for_display, article.lemmas)
    return (f"More with {first}", "With both", f"More with {second}")[SIDES.index(side)]


def name(collocate: Collocate, others: Sequence[Collocate]) -> str:
    """Spell a collocate, with its part of speech if only that tells it from one of the others."""
    has_twin = any(each.lemma == collocate.lemma and each is not collocate for each in others)
    return for_display(collocate.lemma) + (f" ({collocate.pos})" if has_twin else "")


def figure(use: Use | None, measure: str) -> str:
    """Spell a dep-gram's `score`, `log_dice` or `count`, or a dash if the pair never occurs."""
    if use is None:
        return "–"
    return f"{use.count:,}" if measure == "count" else f"{getattr(use, measure):.2f}"


def deepdict_figure(use: Use) -> str:
    """Spell the score and the count as DeepDict does: `score:⌊log2 count⌋`."""
    return f"{use.score:.2f}:{use.count.bit_length() - 1}"


def fullness(use: Use | None, measure: str, column: Column) -> float:
    """Return how much of its bar a measure fills. A count is set against the highest in its column."""
    full = {"score": FULL_SCORE, "log_dice": _FULL_LOG_DICE, "count": column.highest_count}[measure]
    return min(1.0, max(0.0, float(getattr(use, measure)) / full)) if use else 0


def class_name(code: str) -> str:
    """Spell out a semantic class, such as `concrete thing` for `cc`. An unknown code is its own name."""
    return _class_names().get(code, code)


@cache
def _class_names() -> dict[str, str]:
    return tomllib.loads(files(__package__).joinpath("class_names.toml").read_text("utf-8"))


def tokens(*counts: float) -> str:
    """Spell a count, such as `1 token`, or `310 and 42 tokens` for two lemmas."""
    numbers = " and ".join(f"{count:,.0f}" for count in counts)
    return f"{numbers} token" if numbers == "1" else f"{numbers} tokens"


def frequency(article: Article, entry: Entry) -> str:
    rates = " and ".join(f"{count * 1e6 / article.tokens:,.1f}" for count in entry.counts)
    return f"{tokens(*entry.counts)}, {rates} per million"


def class_basis(article: Article, lemma: str, slot: Slot) -> str:
    """Say what the class percentages are shares of. They say nothing of the tokens that have no class."""
    owner = f" with {for_display(lemma)}" if article.is_difference else ""
    measure = "tokens" if article.weighting == "count" else "weight"
    return f"Classes{owner}, in % of {measure}, from {slot.classed:,} of {tokens(slot.tokens)}"


def omission(entry: Entry) -> str:
    return f"Rarer relations, which --relation shows: {', '.join(entry.omitted_relations)}."
