import pytest

from tests.harvest.views.corpus import alone, model_of, objects, sentence
from tests.support import write

LONG = [(f"w{number}", "X", 0, "dep") for number in range(300)]
LONG[100], LONG[200] = ("stretch", "VERB", 0, "root"), ("rope", "NOUN", 101, "obj")
PREPOSITIONS = "".join(
    sentence(("go", "VERB", 0, "root"), (f"p{n:02}", "ADP", 3, "case"), ("town", "NOUN", 1, "obl")) * n
    for n in range(1, 13)
)


@pytest.fixture(scope="session")
def model(tmp_path_factory):
    """`eat` occurs 32 times, `apple` 16 and `mouse` 8. The rarer an object of `see`, the higher its score."""
    folder = tmp_path_factory.mktemp("lexicogram")
    text = (
        objects("eat", {"apple": 8, "mouse": 2})
        + sentence(("eat", "VERB", 0, "root")) * 22
        + objects("peel", {"apple": 4, "onion": 4})
        + objects("chase", {"apple": 4, "mouse": 6})
        + objects("see", {"comet": 1, "star": 2, "moon": 3, "sun": 4, "sky": 8})
        + alone({"star": 3, "moon": 12, "sun": 28, "sky": 152, "peel": 1})
        + sentence(("sharpen", "VERB", 0, "root"), ("peel", "NOUN", 1, "obj"))
        + sentence(("meet", "VERB", 0, "root"), ("Rome", "PROPN", 1, "obj"))
        + sentence(("meet", "VERB", 0, "root"), ("rich", "NOUN", 1, "obj"), ("rich", "ADJ", 1, "obj"))
        + sentence(("red", "ADJ", 2, "amod"), ("plum", "NOUN", 0, "root")) * 3
        + "1\tate\tdine\tVERB\t_\t_\t0\troot\t_\t_\n\n"
        + sentence(*LONG)
        + PREPOSITIONS
    )
    classes = write(folder / "classes.tsv", "apple\tfruit\nplum\tfruit\nmouse\tA\n")
    return model_of(folder, text, classes=classes)
