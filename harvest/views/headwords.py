"""Find the entries that a typed text can mean: `Gave`, `gave up`, `look for` or `stone age`."""

from collections.abc import Iterable, Iterator, Sequence
from operator import attrgetter
from typing import Literal, NamedTuple

from cgstream.formats.notation import tag_name
from harvest.model.schema import PREPOSITION_PREFIX
from harvest.views.dictionary import Dictionary
from harvest.views.spelling import spellings, split_words, to_key

Role = Literal["head", "dependent"]  # what a lemma is in a dep-gram

# A tagger now and then leaves a form such as `gave` as its own lemma. A meaning that is so many times
# commoner wins over the more literal one.
_FAR_COMMONER = 10
_NEGLIGIBLE = 0.03  # of the likeliest meaning's tokens: a rarer one is most often a tagger's error

_LEMMAS_OF_FORMS = """
    SELECT lemma, pos, sum(count) AS tokens FROM forms WHERE form IN $forms
    GROUP BY ALL ORDER BY tokens DESC, lemma, pos
"""
_PARTICLE_VERBS = "SELECT lemma FROM particle_verbs WHERE verb IN $verbs AND particle = $particle"
# Without accents, and without the boundaries that an analyser marks in a compound.
_SPELT_LOOSELY = """
    SELECT lemma FROM forms
    WHERE strip_accents($key) IN (strip_accents(form), strip_accents(translate(lemma, '#=_- ', '')))
"""
_PHRASES = """
    SELECT lemma, pos, sum(count) AS tokens, role, relation FROM dictionary.contexts
    WHERE list_contains($lemmas::VARCHAR[], lemma) AND role = $role AND relation IN $relations
    GROUP BY ALL ORDER BY tokens DESC, lemma, pos, relation
"""
_PAIRS = """
    SELECT lemma, pos, count, role, relation, collocate, collocate_pos FROM dictionary.contexts
    WHERE role = 'head' AND lemma IN $lemmas
        AND (lemma IN $one AND collocate IN $other OR lemma IN $other AND collocate IN $one)
    ORDER BY count DESC, lemma, pos, relation, collocate, collocate_pos
"""


class Meaning(NamedTuple):
    """An entry, one of its columns, or one collocate in that column. `tokens` says how common it is."""

    lemma: str
    pos: str
    tokens: float
    role: Role | None = None
    relation: str | None = None
    collocate: str | None = None
    collocate_pos: str | None = None


def find_meanings(dictionary: Dictionary, text: str) -> list[Meaning]:
    """List what a text can mean, the likeliest first. Each has at least one dep-gram."""
    key = to_key(dictionary.model, text)
    words = split_words(key)
    found = _headwords(dictionary, key)
    if len(words) > 1:
        found += [*_phrases(dictionary, words), *_pairs(dictionary, words)]
    found = found or _entries(dictionary, _first_column(dictionary, _SPELT_LOOSELY, key="".join(words)))
    commonest = max(found, key=lambda each: each.tokens, default=None)
    if commonest and commonest.tokens >= _FAR_COMMONER * found[0].tokens:
        found.insert(0, commonest)
    distinct: dict[Meaning, Meaning] = {}
    for meaning in found:
        if meaning.lemma == key or meaning.tokens >= _NEGLIGIBLE * found[0].tokens:
            distinct.setdefault(meaning._replace(tokens=0), meaning)
    return list(distinct.values())


def without(shown: Meaning, meanings: Iterable[Meaning]) -> list[Meaning]:
    """Drop the meanings that differ from the one shown in no more than a part of speech."""
    words = attrgetter("lemma", "role", "relation", "collocate")
    return [each for each in meanings if words(each) != words(shown)]


def _headwords(dictionary: Dictionary, key: str) -> list[Meaning]:
    """Find the lemmas that are spelt so, and then those of which the text is an inflected form."""
    words = split_words(key)
    keys = [key, *spellings(words)]
    found = sorted(_entries(dictionary, keys), key=lambda each: each.lemma != key)
    readings = [Meaning(*row) for row in dictionary.model.rows(_LEMMAS_OF_FORMS, {"forms": keys})]
    with_entry = {entry[:2] for entry in dictionary.entries(each.lemma for each in readings)}
    found += [reading for reading in readings if reading[:2] in with_entry]
    if len(words) > 1:
        found += _entries(dictionary, list(_uninflected(dictionary, words)))
    return found


def _uninflected(dictionary: Dictionary, words: Sequence[str]) -> Iterator[str]:
    """Guess the lemma of a multiword: `gave up`, `gave it up`, `rufe an` or `ice creams`."""
    firsts = _lemmas(dictionary, words[0])
    for lemma in firsts:
        yield from spellings([lemma, *words[1:]])
    for lemma in _lemmas(dictionary, words[-1]):
        yield from spellings([*words[:-1], lemma])
    yield from _first_column(dictionary, _PARTICLE_VERBS, verbs=firsts, particle=words[-1])


def _phrases(dictionary: Dictionary, words: Sequence[str]) -> Iterator[Meaning]:
    """Find the columns of a word with a preposition: `look for`, `put up with` or `in trouble`."""
    for cut in range(1, len(words)):
        before, after = words[:cut], words[cut:]
        for role, word, preposition in (("head", before, after), ("dependent", after, before)):
            relations = [PREPOSITION_PREFIX + tag_name(each) for each in _lemmas(dictionary, *preposition)]
            if dictionary.prepositions.isdisjoint(relations):
                continue
            lemmas = [each.lemma for each in _headwords(dictionary, " ".join(word))]
            parameters = {"lemmas": lemmas, "role": role, "relations": relations}
            yield from (Meaning(*row) for row in dictionary.model.rows(_PHRASES, parameters))


def _pairs(dictionary: Dictionary, words: Sequence[str]) -> list[Meaning]:
    """Find the dep-grams of the first word and the last: `stone age` or `make a decision`."""
    one, other = _lemmas(dictionary, words[0]), _lemmas(dictionary, words[-1])
    rows = dictionary.model.rows(_PAIRS, {"lemmas": one + other, "one": one, "other": other})
    return [Meaning(*row) for row in rows]


def _lemmas(dictionary: Dictionary, *words: str) -> list[str]:
    """Return the spellings of a word or multiword, and the lemmas of which it is a form."""
    keys = spellings(words)
    return keys + _first_column(dictionary, _LEMMAS_OF_FORMS, forms=keys)


def _entries(dictionary: Dictionary, lemmas: Sequence[str]) -> list[Meaning]:
    return [Meaning(*entry) for entry in dictionary.entries(lemmas)]


def _first_column(dictionary: Dictionary, query: str, **parameters: object) -> list[str]:
    return [row[0] for row in dictionary.model.rows(query, parameters)]
