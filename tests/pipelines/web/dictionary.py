"""The corpus of the site's tests, and their fixtures."""

import pytest

from pipelines.web.browsing import browsing_app
from tests.browser import HOSTILE
from tests.harvest.views.corpus import alone, model_of, objects, sentence, tree, uneven_objects
from tests.support import write

ODD_WORDS = [*HOSTILE, "..", "a/b?c#d", "100%", "תפוח"]
FORMULAS = ["=1+1", "+a", "-b", "@c"]
LONG_SENTENCE = [("so", "X", 91, "dep")] * 90 + [("eat", "VERB", 0, "root"), ("apple", "NOUN", 91, "obj")]
CORPUS = (
    objects("eat", {"apple": 7, "éclair": 2})
    + sentence(*LONG_SENTENCE)
    + tree("ate/VERB/0/root/eat one/NUM/3/nummod apple/NOUN/1/obj")
    + tree("ate/VERB/0/root/eat up/ADP/1/compound:prt onion/NOUN/1/obj")
    + objects("peel", {"apple": 4, "éclair": 1, "onion": 4})
    + objects("quote", dict.fromkeys(ODD_WORDS, 2))
    + objects(HOSTILE[0], dict.fromkeys([*HOSTILE, "x" * 50], 1))
    + objects("type", dict.fromkeys([*FORMULAS, "éclair"], 1))
    + alone({"apple": 30, "peel": 3})
    + uneven_objects("make", 120)
    + tree("make/VERB/0/root room/NOUN/1/iobj")
    + "".join(tree(f"make/VERB/0/root p{n:02}/ADP/3/case town/NOUN/1/obl") * n for n in range(2, 13))
    + tree("make/VERB/0/root so,--for/ADP/3/case town/NOUN/1/obl")
)


@pytest.fixture(scope="session")
def dictionary_model(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    classes = write(folder / "classes.tsv", "apple\tfruit\néclair\tfood\n")
    return model_of(folder, CORPUS, examples=3, classes=classes)


@pytest.fixture(scope="session")
def dictionary_client(dictionary_model):
    return browsing_app(dictionary_model.path).test_client()
