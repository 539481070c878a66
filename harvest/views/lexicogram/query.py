"""Turn what a user asks for into the lemmas, columns and thresholds of a lexicogram, or say why not."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import get_args

from cgstream.commandline.console import split_list
from cgstream.errors import InputError, check_choice
from cgstream.tagsets.tagset import WordClass
from harvest.model.queries import Model
from harvest.views.dictionary import Dictionary
from harvest.views.headwords import Meaning, Role, find_meanings
from harvest.views.lexicogram.entries import MAX_TOP, Thresholds
from harvest.views.lookup import unknown_word
from harvest.views.spelling import to_key

_RARE = 50  # tokens: a lemma with fewer has hardly a collocate that occurs twice
_TOP, _TOP_IN_DIFFERENCE = 10, 5

_COUNTS = "SELECT pos, count FROM dictionary.headwords WHERE lemma = ? ORDER BY count DESC, pos"
_COMMONEST_LEMMA = "SELECT lemma FROM forms WHERE form = ? AND lemma <> form ORDER BY count DESC LIMIT 1"
_HIGHEST_COUNTS = """
    SELECT relation, max(count) FROM dictionary.contexts
    WHERE lemma = $lemma AND pos IN $tags AND role = coalesce($role, role)
    GROUP BY relation
"""


@dataclass(frozen=True)
class Query:
    """A request for a lexicogram, as typed. `Lexicogram` explains the fields.

    `relations` may also be one string with commas. `role` keeps only the columns in which
    the lemma is the `head`, or the `dependent`, and `collocate` only the rows of that lemma.
    """

    lemma: str
    versus: str | None = None
    pos: str | None = None
    relations: Collection[str] = ()
    role: str | None = None
    min_score: float = 0
    min_count: int | None = None
    top: int | None = None
    similar: int = 8
    sort: str = "score"
    collocate: str | None = None

    def __post_init__(self) -> None:
        if not 0 <= self.similar <= MAX_TOP:
            raise InputError(f"--similar is {self.similar}. Give a number from 0 to {MAX_TOP}.")
        check_choice("--role", self.role or "head", get_args(Role))


@dataclass(frozen=True)
class Selection:
    """The dep-grams that a query asks for, in the model's own spelling.

    Attributes:
        counts: For each part of speech, the commonest first, the tokens of each lemma.
        relations: The only relations wanted. Empty means all, and so does None in the next two fields.
    """

    lemmas: tuple[str, ...]
    counts: dict[str, tuple[float, ...]]
    relations: list[str]
    role: str | None
    collocate: str | None
    thresholds: Thresholds


def resolve(dictionary: Dictionary, query: Query) -> Selection:
    """Find the query's lemmas in the dictionary, and fill in the defaults that depend on them."""
    model = dictionary.model
    if not model.manifest.rows["depgrams"]:
        cause = "the model has no dep-grams. Harvest a corpus with dependencies, or harvest with --parser."
        raise InputError(cause, model.path)
    texts = [query.lemma] if query.versus is None else [query.lemma, query.versus]
    meanings = [choose_meaning(dictionary, text, query.pos) for text in texts]
    first, lemmas = meanings[0], tuple(each.lemma for each in meanings)
    counts = _count_by_pos(dictionary, lemmas, query.pos or (first.pos if first.relation else None))
    role = query.role or first.role

    highest: Counter[str] = Counter()  # for each relation, the count of its commonest collocate
    for lemma in lemmas:
        rows = model.rows(_HIGHEST_COUNTS, {"lemma": lemma, "tags": list(counts), "role": role})
        highest |= Counter(dict(rows))
    if not highest:
        raise _without_depgrams(model, lemmas, next(iter(counts)), role)
    relations = _list_relations(query.relations, highest) or [m.relation for m in meanings if m.relation]
    for relation in relations:
        check_choice("--relation", relation, sorted(highest), model.path)

    min_count = query.min_count
    if min_count is None:
        min_count = model.manifest.scoring.min_count
        is_rare = max(map(min, counts.values())) < _RARE
        shows_nothing = max(highest[relation] for relation in relations or highest) < min_count
        if is_rare or shows_nothing or first.collocate:
            min_count = 1
    usual_top = _TOP if query.versus is None else _TOP_IN_DIFFERENCE
    sort = re.sub("^log.?dice$", "log_dice", query.sort.lower())
    thresholds = Thresholds(query.min_score, min_count, usual_top if query.top is None else query.top, sort)
    collocate = first.collocate if query.collocate is None else query.collocate
    return Selection(lemmas, counts, relations, role, collocate, thresholds)


