"""Semantic classes: from tags, from a table and from WordNet."""

import pytest

import cgharvest
from cgstream.errors import InputError
from harvest.read.wordnet import read_wordnet
from tests.models import conllu, model_of, visl
from tests.support import WORDNET, run, write

EAT = conllu("She she PRON nsubj 2, ate eat VERB root 0, cafés café NOUN obj 2")


def classes(model):
    return dict(model.rows("SELECT dep, classes FROM dep_classes"))


def test_subclasses_collapse_and_a_token_keeps_all_its_classes(tmp_path):
    text = visl("cook cook <Hprof> N @SUBJ> 2, has have V 0, knife knife <tool-cut> <Lh> N @<ACC 2")
    assert classes(model_of(tmp_path, text)) == {"cook": "H", "knife": "L tool"}


def test_an_adjective_takes_the_class_of_its_head(tmp_path):
    model = model_of(tmp_path, visl("old old ADJ @>N 2, cook cook <Hprof> N @SUBJ> 0"))
    assert model.rows("FROM slots") == [("old", "ADJ", "pre", "H", 100, 1)]


@pytest.mark.parametrize(
    "table",
    [
        b"caf\xc3\xa9\tfood\tLh\n",
        "\ufefflemma;class\r\n\r\n Cafe\u0301 ; <food> \r\ncafé;Lh\r\n".encode(),
        'lemma,class\ncafé,"food, L"\n'.encode("utf-16"),
    ],
)
def test_a_table_gives_classes_however_it_was_saved(tmp_path, table):
    model = model_of(tmp_path, EAT, classes=write(tmp_path / "my classes.csv", table))
    assert classes(model) == {"she": "H", "café": "L food"}


def test_a_column_of_notes_is_not_taken_for_classes(tmp_path):
    table = write(tmp_path / "classes.csv", "note,class,lemma,class 2\nchecked,food,café,L\n")
    assert classes(model_of(tmp_path, EAT, classes=table))["café"] == "L food"


def test_a_token_with_a_class_of_its_own_keeps_it(tmp_path):
    text = visl("cats cat <Azo> N @SUBJ> 2, eat eat V 0, figs fig N @<ACC 2")
    table = write(tmp_path / "classes.tsv", "cat\ttool\nfig\tfruit\n")
    assert classes(model_of(tmp_path, text, classes=table)) == {"cat": "A", "fig": "fruit"}


@pytest.mark.needs("wordnet-base")
def test_wordnet_gives_the_commonest_sense_and_keeps_names_apart():
    nouns, names = read_wordnet(WORDNET)
    assert [nouns[word] for word in ("teacher", "person", "dog", "bread", "ice cream")] == [
        "H",
        "H",
        "A",
        "food",
        "food",
    ]
    assert (nouns["turkey"], names["turkey"]) == ("A", "L")


def test_a_folder_that_is_not_wordnet_is_refused(tmp_path):
    with pytest.raises(InputError, match="not a WordNet folder"):
        model_of(tmp_path, EAT, classes=tmp_path)
    write(tmp_path / "data.noun", "  1 licence\n00001740 03\n")
    with pytest.raises(InputError, match=r"data\.noun:2: not a WordNet entry"):
        model_of(tmp_path, EAT, classes=tmp_path)


def test_a_noun_takes_the_class_of_most_of_its_translations(tmp_path):
    text = conllu("x banco NOUN nsubj 2, x ver VERB root 0, x hoja NOUN obj 2, x gato NOUN obj 2")
    table = write(
        tmp_path / "classes.tsv", "bank\torg\nbench\tfurn\nseat\tfurn\nleaf\tB\nsheet\tcc\ngato\tA\n"
    )
    words = write(tmp_path / "spa-eng.csv", "banco,bank\nbanco,bench\nbanco,seat\nhoja,leaf\nhoja,sheet\n")
    options = "--classes", table, "--dictionary", words, "--out", tmp_path / "model"
    done = run("cgharvest", "harvest", write(tmp_path / "text.conllu", text), *options)
    assert classes(cgharvest.Model(tmp_path / "model")) == {"banco": "furn", "hoja": "B cc"}
    assert "66.7% of the noun tokens have one" in done.stderr


def test_a_dictionary_needs_classes(tmp_path):
    words = write(tmp_path / "words.csv", "café,coffee\n")
    with pytest.raises(InputError, match="Name them too: --classes"):
        cgharvest.harvest(write(tmp_path / "text.conllu", EAT), tmp_path / "model", dictionaries=[words])
