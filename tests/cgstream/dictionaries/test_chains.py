"""Dictionaries, searched from the words that they lead to."""

import pytest

from cgstream.dictionaries.chains import NAME, NOUN, Chain
from cgstream.dictionaries.translation import translate
from cgstream.errors import InputError
from tests.support import APERTIUM, write

SPANISH = APERTIUM / "apertium-spa-cat/spa-cat.autobil.bin"
CATALAN = APERTIUM / "apertium-eng-cat/cat-eng.autobil.bin"
DIX = """<dictionary><section id="main" type="standard">
  <e><p><l>poder<s n="n"/><s n="m"/></l><r>power<s n="n"/></r></p></e>
  <e><p><l>poder<s n="vblex"/></l><r>can<s n="vaux"/></r></p></e>
  <e><p><l>jefe<g><b/>de<b/>estado</g><s n="n"/></l><r>head<g><b/>of<b/>state</g><s n="n"/></r></p></e>
  <e><p><l>Londres<s n="np"/></l><r>London<s n="np"/></r></p></e>
  <e><i>animal</i><par n="noun"/></e>
</section></dictionary>"""


def chain_of(paths):
    return Chain([(path, path.read_bytes()) for path in paths])


def test_a_dix_gives_only_the_entries_of_a_part_of_speech(tmp_path):
    chain = chain_of([write(tmp_path / "spa-eng.dix", DIX)])
    targets = {"power", "can", "head of state", "london", "animal"}
    assert chain.trace_back(targets, NOUN) == {
        "poder": {"power"},
        "jefe# de estado": {"head of state"},
        "jefe de estado": {"head of state"},
        "animal": {"animal"},
    }
    assert chain.trace_back(targets, NAME)["londres"] == {"london"}


def test_word_lists_are_chained_whatever_their_case(tmp_path):
    lists = (
        write(tmp_path / "a.csv", "Hund,Gos\nKatze,gat\n"),
        write(tmp_path / "b.tsv", "gos\tdog\ngos\tHound\n"),
    )
    assert chain_of(lists).trace_back({"dog", "hound", "cat"}, NOUN) == {"hund": {"dog", "hound"}}


def test_the_dictionary_at_which_a_chain_breaks_is_named(tmp_path):
    lists = write(tmp_path / "a.tsv", "Hund\tperro\n"), write(tmp_path / "b.tsv", "gos\tdog\n")
    with pytest.raises(InputError, match=r"a\.tsv: no noun here translates"):
        chain_of(lists).trace_back({"dog"}, NOUN)


@pytest.mark.needs("apertium-spa-cat", "apertium-eng-cat", "lt-proc")
def test_compiled_dictionaries_give_what_lt_proc_gives():
    words = ["perro", "casa", "ministro", "niño", "pie", "año"]
    forward = translate(words, [SPANISH, CATALAN], [("n", gender, "sg") for gender in ("m", "f", "mf")])
    found = chain_of([SPANISH, CATALAN]).trace_back({"pie"}.union(*forward.values()), NOUN)
    assert {word: found[word] for word in words} == {word: set(forward[word]) for word in words}
    assert found["pie"] == {"foot"}


@pytest.mark.needs("apertium-spa-cat")
@pytest.mark.parametrize("size", [4, 20, 5000])
def test_a_compiled_dictionary_that_is_cut_short_is_refused(tmp_path, size):
    with pytest.raises(InputError, match="a damaged dictionary"):
        chain_of([write(tmp_path / "cut.bin", SPANISH.read_bytes()[:size])])


@pytest.mark.needs("apertium-spa-cat")
def test_an_analyser_is_not_taken_for_a_dictionary():
    with pytest.raises(InputError, match="Name bilingual dictionaries"):
        chain_of([SPANISH.with_name("spa-cat.automorf.bin")]).trace_back({"perro", "casa"}, NOUN)
