"""The learner and the filter have to mean the same by a feature."""

import numpy as np
import pytest

from enrich.choice.words import WordReader
from pipelines.training.design_matrix import DesignMatrix
from pipelines.training.learner import OTHER_COUNTS, Objective, learn
from tests.enrich.choice.samples import example_of, random_sentences


@pytest.fixture(scope="module")
def example(index):
    return example_of(WordReader(index), random_sentences(seed=0, count=80))


def test_the_gradient_agrees_with_finite_differences(example):
    design, generator = DesignMatrix([example]), np.random.default_rng(1)
    size, step = len(design.label), 1e-5
    stds = generator.choice([0, 0.1, 0.4], size)  # a weight with no deviation stays at its mean
    objective = Objective(design, generator.normal(0, 0.05, size), stds)
    point = generator.normal(0, 0.3, len(objective.free))
    gradient = objective(point)[1]
    commonest = np.argsort(-abs(gradient - point))[:20]  # where the examples say most, beside the prior
    for column in (*commonest, *generator.choice(len(point), 20)):
        move = step * (np.arange(len(point)) == column)
        difference = (objective(point + move)[0] - objective(point - move)[0]) / (2 * step)
        assert difference == pytest.approx(gradient[column], abs=1e-5)


def test_the_learners_loss_is_that_of_the_probabilities_that_the_filter_gives(example, weights):
    design, values = DesignMatrix([example]), weights.table["weight"].to_numpy()
    loss = Objective(design, values, np.ones(len(values)))(np.zeros(len(values)))[0]
    of_right = weights.probabilities(example.extractor.lattice)[example.is_right]
    assert loss == pytest.approx(-np.log(of_right).sum())


def test_learning_makes_the_right_readings_likelier(example):
    untaught = example._replace(is_right=np.zeros_like(example.is_right))
    before, after = (
        learn([each], OTHER_COUNTS, with_grammar=True).probabilities(example.extractor.lattice)
        for each in (untaught, example)
    )
    assert np.log(after[example.is_right]).sum() > np.log(before[example.is_right]).sum()
