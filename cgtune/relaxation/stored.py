"""Take n-grams from a harvested model, which has counted them already."""

from pathlib import Path

from cgstream.errors import InputError
from cgtune.relaxation.lattice import WINDOW_START, labels_of
from cgtune.relaxation.ngrams import Ngrams, empty_ngrams
from harvest.model.queries import Model
from harvest.model.schema import EDGE

_WORDS = "SELECT form, tags, sum(count)::DOUBLE FROM forms GROUP BY ALL"
_NEIGHBOURS = (
    "SELECT side, tags, neighbour, sum(count)::DOUBLE FROM ngrams WHERE side != 'before' GROUP BY ALL"
)


def stored_ngrams(folder: Path) -> tuple[Ngrams, Ngrams]:
    """Load a model's counts of tag strings: alone, by word and in pairs. It has none of `@` tags."""
    model = Model(folder)
    tags, functions = empty_ngrams(model.tagset)
    start = tags.symbol(labels_of(WINDOW_START)[0])

    def symbol(stored: str) -> str:
        """Convert a stored neighbour. A secondary tag stands for a word with no tag string."""
        return start if stored == EDGE else "" if stored[:1] + stored[-1:] == "<>" else stored

    for form, tag_string, count in model.stream(_WORDS)[1]:
        tags.by_word[form, tag_string] = count
        tags.count((tag_string,), count)
    for side, left, right, count in model.stream(_NEIGHBOURS)[1]:
        if side == "alone":
            tags.count((symbol(left),), count)
        elif right != EDGE:  # a window has a start, but no end
            tags.count((symbol(left), symbol(right)), count)
    if not any(len(ngram) == 2 for ngram in tags.counts):
        raise InputError("the model has no two unambiguous words in a row. Harvest a tagged corpus.", folder)
    functions.count(("",), model.tokens)
    return tags, functions
