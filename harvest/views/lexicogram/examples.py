"""Read the stored sentences of dep-grams, and put the clearest first.

A clear example is a whole sentence, of moderate length, in words that are common in the corpus.
"""

from collections import defaultdict
from collections.abc import Collection
from typing import NamedTuple

from harvest.model.settings import MAX_EXAMPLES
from harvest.views.dictionary import Dictionary
from harvest.views.headwords import Role
from harvest.views.lexicogram.sentences import Part, Sentence

# The harvest ranks a dep-gram's sentences, but cannot know which words are common. An entry chooses each
# example among its first.
_SHORTLIST = 6
_SHORTEST, _LONGEST = 8, 22  # tokens of a sentence of moderate length
_TOKENS_PER_FAULT = 3  # so many tokens too few or too many are as bad as one rare word
_FRAGMENT_FAULTS = 2  # for a sentence that has no proper start, and again for no proper end
_SENTENCE_ENDS = frozenset(".!?。！？؟।։።")
_QUOTES = " \"'“”„«»‘’¿¡"

_SENTENCES = """
    WITH cited AS (
        SELECT pair_id, example AS id, min([dep_at, head_at]) AS places, min(particle) AS particle
        FROM dictionary.citations WHERE pair_id IN (SELECT unnest($pair_ids::UBIGINT[]))
        GROUP BY pair_id, example
        QUALIFY row_number() OVER (PARTITION BY pair_id ORDER BY example) <= $limit
    )
    SELECT pair_id, text, written, places[1], places[2], particle, source
    FROM examples JOIN cited USING (id)
    ORDER BY id
"""


class Example(NamedTuple):
    """A stored sentence, where the two words of a dep-gram stand in it, and the file that it is from.

    `particle` is that of the head, if that is a particle verb.
    """

    text: str
    written: str | None
    dep_at: int
    head_at: int
    particle: str | None
    source: str

    @property
    def sentence(self) -> Sentence:
        return Sentence.parse(self.text, self.written)

    def places(self, role: Role) -> tuple[int, int]:
        """Return the position of the lemma that has this role, and then that of its collocate."""
        return (self.head_at, self.dep_at) if role == "head" else (self.dep_at, self.head_at)

    def parts(self, role: Role, *, whole: bool = False) -> list[Part]:
        """Cut the sentence at its marked words. A very long one is shortened, unless it must be `whole`."""
        sentence = self.sentence
        context = None if whole else sentence.entry_context
        particle_at = self._find_particle(sentence.forms) if role == "head" else None
        return sentence.parts(*self.places(role), context, particle_at)

    def whole_text(self) -> str:
        return self.sentence.text(self.head_at, self.dep_at, None)

    def _find_particle(self, forms: list[str]) -> int | None:
        """Return the position of the head's particle, if just one later word is spelt like it."""
        if self.particle is None or forms[self.head_at].lower().startswith(self.particle):
            return None
        places = [at for at in range(self.head_at + 1, len(forms)) if forms[at].lower() == self.particle]
        return places[0] if len(places) == 1 else None


def choose_examples(dictionary: Dictionary, pair_ids: Collection[int]) -> dict[int, Example]:
    """Choose one clear sentence for each dep-gram. A model harvested with `--examples 0` has none."""
    shortlists = _read(dictionary, pair_ids, _SHORTLIST)
    return {pair_id: _clearest_first(dictionary, examples)[0] for pair_id, examples in shortlists.items()}


def rank_examples(dictionary: Dictionary, pair_id: int) -> list[Example]:
    """Return all stored sentences of a dep-gram, the clearest first.

    A sentence that repeats an earlier one, but for its letter case, figures or punctuation, goes last.
    """
    examples = _read(dictionary, [pair_id], MAX_EXAMPLES)[pair_id]
    firsts: dict[str, Example] = {}
    repeats = []
    for example in _clearest_first(dictionary, examples):
        letters = "".join(filter(str.isalpha, example.text.casefold()))
        if firsts.setdefault(letters, example) is not example:
            repeats.append(example)
    return [*firsts.values(), *repeats]


def _clearest_first(dictionary: Dictionary, examples: list[Example]) -> list[Example]:
    if len(examples) == 1:  # as for most dep-grams
        return examples
    return sorted(examples, key=lambda each: _count_faults(dictionary, each))


def _count_faults(dictionary: Dictionary, example: Example) -> float:
    """Measure how unclear a sentence is. Each rare word outside the dep-gram counts 1."""
    forms = example.text.split(" ")
    fold, common = dictionary.model.tagset.fold, dictionary.common_forms
    others = (form for at, form in enumerate(forms) if at not in (example.dep_at, example.head_at))
    rare_words = sum(form not in common and fold(form) not in common for form in others)
    excess = max(0, _SHORTEST - len(forms), len(forms) - _LONGEST)
    open_quotes = example.text.count('"') % 2
    loose_ends = _count_loose_ends(example.text)
    return rare_words + open_quotes + excess / _TOKENS_PER_FAULT + _FRAGMENT_FAULTS * loose_ends


def _count_loose_ends(text: str) -> int:
    """Count 1 for a start in lower case or with a sign, and 1 for an end without a full stop or the like."""
    inner = text.strip(_QUOTES)
    starts_well = inner[:1].isalpha() and not inner[:1].islower()
    return (not starts_well) + (inner[-1:] not in _SENTENCE_ENDS)


def _read(dictionary: Dictionary, pair_ids: Collection[int], limit: int) -> dict[int, list[Example]]:
    rows = dictionary.model.rows(_SENTENCES, {"pair_ids": list(pair_ids), "limit": limit})
    examples = defaultdict(list)
    for pair_id, *fields, source in rows:
        examples[pair_id].append(Example._make([*fields, dictionary.source_name(source)]))
    return examples
