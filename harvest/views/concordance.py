"""Read all the sentences that a model has stored for one dep-gram."""

from typing import IO, NamedTuple

from cgstream.errors import InputError
from harvest.views.dictionary import Dictionary
from harvest.views.export import write_csv
from harvest.views.lexicogram.entries import Use
from harvest.views.lexicogram.examples import Example, rank_examples

_USE = """
    SELECT count, score, log_dice, pair_id FROM dictionary.contexts
    WHERE lemma = $head AND pos = $head_pos AND role = 'head' AND relation = $relation
        AND collocate = $dep AND collocate_pos = $dep_pos
"""


class DepGram(NamedTuple):
    """The key of a row of `depgrams`."""

    dep: str
    dep_pos: str
    relation: str
    head: str
    head_pos: str


class Concordance(NamedTuple):
    """A dep-gram, its figures, and its sentences with the clearest first."""

    pair: DepGram
    use: Use
    examples: list[Example]

    def write_csv(self, file: IO[str]) -> None:
        """Write a row for each sentence."""
        rows = ((*self.pair, each.whole_text(), each.source) for each in self.examples)
        write_csv(file, (*DepGram._fields, "sentence", "source"), rows)


def read_concordance(dictionary: Dictionary, pair: DepGram) -> Concordance:
    """Fetch the sentences of a dep-gram, which is spelt as the model has it."""
    found = dictionary.model.rows(_USE, pair._asdict())
    if not found:
        cause = f"no dep-gram has {pair.dep!r} as {pair.relation} of {pair.head!r}. Look up one of the two."
        raise InputError(cause, dictionary.model.path)
    use = Use(*found[0])
    return Concordance(pair, use, rank_examples(dictionary, use.pair_id))
