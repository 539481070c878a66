"""Probabilities and choices, which must not depend on how much text is weighed at once."""

import math

import pytest

from enrich.choice import chooser as module
from enrich.choice.chooser import Chooser
from enrich.choice.explanations import explain
from enrich.choice.text import Text
from enrich.choice.words import likeliest
from tests.enrich.choice.samples import random_sentences


@pytest.fixture(params=["counts", "weights"])
def chooser(request, index, weights):
    return Chooser(index, weights if request.param == "weights" else None)


@pytest.mark.parametrize("seed", range(3))
def test_plain_python_and_arrays_give_the_same_probabilities(chooser, seed, monkeypatch):
    lattice = Text(chooser.reader, random_sentences(seed, 40), with_removed=chooser.weighs_removed).lattice
    text = [lattice.words[number] for number in lattice.word]
    monkeypatch.setattr(module, "_SHORT", 0)
    in_arrays, best = chooser.probabilities(text), chooser.best(text)
    monkeypatch.setattr(module, "_SHORT", len(text))
    assert len(in_arrays) > 50
    assert chooser.probabilities(text) == [pytest.approx(row, abs=1e-12) for row in in_arrays]
    assert chooser.best(text) == best


def test_the_reasons_add_up_to_the_odds_of_the_choice(chooser):
    found = list(explain(chooser, random_sentences(seed=1, count=10)))
    assert len(found) > 10
    for _, _, (best, second, *_), reasons in found:
        odds = math.log(best.percent / second.percent)
        assert sum(reason.score for reason in reasons) == pytest.approx(odds, abs=1e-9)


def test_a_tie_that_only_rounding_breaks_goes_to_the_first():
    assert likeliest([0.1, 0.45 - 1e-15, 0.45 + 1e-15]) == 1
    assert likeliest([0.1, 0.45 - 1e-7, 0.45 + 1e-7]) == 2
