"""The words and figures that the terminal and the page have in common."""

from harvest.model.schema import PREPOSITION_PREFIX
from harvest.views.lexicogram.entries import SIDES, Article, Collocate, Column, PosProfile, Side, Slot, Use

FULL_SCORE = 10  # two words that never occur apart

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


def figure(use: Use | None) -> str:
    """DeepDict's `score:⌊log2 count⌋`."""
    return f"{use.score:.2f}:{use.count.bit_length() - 1}" if use else "–"


def fullness(use: Use | None) -> float:
    """How much of its bar a score fills."""
    return min(1, use.score / FULL_SCORE) if use else 0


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
