"""Evaluate annotations that are given as strings."""

from cgeval.comparison import Settings
from cgeval.evaluation import Evaluation
from cgeval.reports.markers import MarkedText
from cgeval.streaming.files import AnnotatedFile
from cgstream.tagsets.loading import detect_tagset


def evaluate(gold, test, offered=None, on_passage=None, **settings):
    gold, test, offered = (text and AnnotatedFile.from_text(text) for text in (gold, test, offered))
    tagset = detect_tagset(gold.sample)
    return Evaluation(
        gold, test, tagset, Settings(**settings), offered, comparable=True, on_passage=on_passage
    )


def evaluate_and_mark(gold, test, offered=None, **settings):
    marked = MarkedText(AnnotatedFile.from_text(test).format)
    evaluation = evaluate(gold, test, offered, marked.add, **settings)
    return evaluation, "".join(marked.read(evaluation.scores))


def read_whole(text):
    passage, cohorts = AnnotatedFile.from_text(text).start()
    passage.cohorts += cohorts
    return passage
