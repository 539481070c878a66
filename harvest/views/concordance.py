"""All the sentences that a model has kept for one dep-gram."""

from typing import NamedTuple

from cgstream.errors import InputError
from harvest.model.queries import Model
from harvest.views.lexicogram.contexts import define_tables
from harvest.views.lexicogram.sentences import Part, read_sentences

_IS_PAIR = (
    "dep = $dep AND dep_pos = $dep_pos AND relation = $relation AND head = $head AND head_pos = $head_pos"
)
_FIGURES = f"SELECT count, score, log_dice, example, head_at, dep_at FROM depgrams WHERE {_IS_PAIR}"
_LINES = f"SELECT example, head_at, dep_at FROM concordance WHERE {_IS_PAIR} ORDER BY example"


class DepGram(NamedTuple):
    """The key of a row of `depgrams`."""

    dep: str
    dep_pos: str
    relation: str
    head: str
    head_pos: str


class Line(NamedTuple):
    """A sentence cut at the dependent. In `before` or `after`, the head is marked as the lemma."""

    before: list[Part]
    dependent: str
    after: list[Part]


class Concordance(NamedTuple):
    """A dep-gram's figures, and its sentences with the handiest first."""

    tokens: int
    score: float
    log_dice: float
    lines: list[Line]


def read_concordance(model: Model, pair: DepGram) -> Concordance:
    """Fetch the sentences of a dep-gram: as many as `harvest --examples` has kept.

    Args:
        model: An open model.
        pair: The dep-gram, spelt as the model has it.
    """
    found = model.rows(_FIGURES, pair._asdict())
    if not found:
        cause = f"no dep-gram has {pair.dep!r} as {pair.relation} of {pair.head!r}. Look up one of the two."
        raise InputError(cause, model.path)
    count, score, log_dice, *best = found[0]
    places = model.rows(_LINES, pair._asdict()) or [tuple(best)]
    define_tables(model)
    sentences = read_sentences(model, (example for example, _, _ in places))
    lines = [_line(sentences[example].parts(*at)) for example, *at in places if example in sentences]
    return Concordance(count, score, log_dice, lines)


def _line(parts: list[Part]) -> Line:
    at = [part.mark for part in parts].index("collocate")
    return Line(parts[:at], parts[at].text, parts[at + 1 :])
