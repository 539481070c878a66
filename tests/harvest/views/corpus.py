"""Small CoNLL-U corpora of verbs and their objects."""

from random import Random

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


def tree(text):
    """Each token is form/POS/head/relation, with /lemma after it if that is not the form."""
    tokens = [[*token.split("/"), token.partition("/")[0]][:5] for token in text.split()]
    lines = (
        f"{number}\t{form}\t{lemma}\t{pos}\t_\t_\t{head}\t{relation}\t_\t_\n"
        for number, (form, pos, head, relation, lemma) in enumerate(tokens, 1)
    )
    return "".join(lines) + "\n"


def objects(verb, counts):
    return "".join(
        sentence((verb, "VERB", 0, "root"), (noun, "NOUN", 1, "obj")) * n for noun, n in counts.items()
    )


def alone(counts):
    return "".join(sentence((noun, "NOUN", 0, "root")) * n for noun, n in counts.items())


def uneven_objects(verb, number):
    """Objects whose orders by score, logDice and count all differ."""
    nouns = [f"n{n:03}" for n in range(number)]
    random = Random(1)
    return (
        objects(verb, {noun: random.choice([1, 1, 1, 2, 2, 3, 4, 5, 9]) for noun in nouns})
        + objects("other", {noun: random.randrange(3) ** 3 for noun in nouns})
        + alone({noun: random.randrange(4) ** 2 for noun in nouns})
    )


def stored_objects(model, verb, sort, min_score=0, min_count=1):
    """What a query on the model's own table gives: each object with its count, score and logDice."""
    query = f"""
        SELECT dep, count, score, log_dice FROM depgrams
        WHERE head = ? AND relation = 'ACC' AND score >= ? AND count >= ?
        ORDER BY {sort} DESC, score DESC, count DESC, dep
    """
    return model.rows(query, [verb, min_score, min_count])


def model_of(folder, text, **options):
    harvest(write(folder / "corpus.conllu", text), folder / "model", jobs=1, **options)
    return Model(folder / "model")


def column(lexicogram, relation, role="head"):
    columns = [each for entry in lexicogram.to_dict()["entries"] for each in entry["columns"]]
    return next(each for each in columns if (each["role"], each["relation"]) == (role, relation))


def collocates(lexicogram, relation, role="head"):
    return [each["lemma"] for each in column(lexicogram, relation, role)["collocates"]]
