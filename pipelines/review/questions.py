"""Choose the words that will teach most: those in doubt, of forms that are common and seldom asked."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cgeval.readings import ReadingKey, reading_key
from enrich.choice.lattice import Floats, Ints, expand_groups
from enrich.choice.text import Text
from enrich.choice.weights import Weights
from enrich.choice.words import WordReader
from pipelines.review.placing import Placed
from pipelines.review.pool import Pool
from pipelines.review.training import Trainer

# The constants were chosen by cross-validation on the train parts of four languages.
_MIN_DOUBT = 0.03  # a bootstrapped model is sure of its systematic errors
_FREQUENCY_POWER = 0.35
_FUTILITY_POWER = 2
_REPEAT_FACTOR = 0.5  # for each earlier question in the list about the same form
_STRETCH = 50_000  # words scored at a time
_LISTED = 200  # questions: more than anyone answers before the next list is ready


class Question(NamedTuple):
    """The place of a word, and the reading that the model would choose."""

    place: int
    guess: ReadingKey | None


class Ranking(NamedTuple):
    """The best questions, in order. `is_whole` is false while parts of the text have never been scored."""

    questions: list[Question]
    is_whole: bool


class Ranker:
    """Ranks the `askable` places of a trainer's pool, or all its ambiguous ones.

    Of a long text, each ranking scores one more stretch. It then scores once more the words that were
    the most promising when they were last seen, so that its cost does not grow with the text.
    """

    def __init__(self, trainer: Trainer, askable: Ints | None = None) -> None:
        pool = trainer.pool
        self._trainer, self._pool, self._reader = trainer, pool, trainer.reader
        self._frequency = np.bincount(pool.form[pool.ambiguous], minlength=len(pool.forms))
        places = pool.ambiguous if askable is None else askable
        self._contexts, firsts = np.unique(pool.contexts_at(places), return_index=True)
        self._places = places[firsts]  # one for each context
        numbers = np.unique(pool.sentences_at(self._places))
        # Each stretch samples the whole text, so the first one stands for all.
        count = 1 + int(np.diff(pool.starts)[numbers].sum()) // _STRETCH
        self._stretches = [numbers[first::count] for first in range(count)]
        self._only = _Scorer(pool, self._reader, numbers) if count == 1 else None
        self._doubt = np.zeros(len(pool))  # 0 until a word is scored
        self._rankings = 0

    def rank(self, answers: Sequence[Placed]) -> Ranking:
        """Learn from the answers so far, and list what to ask next."""
        pool = self._pool
        weights = self._trainer.learn(answers)
        answered = np.array([each.place for each in answers], np.int64)
        stretch = self._stretches[self._rankings % len(self._stretches)]
        self._rankings += 1
        scorer = self._only or _Scorer(pool, self._reader, stretch)
        self._doubt[scorer.places] = scorer.doubts(weights)
        is_answered = np.isin(self._contexts, pool.contexts_at(answered))
        places = self._places[(self._doubt[self._places] > 0) & ~is_answered]
        importance = self._importance(answers, answered)
        if not self._only and len(places):
            places = self._in_order(places, importance)[: 2 * _LISTED]
            scorer = _Scorer(pool, self._reader, np.unique(pool.sentences_at(places)))
            self._doubt[scorer.places] = scorer.doubts(weights)
        best = self._in_order(places, importance)[:_LISTED].tolist()
        questions = [Question(place, scorer.guess(place)) for place in best]
        return Ranking(questions, self._rankings >= len(self._stretches))

    def _importance(self, answers: Sequence[Placed], answered: Ints) -> Floats:
        """Weigh each place by how common its form is, how seldom asked, and how often answers helped."""
        pool = self._pool
        asked = np.bincount(pool.form[answered], minlength=len(self._frequency))
        importance: Floats = ((self._frequency / (1 + asked)) ** _FREQUENCY_POWER)[pool.form]
        # Where the analyser lacks the right reading, it often does so for all words of the kind.
        has_taught = np.array([each.right is not None for each in answers], float)
        for kinds in (pool.form, pool.rivals):
            taught, total = (np.bincount(kinds[answered], by, kinds.max() + 1) for by in (has_taught, None))
            importance *= (((1 + taught) / (1 + total)) ** _FUTILITY_POWER)[kinds]
        return importance

    def _in_order(self, places: Ints, importance: Floats) -> Ints:
        """Sort places by doubt times importance, with each repeat of a form pushed down the list."""
        forms, worth = self._pool.form[places], np.log(self._doubt[places] * importance[places])
        by_form = np.lexsort((places, -worth, forms))
        repeats = expand_groups(np.bincount(forms))[1]
        order = np.argsort(-worth[by_form] - repeats * np.log(_REPEAT_FACTOR), kind="stable")
        ordered: Ints = places[by_form[order]]
        return ordered


class _Scorer:
    """Some sentences, ready to be scored again and again. `places` are those of their tokens."""

    def __init__(self, pool: Pool, reader: WordReader, numbers: Ints) -> None:
        self.places, self._tagset = pool.places_in(numbers), pool.tagset
        self._text = Text(reader, pool.sentences(numbers), with_removed=True)
        self._positions = np.array([entry.position for entry in self._text.entries], np.int64)
        self._probabilities: Floats = np.zeros(0)

    def doubts(self, weights: Weights) -> Floats:
        """Estimate for each token the chance that the model is wrong; 0 if it has no choice to make."""
        lattice = self._text.lattice
        self._probabilities = weights.probabilities(lattice)
        doubts = 1 - np.maximum.reduceat(self._probabilities, lattice.starts[:-1]) + _MIN_DOUBT
        found: Floats = (doubts * (lattice.sizes > 1))[self._positions]
        return found

    def guess(self, place: int) -> ReadingKey | None:
        """Find the likeliest reading of a word, by the weights last given."""
        nodes = self._text.nodes(self._text.entries[np.searchsorted(self.places, place)])
        best = max(nodes, key=lambda pair: self._probabilities[pair[1]], default=None)
        return reading_key(best[0], self._tagset) if best else None
