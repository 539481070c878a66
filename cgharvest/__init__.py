"""Corpus frequencies as numeric tags for Constraint Grammar.

The names in `__all__` are the public Python API; docs/reference/api.md shows them at work.
"""

# ruff: noqa: E402 - the call has to come before the imports below it
from cgstream.commandline.siblings import import_siblings

import_siblings()

from cgeval.gold import accuracy
from cgharvest.model import Model
from cgstream.errors import InputError
from enrich.text import enrich, select, strip
from harvest.merging import merge
from harvest.read.sources import Corpus
from harvest.run.ledger import Summary
from harvest.views.lexicogram.build import Lexicogram
from pipelines.harvesting import harvest
from pipelines.review.training import AnswerTraining, train_on_answers
from pipelines.training.gold import Training, train
from pipelines.transfer.report import TransferSummary

__all__ = [
    "AnswerTraining",
    "Corpus",
    "InputError",
    "Lexicogram",
    "Model",
    "Summary",
    "Training",
    "TransferSummary",
    "accuracy",
    "enrich",
    "harvest",
    "merge",
    "select",
    "strip",
    "train",
    "train_on_answers",
]
