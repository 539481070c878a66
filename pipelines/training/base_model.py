"""Check that the model whose counts the weights build on suits the text, the gold and the flags."""

import warnings
from collections import Counter
from pathlib import Path

from cgstream.errors import InputError
from cgstream.reading import Document
from cgstream.tagsets.loading import SHIPPED, load_tagset
from enrich.rewrite.tagset_check import TagsetCheck
from harvest.model.index import FORM, Index
from harvest.model.manifest import read_manifest

# A large corpus may have every word of a short text by chance, but hardly all of so many distinct ones.
_TELLING_FORMS = 1000


def check_fit(index: Index, document: Document) -> None:
    """Refuse the model of `index` if `document` is in other tags."""
    check = TagsetCheck(index)
    check.add(document.tokens)
    if mismatch := check.mismatch():
        raise InputError(f"{mismatch}. Name a model of the same analyser.", document.name)


def check_tagset(index: Index, tagset: str | Path) -> None:
    """Refuse a tagset that is not the model's own, since the model's counts stay as they are."""
    named, stored = load_tagset(tagset), index.tagset
    is_same = named.with_folding(stored.folding).definition == stored.with_folding(stored.folding).definition
    # A shipped tagset may have grown since the model was made.
    if not is_same and not (tagset in SHIPPED and tagset == stored.name):
        cause = f"was counted with the tagset {stored.name}, which is not {tagset} as it is now."
        raise InputError(f"{cause} Leave out --tagset, or harvest the model again with it.", index.model)


def has_counted_only(index: Index, gold: Document) -> bool:
    """Say whether a model is the harvest of this gold. One that holds it among other text draws a warning.

    The gold is known by its words, so its file may have had any name or format.
    """
    counts = _count_forms(index, gold)
    if not counts or any(_stored_count(index, *key) < count for key, count in counts.items()):
        return False
    if index.tokens == len(gold.tokens):
        return True
    sizes = {source.tokens for source in read_manifest(index.model).sources}
    if len(gold.tokens) in sizes or len(counts) >= _TELLING_FORMS:
        warnings.warn(
            f"{index.model} has counted {gold.name} already, so its counts will be trusted too much. "
            "Leave it out there.",
            stacklevel=2,
        )
    return False


def _count_forms(index: Index, gold: Document) -> Counter[tuple[str, str]]:
    """Count the tokens that any harvest would count, by wordform and tag string."""
    tagset = index.tagset
    counts: Counter[tuple[str, str]] = Counter()
    for token in gold.tokens:
        tag_strings = {tagset.analyse(reading).tags for reading in tagset.candidates(token)}
        if len(tag_strings) == 1 and (tags := tag_strings.pop()):
            counts[tagset.fold(token.form), tags] += 1
    return counts


def _stored_count(index: Index, form: str, tags: str) -> int:
    return round(sum(float(count) for its_tags, _, count, _ in index.rows(FORM, form) if its_tags == tags))
