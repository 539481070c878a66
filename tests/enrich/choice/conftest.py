"""A small language with agreement, random text in it, and weights for every feature of such text."""

import random

import numpy as np
import pyarrow as pa
import pytest

from enrich.choice.weights import Weights
from enrich.choice.words import WordReader
from harvest.model.index import Index
from pipelines.training.design_matrix import DesignMatrix
from tests.enrich.choice.samples import COHORTS, example_of, random_sentences
from tests.models import cohort, model_of


@pytest.fixture(scope="session")
def index(tmp_path_factory):
    generator = random.Random(0)
    forms = generator.choices([form for form, readings in COHORTS.items() if readings], k=300)
    corpus = "".join(cohort(form, generator.choice(COHORTS[form])) for form in forms)
    return Index(model_of(tmp_path_factory.mktemp("choice"), corpus, tagset="apertium").path)


@pytest.fixture(scope="session")
def weights(index):
    design = DesignMatrix([example_of(WordReader(index), random_sentences(seed=0, count=80))])
    names = pa.array(design.names)
    columns = {"place": design.template, "trait": design.label, "clue": design.context}
    values = np.random.default_rng(0).normal(0, 0.1, len(design.label))
    return Weights(pa.table({name: names.take(ids) for name, ids in columns.items()} | {"weight": values}))
