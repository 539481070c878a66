"""Find the lemmas that a lexicogram is asked for, or say why it cannot be made."""

from collections.abc import Sequence

from cgstream.errors import InputError
from cgstream.tagsets.tagset import WordClass
from cgstream.tokens import fold
from harvest.model.queries import Model
from harvest.model.schema import CATEGORIES
from harvest.views.lookup import as_text, unknown_word

_COUNTS = """
    SELECT pos, count FROM (FROM lemmas UNION ALL FROM categories)
    WHERE lemma = $lemma
    ORDER BY count DESC, pos
"""
_LEMMAS_OF_FORM = """
    SELECT lemma FROM forms WHERE form = $form GROUP BY lemma ORDER BY sum(count) DESC, lemma LIMIT 5
"""


def spell(lemma: str) -> str:
    """A lemma as the model has it."""
    return lemma if lemma in CATEGORIES.values() else fold(as_text(lemma))


def count_by_pos(model: Model, lemmas: Sequence[str], pos: str | None) -> dict[str, tuple[float, ...]]:
    """The parts of speech that all the lemmas have, commonest first, with each lemma's count."""
    if not model.manifest.rows["depgrams"]:
        cause = "the model has no dep-grams. Harvest a corpus with dependencies, such as #2->3 or CoNLL-U."
        raise InputError(cause, model.path)
    if len(set(lemmas)) < len(lemmas):
        raise InputError(f"{lemmas[0]!r} is compared with itself. Give --versus another lemma.")
    counts = [_counts(model, lemma) for lemma in lemmas]
    shared = [
        tag
        for tag in counts[0]
        if all(tag in each for each in counts) and (pos is None or tag.lower() == pos.lower())
    ]
    if not shared:
        found = "; ".join(
            f"{lemma!r} is {', '.join(each)}" for lemma, each in zip(lemmas, counts, strict=True)
        )
        cause = "no part of speech in common" if pos is None else f"nothing for --pos {pos!r}"
        raise InputError(f"{cause}: {found}. Choose another lemma or part of speech.", model.path)
    return {tag: tuple(each[tag] for each in counts) for tag in shared}


def without_depgrams(model: Model, lemmas: Sequence[str], pos: str) -> InputError:
    """The error for lemmas that the corpus has, but in no dep-gram."""
    reasons = {
        WordClass.PROPER: "All proper nouns count as one lemma: look up PROP.",
        WordClass.NUMERAL: "All numerals count as one lemma: look up NUM.",
        WordClass.PREPOSITION: "A preposition is part of a relation: look up its noun or its verb.",
    }
    reason = next(
        (reason for word_class, reason in reasons.items() if pos in model.tagset.tags_of(word_class)),
        "Only content words that are linked in a tree give one: try a commoner noun, verb or adjective.",
    )
    return InputError(f"no dep-gram has {' or '.join(map(repr, lemmas))} as {pos}. {reason}", model.path)


def _counts(model: Model, lemma: str) -> dict[str, float]:
    if counts := dict(model.rows(_COUNTS, {"lemma": lemma})):
        return counts
    if lemmas := [repr(each) for (each,) in model.rows(_LEMMAS_OF_FORM, {"form": lemma})]:
        raise InputError(f"{lemma!r} is a wordform, not a lemma. Look up {' or '.join(lemmas)}.", model.path)
    raise unknown_word(model, lemma, "lemmas", "lemma")
