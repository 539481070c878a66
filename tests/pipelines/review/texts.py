"""A small ambiguous text, its gold standard, and a model that is wrong about it."""

from cgstream.reading import parse_document
from harvest.model.index import Index
from pipelines.review.pool import Pool
from tests.models import cohort, model_of

READINGS = {
    "saw": ("saw n sg", "see vblex past"),
    "fish": ("fish n sg", "fish vblex inf"),
    "the": ("the det def sp",),
    "she": ("she prn subj p3 f sg",),
    "to": ("to pr",),
    ".": (". sent",),
}
SENTENCES = [
    "she saw the old boat near the harbour .",
    "the saw cut through every plank .",
    "yesterday she saw nothing strange .",
    "she likes to fish alone .",
    "the fish swam away quickly .",
    "perhaps she saw somebody leave .",
    "bring the saw here tomorrow .",
]


def analysed(sentences, readings=READINGS):
    words = [word.replace("_", " ") for sentence in sentences for word in sentence.split()]
    return "".join(cohort(word, *readings.get(word.lower(), [f"{word.split()[0]} adv"])) for word in words)


def gold(sentences):
    """After `the` comes the noun, and elsewhere the verb."""
    words = " ".join(sentences).split()
    return "".join(
        analysed([word], {form: [each[0 if before == "the" else -1]] for form, each in READINGS.items()})
        for before, word in zip(["", *words], words, strict=False)
    )


def nouns_only(folder):
    """A model that has only ever seen the nouns."""
    return model_of(folder, analysed(SENTENCES, {form: each[:1] for form, each in READINGS.items()})).path


def pool_of(text, model):
    return Pool("text", (piece.unit for piece in parse_document(text).pieces), Index(model).tagset)
