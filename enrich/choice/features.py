"""Name the features that the learnt weights belong to. docs/reference/probabilities.md lists them.

A feature joins three names: a *template* that says where to look, a *label feature* of the candidate reading,
and a *context feature* found there. ("-1", "n", '"<the>"') is a noun reading right after *the*.

No name here is that of a language or a tag. Stored weights are found by these names, so they may not change.
"""

from functools import lru_cache

from cgstream.tagsets.tagset import SUB_READING
from enrich.choice.words import LatticeWord
from enrich.tags.context import Tag
from harvest.model.schema import UNKNOWN

Names = tuple[str, ...]

# The templates. Those of the neighbours are named by their offsets: -1, +2, and for agreement "-1 agrees".
COUNTS, GRAMMAR, WORD, LEMMA = "counts", "grammar", "word", "lemma"
NEIGHBOURS = {-2: "-2", -1: "-1", 1: "+1", 2: "+2"}
AGREEING_NEIGHBOURS = {-1: "-1 agrees", 1: "+1 agrees"}
NEAREST_AGREEING = {-1: "nearest before agrees", 1: "nearest after agrees"}

ANY = "any"
LOG_FC, LOG_FE, LOG_FC_KEPT, REMOVED = "log fc", "log fe", "log fc after the grammar", "removed"

AGREEMENT_REACH = 8  # words on each side
FLOOR = 1e-4  # added to a probability before its logarithm, so that the counts rule nothing out
REMOVED_SCALE = 0.05  # of a removed reading's weight, when its neighbours are judged
MIN_MARGINAL = 0.02  # a neighbour's less likely readings give no features

_SUFFIX_LENGTHS = (1, 2, 3, 4)
_CASES = {None: "first word", True: "capital letter", False: "small letter"}


@lru_cache(maxsize=1 << 14)
def tag_features(tag: Tag) -> Names:
    """Name the tag string in brackets, the part of speech, and each tag: a sub-reading's as +tag."""
    pos, tags = tag
    main, *subs = tags.split(SUB_READING)
    singles = [*main.split(), *(f"+{name}" for sub in subs for name in sub.split())]
    return tuple(dict.fromkeys([f"({tags})", pos, *singles]))


@lru_cache(maxsize=1 << 14)
def agreement_features(tag: Tag) -> Names:
    """Name each tag with its part of speech. All readings share `any`, so that disagreement shows too."""
    return tuple(f"{tag[0]} {name}" for name in (ANY, *tag_features(tag)[2:]))


def coarse_features(tag: Tag) -> Names:
    """Name a reading as the grammar template sees it: by its tag string and part of speech alone."""
    return ANY, *tag_features(tag)[:2]


def form_features(form: str) -> Names:
    return (f'"<{form}>"',)


def lemma_features(lemma: str) -> Names:
    return (f'"{lemma}"',)


def form_and_pos_features(form_and_pos: tuple[str, str]) -> Names:
    return ('"<{}>" {}'.format(*form_and_pos),)


def spelling_features(word: LatticeWord) -> Names:
    """Name an ambiguous word's own form, capital, parts of speech and endings."""
    rivals = " ".join(sorted({candidate.pos for candidate in word.candidates}))
    return ANY, *form_features(word.form), _CASES[word.is_capital], f"among {rivals}", *_endings(word.form)


def shape(word: LatticeWord) -> tuple[bool | None, str]:
    """Reduce a neighbour to its capital and, if the analyser does not know it, its ending."""
    return word.is_capital, word.form[-max(_SUFFIX_LENGTHS) - 1 :] if word.candidates[
        0
    ].tags == UNKNOWN else ""


def shape_features(capital_and_ending: tuple[bool | None, str]) -> Names:
    """Name a neighbour's `shape`. The endings of an unknown word stand in for its tags."""
    is_capital, ending = capital_and_ending
    return _CASES[is_capital], *_endings(ending)


def removal_features(word: LatticeWord) -> Names:
    """Name the fact that a grammar removed a reading of this word, if it did, and what it kept."""
    if word.kept == len(word.candidates):
        return ()
    kept = " ".join(sorted({candidate.pos for candidate in word.candidates[: word.kept]}))
    return REMOVED, f'{REMOVED} from "<{word.form}>"', f"{REMOVED} in favour of {kept}"


def _endings(form: str) -> list[str]:
    return [f"ends in {form[-size:]}" for size in _SUFFIX_LENGTHS if size < len(form)]
