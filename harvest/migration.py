"""Bring models that made their keys by unlike rules under one set of rules, for a merge."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path

from cgstream.folding import Folding
from cgstream.formats.notation import tag_name
from cgstream.tagsets.editions import latest_edition
from cgstream.tagsets.tagset import Tagset
from harvest.model.database import connect, stored_rows
from harvest.model.manifest import Manifest
from harvest.model.schema import PREPOSITION_PREFIX, punctuation_tag
from harvest.model.settings import Counting
from harvest.score.respelling import Respelling

Models = Mapping[Path, Manifest]

# The foldings differ only outside ASCII, once a key is in lower case.
_WORDS = r"""
    SELECT DISTINCT word FROM (
        SELECT unnest([form, lemma]) AS word FROM {forms}
        UNION ALL SELECT unnest(["first", "last"]) FROM {compounds}
        UNION ALL SELECT DISTINCT relation FROM {depgrams}
        UNION ALL SELECT DISTINCT tags FROM {ngrams} WHERE side = 'alone'
    )
    WHERE regexp_matches(word, '[^\x00-\x7f]')
"""
_HAS_PLACEHOLDER = "FROM {depgrams} WHERE list_contains(?, dep) LIMIT 1"


def common_counting(models: Models) -> Counting:
    """Return the settings and rules of the merged model. A rule holds there if all its counts follow it."""
    countings = [manifest.counting for manifest in models.values()]
    tokens: Counter[str] = Counter()
    for manifest in models.values():
        tokens[manifest.rules.folding] += manifest.tokens
    folding = max(tokens, key=lambda name: (name != Folding.LEGACY, tokens[name], name))
    tagset = Tagset(latest_edition(counting.tagset for counting in countings))
    return replace(
        countings[0],
        tagset=tagset.with_folding(folding).definition,
        examples=max(counting.examples for counting in countings),
        dedupe=all(counting.dedupe for counting in countings),
        particle_verbs=all(counting.particle_verbs for counting in countings),
        pronouns=all(counting.pronouns for counting in countings),
    )


def respelling(folder: Path, manifest: Manifest, tagset: Tagset) -> Respelling:
    """Find the keys of a model that `tagset` spells in another way."""
    own = Tagset(manifest.counting.tagset)
    names = {tag: tagset.pos_name(tag) for tag in own.parts_of_speech}
    return Respelling(
        words=_refolded_keys(folder, tagset) if own.folding != tagset.folding else {},
        parts_of_speech={tag: name for tag, name in names.items() if name != own.pos_name(tag)},
    )


def _refolded_keys(folder: Path, tagset: Tagset) -> dict[str, str]:
    tables = {table: stored_rows(table, [folder]) for table in ("forms", "compounds", "depgrams", "ngrams")}
    with connect() as connection:
        keys = [key for (key,) in connection.execute(_WORDS.format(**tables)).fetchall()]
    return {key: new for key in sorted(keys) if (new := _refold(key, tagset)) != key}


def _refold(key: str, tagset: Tagset) -> str:
    if key.startswith(PREPOSITION_PREFIX):
        return PREPOSITION_PREFIX + tag_name(tagset.fold(key.removeprefix(PREPOSITION_PREFIX)))
    if key == punctuation_tag(key[1:-1]):
        return punctuation_tag(tagset.fold(key[1:-1]))
    return tagset.fold(key)


def what_stays_apart(models: Models) -> Iterator[str]:
    """Yield a warning for each kind of key that these models spell differently, and a merge cannot unite."""
    counting = common_counting(models)
    tagset = Tagset(counting.tagset)
    has_particle_verbs = any(manifest.rows.get("particle_verbs") for manifest in models.values())
    has_own_pronouns = any(manifest.rules.pronouns for manifest in models.values())
    has_deduped = any(manifest.rules.dedupe for manifest in models.values())
    for folder, manifest in models.items():
        rules, causes = manifest.rules, []
        if (rules.folding == Folding.TURKIC) != (tagset.folding == Folding.TURKIC):
            own, common = ("ı", "i") if rules.folding == Folding.TURKIC else ("i", "ı")
            causes.append(
                f"its capital I became {own}, so those words stay apart from the ones with {common}"
            )
        if has_particle_verbs and not rules.particle_verbs and manifest.rows["depgrams"]:
            causes.append("the dep-grams of its particle verbs, such as give up, stay under the bare verb")
        if has_own_pronouns and not rules.pronouns and _has_placeholders(folder, tagset):
            causes.append("its personal pronouns stay under one lemma, such as prpers")
        if has_deduped and not rules.dedupe:
            causes.append("it was counted without --dedupe, so its repeated sentences stay")
        if causes:
            yield f"{folder}: {'; '.join(causes)}. To mend that, harvest its corpus again."


def _has_placeholders(folder: Path, tagset: Tagset) -> bool:
    query = _HAS_PLACEHOLDER.format(depgrams=stored_rows("depgrams", [folder]))
    with connect() as connection:
        return bool(connection.execute(query, [list(tagset.placeholder_lemmas)]).fetchall())
