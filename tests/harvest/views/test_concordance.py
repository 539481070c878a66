import pytest

from harvest.build import harvest
from harvest.model.queries import Model
from harvest.views.concordance import DepGram, read_concordance
from harvest.views.dictionary import Dictionary
from harvest.views.lexicogram.build import Lexicogram
from tests.harvest.views.corpus import column, sentence, tree
from tests.support import write

CLEAR = "We eat an apple at noon in the garden ."
IN_ORDER = [
    CLEAR,
    "We eat an apple at noon in the arboretum .",
    "we eat an apple at noon in the garden in the garden",
    "We eat an apple" + " in the garden" * 40 + " .",
    "We eat an apple at noon in the garden 2 .",
]


def eating(text):
    tags = {"eat": ("VERB", 0, "root"), "apple": ("NOUN", 2, "obj")}
    return sentence(*((form, *tags.get(form, ("X", 2, "dep"))) for form in text.split()))


@pytest.fixture(scope="module")
def dictionary(tmp_path_factory):
    folder = tmp_path_factory.mktemp("concordance")
    write(folder / "corpus/1999/news.conllu", eating(CLEAR) * 9)
    others = "".join(map(eating, IN_ORDER[1:]))
    others += tree("Give/VERB/0/root/give sugar/NOUN/1/obj up/ADP/1/compound:prt")
    others += tree(
        "Give/VERB/0/root/give sugar/NOUN/1/obj up/ADP/1/compound:prt up/ADV/5/advmod here/ADV/1/dep"
    )
    write(folder / "corpus/2000/news.conllu", others)
    harvest(folder / "corpus", folder / "model", jobs=1, examples=50)
    return Dictionary(Model(folder / "model"))


def test_sentences_are_whole_and_the_clearest_come_first_and_near_repeats_last(dictionary):
    found = read_concordance(dictionary, DepGram("apple", "NOUN", "ACC", "eat", "VERB"))
    assert found.use.count == 13
    assert [each.whole_text() for each in found.examples] == [text.replace(" .", ".") for text in IN_ORDER]
    assert [each.source for each in found.examples] == ["1999/news.conllu", *["2000/news.conllu"] * 4]


def test_an_entry_takes_the_clearest_sentence_as_its_example(dictionary):
    assert column(Lexicogram(dictionary.model, "eat"), "ACC")["collocates"][0]["example"] == CLEAR


def test_a_particle_is_marked_with_its_verb_unless_two_words_could_be_it(dictionary):
    found = read_concordance(dictionary, DepGram("sugar", "NOUN", "ACC", "give up", "VERB"))
    marked = {
        each.text: [part.text for part in each.parts("head") if part.mark == "lemma"]
        for each in found.examples
    }
    assert marked == {"Give sugar up": ["Give", "up"], "Give sugar up up here": ["Give"]}
