"""Small CoNLL-U corpora of verbs and their objects."""

from harvest.build import harvest
from harvest.model.queries import Model
from tests.support import write


def sentence(*tokens):
    """Each token is a form that is its own lemma, a part of speech, a head and a relation."""
    lines = (
        f"{number}\t{form}\t{form}\t{pos}\t_\t_\t{head}\t{relation}\t_\t_\n"
        for number, (form, pos, head, relation) in enumerate(tokens, 1)
    )
    return "".join(lines) + "\n"


def objects(verb, counts):
    return "".join(
        sentence((verb, "VERB", 0, "root"), (noun, "NOUN", 1, "obj")) * n for noun, n in counts.items()
    )


def alone(counts):
    return "".join(sentence((noun, "NOUN", 0, "root")) * n for noun, n in counts.items())


def model_of(folder, text, **options):
    harvest(write(folder / "corpus.conllu", text), folder / "model", jobs=1, **options)
    return Model(folder / "model")


def column(lexicogram, relation, role="head"):
    columns = [each for entry in lexicogram.to_dict()["entries"] for each in entry["columns"]]
    return next(each for each in columns if (each["role"], each["relation"]) == (role, relation))


def collocates(lexicogram, relation, role="head"):
    return [each["lemma"] for each in column(lexicogram, relation, role)["collocates"]]
