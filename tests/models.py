"""Small corpora and models for the tests."""

from itertools import count

from harvest.build import harvest
from harvest.model.queries import Model
from harvest.model.schema import TABLES
from tests.support import write

_numbers = count()


def model_of(folder, text, **options):
    """Harvest a text, or bytes, into a new model below `folder`."""
    name = f"corpus{next(_numbers)}"
    harvest(write(folder / name, text), folder / f"{name}.model", **{"jobs": 1} | options)
    return Model(folder / f"{name}.model")


def contents(model):
    """Everything that a model has counted, to compare with a model of files with other names."""
    model = Model(model)
    queries = {table: f"FROM {table}" for table in TABLES} | {
        "examples": "SELECT * EXCLUDE source FROM examples"
    }
    return {table: model.rows(query) for table, query in queries.items()} | model.manifest.totals


def forms(model):
    return {(form, tags): count for form, tags, count in model.rows("SELECT form, tags, count FROM forms")}


def depgrams(model):
    return set(model.rows("SELECT dep, relation, head FROM depgrams"))


def visl(*sentences):
    """VISL text from sentences written as `form lemma TAGS head, …`, with the ids counted here."""
    lines = []
    for sentence in sentences:
        for number, word in enumerate(sentence.split(", "), 1):
            form, lemma, *tags, head = word.split()
            lines.append(f"{form} \t[{lemma}] {' '.join(tags)} #{number}->{head}\n")
        lines.append("</s>\n")
    return "".join(lines)


def conllu(*sentences):
    """CoNLL-U from sentences written as `form lemma UPOS relation head, …`."""
    lines = []
    for sentence in sentences:
        for number, word in enumerate(sentence.split(", "), 1):
            form, lemma, pos, relation, head = word.split()
            lines.append(f"{number}\t{form}\t{lemma}\t{pos}\t_\t_\t{head}\t{relation}\t_\t_\n")
        lines.append("\n")
    return "".join(lines)


def cohort(form, *readings):
    """A cohort from readings written as `lemma TAGS`."""
    return f'"<{form}>"\n' + "".join('\t"{}" {}\n'.format(*reading.split(" ", 1)) for reading in readings)
