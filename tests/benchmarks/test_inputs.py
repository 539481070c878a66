"""The benchmarks measure real work only if their inputs say what the corpus says."""

import pytest

from benchmarks.inputs import grow, read_sentences
from benchmarks.writers import WRITERS
from cgharvest import Corpus, Model, harvest
from cgstream.formats.registry import sniff
from cgstream.reading import parse_document
from tests.support import ROOT, run, write

SAMPLE = ROOT / "data/corpora/sample/sample.visl"


def text_of(source, tokens, format_name):
    return "".join(grow(read_sentences(Corpus([source])), tokens, format_name))


@pytest.mark.parametrize("format_name", WRITERS)
def test_each_format_has_the_same_words_and_trees(format_name):
    text = text_of(SAMPLE, 500, format_name)
    ours, visl = parse_document(text), parse_document(text_of(SAMPLE, 500, "visl"))
    assert (sniff(text), ours.problems) == (format_name, [])
    assert 500 <= len(ours.tokens) < 530
    assert [t.form.lstrip("$") for t in ours.tokens] == [t.form.lstrip("$") for t in visl.tokens]
    if format_name != "bnc":  # which has no trees
        assert [(t.id, t.head) for t in ours.tokens] == [(t.id, t.head) for t in visl.tokens]


@pytest.mark.parametrize("format_name", ["cohorts", "apertium"])
def test_readings_sub_readings_and_braces_survive(tmp_path, format_name):
    corpus = write(tmp_path / "corpus", r"^al/a<pr>+el<det>/al<n>$ ^\{0\}/\{0\}<sym>$ ^Zu/*Zu$")
    grown, source = parse_document(text_of(corpus, 1, format_name)), parse_document(corpus.read_text())
    assert [token[:2] for token in grown.tokens] == [token[:2] for token in source.tokens]


def test_the_vocabulary_keeps_growing_and_a_lemma_follows_its_form(tmp_path):
    corpus = write(tmp_path / "corpus", "the [the] ART\nhorses [horse] N P\n")
    few, many = (
        {(t.form, t.readings[0].lemma) for t in parse_document(text_of(corpus, tokens, "visl")).tokens}
        for tokens in (500, 5000)
    )
    assert len(many) > 2 * len(few)
    assert all(form.replace("horses", "horse", 1) == lemma for form, lemma in many)
    assert [form for form, _ in many if form.startswith("the")] == ["the"]


@pytest.mark.needs("awk")
def test_the_awk_baseline_counts_what_a_harvest_does(tmp_path):
    sentence = "<s>\nCats [cat] <A> N P @SUBJ> #1->2\nsee [see] V PR #2->0\n{} [cat] N P @<ACC #3->2\n</s>\n"
    corpus = write(tmp_path / "corpus", sentence.format("cats") * 2 + sentence.format("kats"))
    harvest(corpus, tmp_path / "model")
    model = Model(tmp_path / "model")
    assert [model.tokens, *(model.manifest.rows[table] for table in ("forms", "lemmas", "depgrams"))] == [
        9,
        3,
        2,
        2,
    ]
    assert (
        run("awk", "-f", ROOT / "benchmarks/speed/baseline.awk", corpus).stdout
        == "9 tokens, 3 forms, 2 lemmas, 2 pairs\n"
    )


def test_a_sentence_with_an_empty_wordform_is_left_out(tmp_path):
    corpus = write(tmp_path / "corpus", '"<>"\n\t"" sent\n\n"<a>"\n\t"a" det\n')
    assert text_of(corpus, 9, "apertium") == "^a/a<det>$ \n" * 9