def choose_meaning(dictionary: Dictionary, text: str, pos: str | None) -> Meaning:
    """Take the text as it stands if it is a lemma with an entry, and else in its likeliest meaning."""
    key = to_key(dictionary.model, text)
    literal = Meaning(key, "", 0)
    is_entry = any(_has_pos(entry.pos, pos) for entry in dictionary.entries([key]))
    # A parser makes a few phrasal verbs by mistake, and those must not hide a verb's preposition.
    if is_entry and (pos or " " not in key):
        return literal
    return next((each for each in find_meanings(dictionary, text) if _has_pos(each.pos, pos)), literal)


def _list_relations(asked: Collection[str], known: Collection[str]) -> list[str]:
    """Split a string at its commas, unless it is one relation: a misparsed preposition can hold a comma."""
    if not isinstance(asked, str):
        return list(asked)
    return [asked] if asked in known else split_list(asked)


def _has_pos(tag: str, wanted: str | None) -> bool:
    return wanted is None or tag.lower() == wanted.lower()


def _count_by_pos(
    dictionary: Dictionary, lemmas: Sequence[str], pos: str | None
) -> dict[str, tuple[float, ...]]:
    """Return the parts of speech that all the lemmas have, commonest first, with each lemma's count."""
    if len(set(lemmas)) < len(lemmas):
        raise InputError(f"{lemmas[0]!r} is compared with itself. Give --versus another lemma.")
    counts = {lemma: _count(dictionary.model, lemma) for lemma in lemmas}
    shared = [tag for tag in counts[lemmas[0]] if tag in counts[lemmas[-1]] and _has_pos(tag, pos)]
    if not shared:
        found = "; ".join(f"{lemma!r} is {', '.join(tags)}" for lemma, tags in counts.items())
        cause = "no part of speech in common" if pos is None else f"nothing for --pos {pos!r}"
        raise InputError(f"{cause}: {found}. Choose another lemma or part of speech.", dictionary.model.path)
    return {tag: tuple(each[tag] for each in counts.values()) for tag in shared}


def _count(model: Model, lemma: str) -> dict[str, float]:
    if counts := dict(model.rows(_COUNTS, [lemma])):
        return counts
    for (its_lemma,) in model.rows(_COMMONEST_LEMMA, [lemma]):
        cause = f"{lemma!r} is a wordform of {its_lemma!r}, which is in no dep-gram. Try a commoner word."
        raise InputError(cause, model.path)
    raise unknown_word(model, lemma, "lemma")


def _without_depgrams(model: Model, lemmas: Sequence[str], pos: str, role: str | None) -> InputError:
    """Make the error for lemmas that the corpus has, but in no dep-gram."""
    names = " or ".join(map(repr, lemmas))
    if role:
        return InputError(f"no dep-gram has {names} as its {role}. Leave out --role.", model.path)
    reasons = {
        WordClass.PROPER: "All proper nouns count as one lemma: look up PROP.",
        WordClass.NUMERAL: "All numerals count as one lemma: look up NUM.",
        WordClass.PREPOSITION: "A preposition is part of a relation: look up its noun or its verb.",
    }
    reason = next(
        (reason for word_class, reason in reasons.items() if pos in model.tagset.tags_of(word_class)),
        "Only content words that are linked in a tree give one: try a commoner noun, verb or adjective.",
    )
    return InputError(f"no dep-gram has {names} as {pos}. {reason}", model.path)
