"""From raw text to a translation: bootstrap, review and mode, with the real programs."""

import json
import shutil
import signal
from urllib.request import Request, urlopen

import pytest
from typer.testing import CliRunner

import cgharvest
from benchmarks.outside import LARGE
from benchmarks.tagging.modes import compare, with_awkward_words
from cgstream.errors import InputError
from cgstream.programs.modes import read_mode
from harvest.model.index import Index
from harvest.model.queries import Model
from pipelines.cli import app
from pipelines.translations import split_sentences
from tests.browser import serving
from tests.models import contents, forms
from tests.support import ROOT, run, write

pytestmark = pytest.mark.needs("apertium", "cg-proc", "hfst-proc")

ENGLISH = split_sentences((ROOT / "data/tutorial/test.txt").read_text("utf-8"))
NORWEGIAN = [
    "Vi så en stor båt i havna i går.",
    "Hun leser avisen hver morgen.",
    "Barna til Kari leker ikke ute når det regner.",
    "Jeg har kjøpt tre bøker om språk.",
    "Regjeringen vil bygge flere veier.",
    "Det er kaldt om vinteren.",
]
LEXICON = [
    "we:we<prn>",
    "the:the<det>",
    "saw:saw<n>",
    "saw:see<vblex>",
    "plan:plan<n>",
    "plan:plan<vblex>",
    ".:.<sent>",
]
TEXT = "".join(f"the saw. we saw the plan. we plan {'a' * size}.\n" for size in range(1, 21))


def command(*arguments):
    """Run `cgharvest` in this process, and return its stdout and stderr."""
    done = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
    assert done.exit_code == 0, done.output
    return done.stdout, done.stderr


def install(mode, model, folder):
    """Rewrite a mode so that `apertium -d folder new` runs it."""
    return read_mode(write(folder / "modes/new.mode", command("mode", mode, model)[0]))


@pytest.mark.parametrize(
    ("name", "sentences"),
    [
        pytest.param("eng-spa", ENGLISH, marks=pytest.mark.needs("apertium-eng-spa"), id="no grammar"),
        pytest.param("nob-nno", NORWEGIAN, marks=pytest.mark.needs("apertium-nno-nob"), id="four grammars"),
    ],
)
def test_where_both_taggers_choose_alike_a_debian_pair_translates_alike(tmp_path, name, sentences):
    sentences = with_awkward_words(sentences)
    text = write(tmp_path / "text.txt", "\n".join(sentences * 8))
    command("bootstrap", text, "--mode", name, "--out", tmp_path / "run", "--jobs", 1)
    same, different = compare(read_mode(name), install(name, tmp_path / "run/model", tmp_path), sentences)
    assert different == []
    assert same > len(sentences) / 2


@pytest.fixture(scope="module")
def pair(tmp_path_factory):
    """A mode on hfst-proc with no tagger, whose grammar takes each `plan` for a noun; and its folder."""
    folder = tmp_path_factory.mktemp("it's a | pair")
    symbols = write(folder / "symbols", "<prn>\n<det>\n<n>\n<vblex>\n<sent>\n")
    lexicon = run("hfst-strings2fst", "-j", "-m", symbols, stdin="\n".join(LEXICON).encode()).stdout
    files = tmp_path_factory.mktemp("data")
    run("hfst-fst2fst", "-w", "-o", files / "x.automorf.hfst", stdin=lexicon)
    rules = 'DELIMITERS = "<.>" ;\nSELECT (n) IF (-1 (det)) ;\nSELECT ("plan" n) ;\nSELECT ("see") ;\n'
    run("cg-comp", write(files / "x.rlx", rules), files / "x.rlx.bin")
    mode = write(
        folder / "x.mode", f"hfst-proc -w '{files}/x.automorf.hfst' | cg-proc -w -1 '{files}/x.rlx.bin'"
    )
    command("bootstrap", write(folder / "text", TEXT), "--mode", mode, "--out", folder / "run", "--jobs", 1)
    return folder


@pytest.fixture
def folder(pair, tmp_path):
    return shutil.copytree(pair / "run", tmp_path / "it's a | run")


def test_the_answers_of_a_review_reach_the_translation(pair, folder, tmp_path, monkeypatch):
    def tag(*flags):
        install(pair / "x.mode", folder / "model", tmp_path)
        return run("apertium", "-d", tmp_path, *flags, "new", stdin="<p>we <b>plan</b>.</p>").stdout

    assert "plan/plan<n>" in tag("-f", "html")
    analysed = (folder / "analysed").read_text()
    gold = analysed.replace("we<prn>$ ^plan/plan<n>/", "we<prn>$ ^plan/").replace("<n>/plan<vblex>", "<n>")
    gold = gold.replace("<prn>$ ^saw/saw<n>/", "<prn>$ ^saw/").replace("<n>/see<vblex>", "<n>")
    with monkeypatch.context() as patch:
        patch.setenv("PATH", "")  # so that no outside program can run
        said = command("review", folder, "--answer-from", write(tmp_path / "gold", gold), "--limit", 20)[1]
    assert "has learnt from the 20 of them" in said
    assert "plan/plan<vblex>" in tag("-f", "html", "-u", "-z")  # against the grammar

    trained = contents(folder / "model")
    said = command("bootstrap", pair / "text", "--mode", pair / "x.mode", "--out", folder, "--jobs", 1)[1]
    assert "also learnt from 20 of the answers" in said
    assert contents(folder / "model") == trained


