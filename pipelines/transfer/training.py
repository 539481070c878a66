"""Learn how far to trust the grammar, from the readings that the corpus has chosen.

A grammar removes some right readings. With these weights the filter reads its trace, and takes a removal as
evidence to be weighed against the counts.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby, islice
from operator import itemgetter
from pathlib import Path
from typing import NamedTuple

import pyarrow as pa

from cgeval.readings import reading_keys
from cgstream.columnar.arrays import Mask
from cgstream.tokens import Reading, Token
from enrich.choice.features import ANY, COUNTS, GRAMMAR, LOG_FE, REMOVED
from enrich.choice.words import WordReader
from harvest.model.index import Index
from pipelines.training.examples import training_example
from pipelines.training.learner import OWN_COUNTS, learn
from pipelines.transfer.analysis import AlignedBlock
from pipelines.transfer.choosing import Chooser, choose

# Only the counts and the grammar's verdicts get weights. Weights for the context would learn little that the
# counts of the same corpus do not hold. Those counts have seen the sample, and so look surer than they are.
_PRIOR = replace(
    OWN_COUNTS,
    templates=(COUNTS, GRAMMAR),
    beliefs={
        **OWN_COUNTS.beliefs,
        (GRAMMAR, ANY, REMOVED): (-2, 0.1),  # with a loose belief, the grammar would be trusted too little
        (COUNTS, ANY, LOG_FE): (0, 0),  # so that where nothing is removed, the counts choose as they do alone
    },
)


class _MarkedToken(NamedTuple):
    """A cohort as the grammar's trace shows it, and the readings that the corpus has chosen, if any."""

    token: Token
    correct: list[Reading]


class _Verdict(NamedTuple):
    reading: Reading
    is_kept: bool
    is_correct: bool


def learn_weights(counts: Path, sample: Sequence[AlignedBlock], chooser: Chooser) -> pa.Table:
    """Learn the table of weights for the model `counts`, from a sample with the grammar's verdicts."""
    sentences = [each for block in sample for each in _sentences(block, choose(block, chooser).is_correct())]
    index = Index(counts)
    tokens = [[marked.token for marked in sentence] for sentence in sentences]
    rights = (reading_keys(marked.correct, index.tagset) for sentence in sentences for marked in sentence)
    return learn([training_example(WordReader(index), tokens, rights)], _PRIOR, with_grammar=True).table


def _sentences(block: AlignedBlock, is_correct: Mask) -> Iterator[list[_MarkedToken]]:
    """Turn a block back into tokens. `is_correct` says of each reading whether the corpus has chosen it."""
    cohorts = block.cohorts
    shapes = (cohorts.shapes[shape] for shape in cohorts.shape.tolist())
    lemmas = cohorts.lemma.strings().to_pylist()
    readings = (Reading(lemma, shape.tags, shape.subs) for lemma, shape in zip(lemmas, shapes, strict=True))
    verdicts = map(_Verdict, readings, cohorts.is_kept.tolist(), is_correct.tolist())
    forms, sizes = cohorts.form.strings().to_pylist(), cohorts.sizes().tolist()
    tokens = (_mark(form, islice(verdicts, size)) for form, size in zip(forms, sizes, strict=True))
    numbered = zip(block.sentences().tolist(), tokens, strict=True)
    for _, sentence in groupby(numbered, itemgetter(0)):
        yield [token for _, token in sentence]


def _mark(form: str, verdicts: Iterable[_Verdict]) -> _MarkedToken:
    kept: list[Reading] = []
    removed: list[Reading] = []
    correct = []
    for reading, is_kept, is_correct in verdicts:
        (kept if is_kept else removed).append(reading)
        if is_correct:
            correct.append(reading)
    if not kept:  # the grammar has rewritten them all
        kept, removed = removed, kept
    return _MarkedToken(Token(form, tuple(kept), tuple(removed)), correct)
