"""The words and figures that the terminal and the page have in common."""

import tomllib
from functools import cache
from importlib.resources import files

from harvest.model.schema import PREPOSITION_PREFIX
from harvest.views.lexicogram.entries import SIDES, Article, Collocate, Column, PosProfile, Side, Slot, Use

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
    return " versus ".join(article.lemmas)


def heading(article: Article, column: Column) -> str:
    """Such as `Objects`, `Object of`, `care of …` or `… of care`."""
    if column.relation in _HEADINGS:
        return _HEADINGS[column.relation][column.role == "dependent"]
    preposition = column.relation.removeprefix(PREPOSITION_PREFIX).replace("_", " ")
    lemma = "/".join(article.lemmas)
    return f"{lemma} {preposition} …" if column.role == "head" else f"… {preposition} {lemma}"


def side_heading(article: Article, side: Side) -> str:
    first, second = article.lemmas
    return (f"More with {first}", "With both", f"More with {second}")[SIDES.index(side)]


def name(collocate: Collocate, column: Column) -> str:
    """A collocate's lemma, and its part of speech if that tells it from another in the column."""
    has_twin = any(each.lemma == collocate.lemma and each is not collocate for each in column.candidates)
    return f"{collocate.lemma} ({collocate.pos})" if has_twin else collocate.lemma


def figure(use: Use | None, sort: str) -> str:
    """The measure that is sorted by. For the score, that is DeepDict's `score:⌊log2 count⌋`."""
    if use is None:
        return "–"
    if sort == "score":
        return f"{use.score:.2f}:{use.count.bit_length() - 1}"
    return f"{use.count:,}" if sort == "count" else f"{use.log_dice:.2f}"


def fullness(use: Use | None, sort: str, column: Column) -> float:
    """How much of its bar that measure fills. A count is set against the highest in its column."""
    full = {"score": FULL_SCORE, "log_dice": _FULL_LOG_DICE, "count": column.highest_count}[sort]
    return min(1.0, max(0.0, float(getattr(use, sort)) / full)) if use else 0


def class_name(code: str) -> str:
    """Such as `concrete thing` for `cc`. A class that is no known code is its own name."""
    return _class_names().get(code, code)


@cache
def _class_names() -> dict[str, str]:
    return tomllib.loads(files(__package__).joinpath("class_names.toml").read_text("utf-8"))


def tokens(*counts: float) -> str:
    """Such as `1 token`, or `310 and 42 tokens` for two lemmas."""
    numbers = " and ".join(f"{count:,.0f}" for count in counts)
    return f"{numbers} token" if numbers == "1" else f"{numbers} tokens"


def frequency(article: Article, entry: PosProfile) -> str:
    rates = " and ".join(f"{count * 1e6 / article.tokens:,.1f}" for count in entry.counts)
    return f"{tokens(*entry.counts)}, {rates} per million"


def class_basis(article: Article, lemma: str, slot: Slot) -> str:
    """What the class shares rest on: they say nothing of the tokens that have no class."""
    owner = f" with {lemma}" if len(article.lemmas) > 1 else ""
    return f"Classes{owner}, from {slot.classed:,} of {tokens(slot.tokens)}"


def omission(entry: PosProfile) -> str:
    return f"Rarer relations, which --relation shows: {', '.join(entry.omitted)}."
