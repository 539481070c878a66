"""Forward-backward, in arrays and in plain Python."""

import math
from itertools import pairwise, product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from enrich.choice.lattice import Lattice
from enrich.choice.paths import Paths
from enrich.choice.word_by_word import marginals
from enrich.choice.words import LatticeWord
from enrich.tags.context import Chain
from enrich.tags.estimate import Candidate, Estimator

TAGS = ("n sg", "n pl", "vblex past", "det def", "prn pl", "new")
CANDIDATES = [Candidate("", tags.split()[0], tags) for tags in TAGS]
WORD = st.tuples(
    st.sampled_from(["saw", "the", "we", "unheard"]),
    st.dictionaries(st.sampled_from(CANDIDATES), st.floats(1e-6, 1), min_size=1, max_size=3),
)


@given(st.lists(WORD, min_size=3, max_size=7))
def test_forward_backward_equals_the_sum_over_all_paths(index, drawn):
    chain = Chain(index, Estimator(index))
    (left, *_), *words, (right, *_) = (chain.factors(form, list(w), list(w.values())) for form, w in drawn)
    words = [word if len(word) > 1 else [word[0]._replace(weight=1.0)] for word in words]
    sums = [[0.0] * len(word) for word in words]
    for choice in product(*(range(len(word)) for word in words)):
        path = [left, *(word[n] for word, n in zip(words, choice, strict=True)), right]
        weight = math.prod(a.after[b.tag] * b.before[a.tag] * b.weight for a, b in pairwise(path))
        for row, n in zip(sums, choice, strict=True):
            row[n] += weight
    expected = pytest.approx([x / sum(row) for row in sums for x in row])
    text = [LatticeWord("", None, (), len(factors), (), factors) for factors in ([left], *words, [right])]
    assert Paths(Lattice(text)).marginals()[1:-1].tolist() == expected
    assert [x for row in marginals(text)[1:-1] for x in row] == expected


def test_a_long_run_of_unlikely_words_does_not_underflow(index):
    factors = Chain(index, Estimator(index)).factors("unheard", CANDIDATES[:2], [1e-9, 3e-9])
    edge, word = (LatticeWord("", None, (), len(some), (), some) for some in (factors[:1], factors))
    text = [edge, *[word] * 400, edge]
    in_python = [x for row in marginals(text) for x in row]
    assert Paths(Lattice(text)).marginals().tolist() == pytest.approx(in_python)
    assert sum(in_python) == pytest.approx(len(text))
