"""Describe an aligned cohort to the learner: the analyser's options, and what the corpus says of the word."""

from functools import lru_cache
from typing import NamedTuple

from cgstream.tagsets.tagset import SUB_READING, Tagset
from cgstream.tokens import Reading, fold
from pipelines.transfer.alignment import Cohort, Sentence
from pipelines.transfer.corpus import Word

PIECE = "(piece)"  # before the tags of a word that the analyser cuts into several cohorts
LATER = "+"  # before an atom of the second and later words

Atoms = tuple[str, ...]


class Option(NamedTuple):
    """A reading as the learner tells it from others. Joined parts stand in the order of the text."""

    lemma: str
    tags: str


class Views(NamedTuple):
    """Separate descriptions of a cohort, from the corpus. For the `del` of `casa del rey`:

    tags       ADP +DET +Definite=Def
    details    spcms
    function   @case
    before     NOUN
    after      NOUN
    """

    tags: Atoms
    details: Atoms
    function: Atoms
    before: Atoms
    after: Atoms


class Case(NamedTuple):
    """A cohort that both sides know. `tags` and `lemma` are the corpus's.

    `kept` says of each option whether the grammar leaves it.
    """

    form: str
    lemma: str
    tags: str
    views: Views
    options: tuple[Option, ...]
    kept: tuple[bool, ...]


def cases_of(sentence: Sentence, tagset: Tagset) -> list[Case | None]:
    """A case for each cohort; None for one that is not aligned, or that either side does not know."""
    edged = [(), *(_part_of_speech(word) for word in sentence.words), ()]
    return [_case(cohort, sentence.words, edged, tagset) for cohort in sentence.cohorts]


@lru_cache(maxsize=1 << 16)
def option_of(reading: Reading, tagset: Tagset) -> Option:
    """Its tags are empty if the reading is that of an unknown word."""
    lemma = " ".join(part.lemma for part in (*reading.subs[::-1], reading))
    tags = SUB_READING.join(reversed(tagset.analyse(reading).tags.split(SUB_READING)))
    return Option(fold(lemma.replace("#", "") or lemma), tags)


@lru_cache(maxsize=1 << 16)
def atoms_of(tags: str) -> Atoms:
    """The single tags of a tag string, marked apart where they are not of a whole first word."""
    mark = PIECE if tags.startswith(PIECE) else ""
    parts = tags.removeprefix(PIECE).split(SUB_READING)
    return tuple(mark + LATER * (index > 0) + tag for index, part in enumerate(parts) for tag in part.split())


def _case(cohort: Cohort, words: list[Word], edged: list[Atoms], tagset: Tagset) -> Case | None:
    start, stop = cohort.words.start, cohort.words.stop
    own = words[start:stop]
    options, kept = _options(cohort.readings, cohort.kept, tagset)
    if not own or not options or not all(word.annotation.parts for word in own):
        return None
    tags = SUB_READING.join(part for word in own for part in word.annotation.parts)
    tags = f"{PIECE} {tags}" if cohort.is_piece else tags
    first = own[0].annotation
    details = () if cohort.is_piece else first.details
    views = Views(atoms_of(tags), details, _function_atoms(first.functions), edged[start], edged[stop + 1])
    return Case(fold(cohort.form), " ".join(word.lemma for word in own), tags, views, options, kept)


@lru_cache(maxsize=1 << 16)
def _options(
    readings: tuple[Reading, ...], kept: tuple[bool, ...], tagset: Tagset
) -> tuple[tuple[Option, ...], tuple[bool, ...]]:
    found: dict[Option, bool] = {}
    for reading, is_kept in zip(readings, kept, strict=True):
        if (option := option_of(reading, tagset)).tags:
            found[option] = is_kept or found.get(option, False)
    return tuple(found), tuple(found.values())


def _part_of_speech(word: Word) -> Atoms:
    return tuple(part.partition(" ")[0] for part in word.annotation.parts[:1])


@lru_cache(maxsize=1 << 12)
def _function_atoms(functions: tuple[str, ...]) -> Atoms:
    """A function, and for one such as `@nmod:poss` also its main type."""
    return (*functions, *(function.partition(":")[0] + ":" for function in functions))
