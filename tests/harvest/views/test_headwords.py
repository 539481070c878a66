import pytest

from harvest.views.dictionary import Dictionary
from harvest.views.headwords import find_meanings
from harvest.views.lexicogram.build import Lexicogram
from harvest.views.lookup import look_up
from tests import models
from tests.harvest.views.corpus import collocates, model_of, objects, tree
from tests.support import run

CORPUS = (
    tree("gave/VERB/0/root/give up/ADP/1/compound:prt sugar/NOUN/1/obj")
    + tree("gave/VERB/0/root/give books/NOUN/1/obj/book") * 20
    + tree("gave/VERB/0/root books/NOUN/1/obj/book")
    + tree("looked/VERB/0/root/look for/ADP/3/case maps/NOUN/1/obl/map") * 10
    + tree("looked/VERB/0/root/look for/ADP/1/compound:prt keys/NOUN/1/obj/key")
    + tree("put/VERB/0/root up/ADP/1/compound:prt with/ADP/4/case noise/NOUN/1/obl")
    + tree("stone/NOUN/2/compound ages/NOUN/0/root/age")
    + tree("iron/NOUN/2/compound age/NOUN/0/root") * 2
    + tree("saw/VERB/0/root/see saws/NOUN/1/obj/saw")
    + objects("buy", {"ice=cream": 1, "café": 1, "girji#gávpi": 1, "o'clock": 1, "e-mail": 1})
)


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    return model_of(tmp_path_factory.mktemp("headwords"), CORPUS)


@pytest.fixture(scope="module")
def dictionary(model):
    return Dictionary(model)


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ("Books", "book"),
        ("gave", "give"),  # and not the one token that the tagger left as it was
        ("Give  UP", "give up"),
        ("gave it up", "give up"),
        ("looked for", "look head PRP-for"),
        ("put up with", "put up head PRP-with"),
        ("for maps", "map dependent PRP-for"),
        ("stone ages", "age head mod stone"),
        ("give a book", "give head ACC book"),
        ("ice cream", "ice=cream"),
        ("ice-cream", "ice=cream"),
        ("e mail", "e-mail"),
        ("girji gávpi", "girji#gávpi"),
        ("girjigávpi", "girji#gávpi"),
        ("cafe", "café"),
        ("O’Clock", "o'clock"),
    ],
)
def test_a_text_leads_to_its_likeliest_meaning(dictionary, typed, expected):
    found = find_meanings(dictionary, typed)[0]
    assert " ".join(filter(None, (found.lemma, found.role, found.relation, found.collocate))) == expected


@pytest.mark.parametrize("typed", ["look at", "stone sugar", "for", " ", "a " * 500])
def test_words_that_the_corpus_never_links_mean_nothing(dictionary, typed):
    assert find_meanings(dictionary, typed) == []


def test_a_taggers_stray_lemma_is_not_offered_unless_it_is_typed(tmp_path):
    corpus = tree("ran/VERB/0/root/run races/NOUN/1/obj/race") * 40 + tree(
        "ran/VERB/0/root races/NOUN/1/obj/rac"
    )
    dictionary = Dictionary(model_of(tmp_path, corpus))
    assert [each.lemma for each in find_meanings(dictionary, "races")] == ["race"]
    assert [each.lemma for each in find_meanings(dictionary, "ran")] == ["run", "ran"]


def test_a_lexicogram_shows_just_the_preposition_or_the_compound_that_was_typed(model):
    (entry,) = Lexicogram(model, "look for", similar=0).to_dict()["entries"]
    assert [each["relation"] for each in entry["columns"]] == ["PRP-for"]
    assert collocates(Lexicogram(model, "look for", pos="VERB", similar=0), "ACC") == ["key"]
    assert collocates(Lexicogram(model, "Stone Age", similar=0), "mod") == ["stone"]


def test_the_command_shows_a_lemma_as_typed_and_names_its_other_meanings(model):
    done = run("cgharvest", "lexicogram", model.path, "saw")
    assert done.stdout.startswith("saw  NOUN")
    assert done.stderr == "'saw' can also be: see (VERB · 1 token).\n"


def test_a_verb_lists_its_phrasal_verbs(model):
    (entry,) = Lexicogram(model, "give", similar=0).to_dict()["entries"]
    assert entry["phrasal_verbs"] == [{"lemma": "give up", "count": 1}]
    assert [(each.lemma, each.count) for each in look_up(model, "give up")] == [("give up", 1)]


def test_a_separable_verb_is_found_in_both_its_spellings_and_from_its_base_verb(tmp_path):
    corpus = (
        tree("ruft/VERB/0/ROOT/rufen Ärzte/NOUN/1/oa/Arzt an/ADP/1/svp")
        + tree("ruft/VERB/0/ROOT/rufen Hilfe/NOUN/1/oa")
        + tree("sieht/VERB/0/ROOT/sehen Licht/NOUN/1/oa")
        + tree("Ärzte/NOUN/2/oa/Arzt angerufen/VERB/0/ROOT/anrufen")
        + tree("Bilder/NOUN/2/oa/Bild angesehen/VERB/0/ROOT/ansehen")
    )
    german = model_of(tmp_path, corpus)
    typed = ("rufen an", "ruft an", "angerufen")
    assert {find_meanings(Dictionary(german), text)[0].lemma for text in typed} == {"anrufen"}
    entries = [Lexicogram(german, verb, similar=0).to_dict()["entries"][0] for verb in ("rufen", "sehen")]
    assert [entry["phrasal_verbs"] for entry in entries] == [
        [{"lemma": "anrufen", "count": 2}],
        [{"lemma": "ansehen", "count": 1}],
    ]


def test_an_apertium_multiword_is_found_without_its_mark(tmp_path):
    text = (
        '"<took off>"\n\t"take# off" vblex past #1->0\n"<hats>"\n\t"hat" n pl @<ACC #2->1\n'
        '"<.>"\n\t"." sent #3->1\n\n'
        '"<took>"\n\t"take" vblex past #1->0\n"<hats>"\n\t"hat" n pl @<ACC #2->1\n'
    )
    model = models.model_of(tmp_path, text)
    assert [each.form for each in look_up(model, "take off")] == ["took off"]
    assert Lexicogram(model, "take off").to_text().startswith("take off  vblex")
    assert "Phrasal verbs, with their tokens: take off (1)" in Lexicogram(model, "took").to_text()
