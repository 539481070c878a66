"""Whole chains on real data: harvest, filter, Debian's grammars and translator, and our rules."""

import re

import pytest

from benchmarks.tagging.table import evaluations
from cgeval.gold import accuracy
from cgeval.levels import Level
from cgstream.formats.notation import numeric_tag
from cgstream.reading import parse_document
from tests.support import APERTIUM, ENGLISH_GRAMMAR, SCRIPTS, SHARED, WORDNET, run, write

pytestmark = pytest.mark.needs("shared", "vislcg3", "apertium-eng-cat")

ENGLISH = SHARED / "gold/english"


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    path = tmp_path_factory.mktemp("english") / "model"
    run("cgharvest", "harvest", ENGLISH / "train.gold.cg", "--out", path)
    return path


def enriched(model, name):
    return run("enrich-cohorts", model, stdin=(ENGLISH / name).read_text("utf-8")).stdout


def vislcg3(folder, grammar, text):
    return run("vislcg3", "-g", write(folder / "stage.cg3", grammar), stdin=text).stdout


def score(text):
    return accuracy(text, gold=ENGLISH / "test.gold.cg", offered=ENGLISH / "test.ambiguous.cg")


def test_the_likeliest_reading_lifts_the_english_grammar_from_88_7_to_92_3(model, tmp_path):
    before = run("vislcg3", "-g", ENGLISH_GRAMMAR, stdin=enriched(model, "test.ambiguous.cg")).stdout
    after = vislcg3(tmp_path, 'DELIMITERS = "<.>" ;\nSELECT (<fr=MAX>) ;', before)
    assert (score(before), score(after)) == pytest.approx((88.7, 92.3), abs=0.1)


def test_cohorts_and_the_apertium_stream_get_the_same_numbers(model):
    def numbers(name):
        tokens = parse_document(enriched(model, name)).tokens
        return [[list(filter(numeric_tag, reading.tags)) for reading in token.readings] for token in tokens]

    in_cohorts = numbers("test.ambiguous.cg")
    assert sum(map(any, in_cohorts)) > 5000
    assert numbers("test.ambiguous.apertium") == in_cohorts


@pytest.mark.needs("apertium-spa-cat")
@pytest.mark.parametrize("language", ["english", "spanish"])
def test_our_rules_cut_the_error_by_a_third(language, tmp_path):
    runs = [evaluation for _, evaluation in evaluations(language, tmp_path)]
    before, *_, after = (100 - evaluation.scores[Level.OFFERED].accuracy for evaluation in runs)
    assert after <= before * 2 / 3


@pytest.mark.needs("apertium", "cg-proc")
def test_a_translation_with_the_filter_and_the_rules_shows_no_tag(model, tmp_path):
    source = write(tmp_path / "rules.cg3", run("cgharvest", "rules", model, "--cg-proc").stdout)
    run("cg-comp", source, tmp_path / "rules.bin")
    mode = (APERTIUM / "modes/eng-cat.mode").read_text()
    ours = '| "$3" "$4" | tee tagged | cg-proc rules.bin | tee chosen | apertium-tagger'
    pipe = ["-c", mode.replace("| apertium-tagger", ours), "sh", "-g", "", SCRIPTS / "enrich-cohorts", model]
    text = "The first flights took place in the north. She can't work on the costs of the new plant.\n"
    translation = run("sh", *pipe, stdin=text, cwd=tmp_path).stdout

    tagged, chosen = ((tmp_path / name).read_text("utf-8") for name in ("tagged", "chosen"))
    assert "<fr:" in tagged
    assert chosen.count("/") < tagged.count("/")
    assert ":" not in chosen
    assert "primers vols" in translation
    assert not re.search(r"[<>:#@*\d]", translation)


PAPER_RULES = """DELIMITERS = "<.>" ;
SUBSTITUTE (VERB) (<vH> VERB) TARGET (VERB)
    ((0 (<fSUBJ/H>70>)) OR (0 (<fSUBJ/H>30>) LINK 0 (<fSUBJ/org>20>))) ;
SUBSTITUTE (VERB) (<vN> VERB) TARGET (VERB) (0 (<fSUBJ/H<20>)) ;
SUBSTITUTE (VERB) (<+ACC-hum> VERB) TARGET (VERB)
    ((0 (<fACC/H>70>)) OR (0 (<fACC/H>30>) LINK 0 (<fACC/org>20>))) ;
SUBSTITUTE (VERB) (<+ACC-non-hum> VERB) TARGET (VERB) (0 (<fACC/H<20>)) ;
SUBSTITUTE (ADJ) (<jh> ADJ) TARGET (ADJ) (0 (@>N)) (0 (<fpre/H>70>)) ;
SUBSTITUTE (ADJ) (<jh> ADJ) TARGET (ADJ) (0 (@N<)) (0 (<fpost/H>70>)) ;
"""


@pytest.mark.needs("wordnet-base")
def test_the_papers_rules_15_to_17_and_ours_mark_words_from_a_treebank_and_wordnet(tmp_path):
    model, corpus = tmp_path / "model", SHARED / "corpora/english-ewt/train.conllu.gz"
    run("cgharvest", "harvest", corpus, "--out", model, "--classes", WORDNET)
    expected = {
        '"think" VERB': "<vH>",
        '"occur" VERB': "<vN>",
        '"thank" VERB': "<+ACC-hum>",
        '"buy" VERB': "<+ACC-non-hum>",
        '"skilled" ADJ @>N': "<jh>",
    }
    text = run("enrich-cohorts", model, stdin="".join(f'"<w>"\n\t{line}\n' for line in expected)).stdout
    papers = vislcg3(tmp_path, PAPER_RULES, text)
    for token, mark in zip(parse_document(papers).tokens, expected.values(), strict=True):
        assert mark in token.readings[0].tags
    assert vislcg3(tmp_path, run("cgharvest", "rules", model, "human").stdout, text) == papers
