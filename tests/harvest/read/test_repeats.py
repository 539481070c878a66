"""--dedupe, and the count of repeats without it."""

import gzip

import pytest

from cgstream.errors import InputError
from harvest.build import harvest
from harvest.model.queries import Model
from tests.models import cohort, contents, forms, model_of, visl
from tests.support import ROOT, write

SAMPLE = (ROOT / "data/corpora/sample/sample.visl").read_bytes()
FOX = "foxes fox N P @SUBJ> 2, run run V PR 0"


@pytest.fixture(scope="module")
def alone(tmp_path_factory):
    return contents(model_of(tmp_path_factory.mktemp("alone"), SAMPLE, dedupe=True, examples=3).path)


@pytest.mark.parametrize(("block_size", "pack"), [(None, bytes), (9_973, bytes), (20_011, gzip.compress)])
def test_a_corpus_and_its_copy_count_as_the_corpus_alone(tmp_path, alone, block_size, pack):
    model = model_of(tmp_path, pack(SAMPLE * 2), dedupe=True, examples=3, block_size=block_size, jobs=2)
    assert contents(model.path) == alone


def test_a_cluster_leaves_out_the_same_sentences(tmp_path, alone, cluster):
    model = model_of(tmp_path, SAMPLE * 2, dedupe=True, examples=3, block_size="20K", cluster=cluster[0])
    assert contents(model.path) == alone


@pytest.mark.parametrize("block_size", [17, 9999])
def test_only_the_first_of_the_sentences_with_the_same_wordforms_counts(tmp_path, block_size):
    text = visl(FOX, FOX.replace("V PR", "N S"), "foxes fox N P 0", FOX.replace("foxes", "Foxes"), FOX)
    model = model_of(tmp_path, text, dedupe=True, block_size=block_size)
    assert forms(model) == {("foxes", "N P"): 3, ("run", "V PR"): 2}
    assert (model.tokens, model.manifest.rules.dedupe) == (5, True)


@pytest.mark.parametrize(("dedupe", "tokens"), [(True, [2, 0]), (False, [2, 6])])
def test_the_summary_counts_the_repeats_either_way_and_a_file_may_have_nothing_else(tmp_path, dedupe, tokens):
    paths = [write(tmp_path / "a", visl(FOX)), write(tmp_path / "b", visl(FOX) * 3)]
    summary = harvest(paths, tmp_path / "model", dedupe=dedupe)
    assert summary.repeats == (3, 6, 0.75)
    assert [source.tokens for source in summary.manifest.sources] == tokens


def test_a_text_without_sentence_ends_repeats_nothing(tmp_path):
    text = cohort("stone", "stone N S " + "<x>" * 100) * 2000 + "</s>\n"
    harvest(write(tmp_path / "a", text * 2), tmp_path / "model", dedupe=True, block_size="400K")
    assert Model(tmp_path / "model").tokens == 4000


def test_a_fault_keeps_its_line(tmp_path):
    text = visl("a a N S 0").encode() * 50_000 + b"caf\xe9 [caf\xe9] N S\n"
    with pytest.raises(InputError, match=":100001: not valid UTF-8"):
        model_of(tmp_path, text, dedupe=True, block_size="400K")
