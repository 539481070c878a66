"""`harvest --parser` with spaCy's real models, and with a model of UDPipe that is trained here."""

import shutil
import sys

import pytest

import cgharvest
from benchmarks.outside import LARGE
from cgstream.errors import InputError
from pipelines.extras import print_extra
from tests.models import conllu, contents, depgrams
from tests.pipelines.parsing.samples import bnc
from tests.pipelines.transfer.samples import ENGLISH
from tests.support import ROOT, SCRIPTS, WORDNET, run, write

needs_spacy = pytest.mark.needs("spacy-models")

# A pipeline as an installed package, whose own code hangs or crashes on a word.
TRAP = """import os, time, spacy
def load(**_):
    nlp = spacy.blank("en")
    nlp.make_doc = lambda text: time.sleep(100) if "hang" in text else os.abort() if "die" in text else 1 / 0
    return nlp
"""


def harvest(folder, text, parser, **options):
    cgharvest.harvest(write(folder / "corpus", text), folder / "model", parser=parser, jobs=1, **options)
    return cgharvest.Model(folder / "model")


@needs_spacy
@pytest.mark.needs("make", "lt-proc", "cg-proc", "apertium-eng-cat", "wordnet-base")
def test_the_recipe_takes_the_bnc_to_relational_tags_on_an_analysers_cohorts(tmp_path):
    recipe = (ROOT / "docs/guides/parsing.md").read_text().partition("```toml\n")[2].partition("```")[0]
    assert str(WORDNET) in recipe
    write(tmp_path / "data/corpora.toml", recipe.replace("en_core_web_sm", "models/en"))
    shutil.copytree(LARGE / "en_core_web_sm", tmp_path / "data/models/en")
    subjects = ["She_she_PNP", "He_he_PNP", "The_the_AT0 teacher_teacher_NN1"]
    sentences = [f"{subject} eats_eat_VVZ the_the_AT0 apples_apple_NN2 ._._PUN" for subject in subjects]
    write(tmp_path / "data/corpora/bnc/Texts/A/A00.xml", bnc(*sentences))
    write(tmp_path / "ready", "")
    make = ["make", "-C", tmp_path, f"BIN={SCRIPTS}", "READY=ready", "-o", "ready", "harvest", "CORPUS=bnc"]
    shutil.copy(ROOT / "Makefile", tmp_path)
    write(tmp_path / "ready-spacy", "")
    write(tmp_path / "pyproject.toml", "").touch()
    for name in ("ready", "ready-spacy"):
        (tmp_path / name).touch()
    assert "ready-spacy' is up to date" in run(*make).stdout
    enriched = run("enrich-cohorts", tmp_path / "data/models/bnc", stdin=run(*ENGLISH, stdin="eats\n").stdout)
    assert "<fr:100>" in enriched.stdout
    assert r"<fSUBJ\/H:100>" in enriched.stdout or "<fSUBJ_H:100>" in enriched.stdout


@needs_spacy
def test_spacy_parses_german_text_whatever_its_white_space(tmp_path):
    text = "Die  Kinder essen\tfrisches Brot im Garten.\n"
    model = harvest(tmp_path, text, f"spacy:{LARGE / 'de_core_news_sm'}")
    assert {("kind", "SUBJ", "essen"), ("frisch", "pre", "brot"), ("brot", "ACC", "essen")} <= depgrams(model)
    assert model.tokens == 8


def test_a_pipeline_that_hangs_dies_or_fails_is_named_with_its_text(tmp_path, monkeypatch):
    write(tmp_path / "trap/__init__.py", TRAP)
    write(tmp_path / "trap/data/config.cfg", "")
    write(tmp_path / "trap-1.dist-info/METADATA", "Name: trap\nVersion: 1\n")
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.raises(InputError, match=r"corpus:1: spacy:trap has not parsed this block in 0\.5 s"):
        harvest(tmp_path, "hang", "spacy:trap", timeout=0.5)
    with pytest.raises(InputError, match="corpus:1: spacy:trap died on this block"):
        harvest(tmp_path, "die", "spacy:trap")


def test_a_pipeline_without_a_parser_gives_no_trees(tmp_path):
    import spacy

    spacy.blank("xx").to_disk(tmp_path / "blank")
    with pytest.raises(InputError, match=r"corpus:1: spacy:.*blank: gives no trees"):
        harvest(tmp_path, "Cats purr.", f"spacy:{tmp_path / 'blank'}")


def test_a_missing_library_names_its_extra(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "ufal.udpipe", None)
    with pytest.raises(InputError, match=r'pip install "\.\[udpipe\]"'):
        harvest(tmp_path, "Cats purr.", f"udpipe:{write(tmp_path / 'x.udpipe', '')}")


def test_make_is_told_the_extra_of_a_corpus(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    entries = {"a": "parser = 'udpipe:x'", "b": "parser = [['x'], ['y']]", "c": "", "d": "include = 'a'"}
    write(tmp_path / "data/corpora.toml", "".join(f"[{n}]\npaths = '.'\n{e}\n" for n, e in entries.items()))
    for name in entries:
        print_extra(name)
    assert capsys.readouterr().out == "udpipe\nudpipe\n"


def train_udpipe(path, treebank):
    from ufal import udpipe

    reader, sentences = udpipe.InputFormat.newConlluInputFormat(), udpipe.Sentences()
    reader.setText(treebank)
    while reader.nextSentence(sentence := udpipe.Sentence()):
        sentences.append(sentence)
    options = (
        "epochs=1;dimension=16;batch_size=5;segment_size=20",
        "iterations=3;models=1",
        "iterations=5;hidden_layer=20",
    )
    return write(path, udpipe.Trainer.train("morphodita_parsito", sentences, udpipe.Sentences(), *options))


def test_udpipe_parses_text_and_a_tagged_corpus(tmp_path):
    nouns = ("cat", "rat", "dog", "owl")
    pattern = "{0}s {0} NOUN nsubj 2, chase chase VERB root 0, {1}s {1} NOUN obj 2, . . PUNCT punct 2"
    treebank = conllu(*(pattern.format(a, b) for a in nouns for b in nouns)) * 2
    parser = f"udpipe:{train_udpipe(tmp_path / 'toy.udpipe', treebank)}"
    expected = {("cat", "SUBJ", "chase"), ("rat", "ACC", "chase")}
    assert depgrams(harvest(tmp_path, "cats chase rats .\n", parser)) == expected
    tagged = bnc("cats_cat_NN2 chase_chase_VVB rats_rat_NN2 ._._PUN")
    assert depgrams(harvest(tmp_path, tagged, parser)) == expected
    cgharvest.harvest(tmp_path / "corpus", tmp_path / "plain")
    assert contents(tmp_path / "model")["forms"] == contents(tmp_path / "plain")["forms"]