def test_the_model_is_trained_when_the_page_is_stopped(folder):
    with serving("review", folder) as (server, address):
        with urlopen(f"{address}state") as response:
            question = json.load(response)["question"]
        answer = json.dumps({"place": question["place"], "choice": question["options"][0]["choice"]})
        urlopen(Request(f"{address}answer", answer.encode(), {"Content-Type": "application/json"})).close()
        assert not Index(folder / "model").has_weights
        server.send_signal(signal.SIGINT)
        assert server.wait() == 0
    assert Index(folder / "model").has_weights


def mode_with_tagger(pair, folder, script):
    """The pair's mode, with a shell script as its apertium-tagger."""
    tagger = write(folder / "bin/apertium-tagger", f"#!/bin/sh\n{script}\n")
    tagger.chmod(0o755)
    return write(folder / "y.mode", f"{(pair / 'x.mode').read_text().replace(' -1', '')} | {tagger} -g")


@pytest.mark.parametrize("script", ["kill -SEGV $$", "head -c 20"])
def test_the_grammar_teaches_if_the_tagger_fails(pair, folder, tmp_path, script):
    mode = mode_with_tagger(pair, tmp_path, script)
    with pytest.warns(match="the grammar alone teaches"):
        command("bootstrap", pair / "text", "--mode", mode, "--out", folder, "--jobs", 1)
    assert contents(folder / "model") == contents(pair / "run/model")


@pytest.mark.needs("apertium-eng-cat")
def test_a_perceptron_teaches_the_readings_that_the_grammar_wrongly_removes(tmp_path):
    mode = read_mode("eng-cat")
    text = "His genius was in designing the house.\n" * 50
    analysed = run(*mode.analyser[0], stdin=text).stdout
    trace = run(*mode.grammar_command(trace=True), stdin=analysed).stdout
    inputs = write(tmp_path / "raw", text), write(tmp_path / "analysed", analysed)
    with pytest.warns(match="--rounds is not used"):
        said = command("bootstrap", *inputs, "--mode", "eng-cat", "--out", tmp_path / "run", "--rounds", 2)[1]
    assert "what the tagger chose for 800 tokens" in said
    assert "¬in<pr>" in trace
    assert "^in/in<pr>" in cgharvest.select(trace, tmp_path / "run/model")


@pytest.mark.needs("apertium-eng-spa", "spacy-models")
def test_a_parser_teaches_in_the_place_of_the_tagger(tmp_path):
    text = write(tmp_path / "text", "The dog sleeps.\n" * 5 + "\n".join(ENGLISH))
    parser = f"spacy:{LARGE / 'en_core_web_sm'}"
    flags = ("--mode", "eng-spa", "--parser", parser, "--out", tmp_path / "run", "--jobs", 1)
    assert "what the parser chose" in command("bootstrap", text, *flags)[1]
    assert forms(Model(tmp_path / "run/model"))["sleeps", "vblex pri p3 sg"] == 5  # the tagger has a noun
    assert "^sleeps/" in (tmp_path / "run/trace").read_text()


@pytest.mark.needs("apertium-eng-spa")
def test_compare_shows_only_the_sentences_that_are_translated_otherwise(tmp_path):
    cgharvest.harvest(write(tmp_path / "corpus", "^saw/saw<n><sg>$ " * 9), tmp_path / "model")
    text = write(tmp_path / "text", "The dog is big. They saw\nthe dog.\n")
    shown, said = command("mode", "eng-spa", tmp_path / "model", "--compare", text)
    assert shown.startswith("text  They saw the dog.\nold   Vieron")
    assert "sierra" in shown
    assert "1 of 2 sentences" in said


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("review {run} --grammar g", "--grammar is for a text"),
        ("review {run}/model --answer-from g", "is not a bootstrap's folder"),
        ("review {run}/trace --answer-from g", "give an analysed text with --model and --answers"),
        ("bootstrap x --mode m --grammar g --out o", "Leave out --analyser and --grammar"),
        ("bootstrap x --parser p --out o", "Name one with --mode or --analyser"),
        ("bootstrap x --grammar g --parses p --out o", "Name one with --parser"),
    ],
)
def test_flags_that_do_not_go_together_are_refused(pair, arguments, message):
    with pytest.raises(InputError, match=message):
        command(*(word.format(run=pair / "run") for word in arguments.split()))


def test_a_folder_of_an_earlier_release_says_how_to_get_its_trace(folder):
    (folder / "trace").unlink()
    with pytest.raises(InputError, match="Run its bootstrap command again"):
        command("review", folder, "--answer-from", "gold")
