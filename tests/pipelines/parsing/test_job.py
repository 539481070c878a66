"""`harvest --parser` with commands: an analyser, then vislcg3 with a grammar that sets parents."""

import io
import shlex
import subprocess
import sys
import zipfile
from pathlib import Path

import psutil
import pytest
from typer.testing import CliRunner

import cgharvest
from cgstream.decoding import read_text
from cgstream.errors import InputError
from pipelines.cli import app
from pipelines.parsing.cutting import BLOCK_SIZES, TextFindings, cut_blocks
from pipelines.parsing.inputs import FileKind, InputFile
from tests.models import conllu, contents, depgrams, forms
from tests.pipelines.parsing.samples import GRAMMAR, PARSER, TAGGER, bnc, install_parser
from tests.support import wait_until, write

pytestmark = pytest.mark.needs("vislcg3")

CATS = {("cat", "SUBJ", "chase"), ("rat", "ACC", "chase")}
FLAGS = [word for step in PARSER for word in ("--parser", shlex.join(step))]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    install_parser(tmp_path)
    return tmp_path


def harvest(paths, out="model", **options):
    summary = cgharvest.harvest(paths, out, **{"parser": PARSER, "jobs": 1} | options)
    return summary, cgharvest.Model(out)


def test_the_command_says_what_it_found_and_the_parses_are_a_corpus(folder):
    write(folder / "in/a.txt", "Cats chase rats.\n" + "hum " * 2000)
    write(folder / "in/picture.png", b"\x89PNG" + bytes(range(32)) * 9)
    write(folder / "in/page.html", "<!DOCTYPE html><p>Owls eat bugs.")
    with zipfile.ZipFile("in/more.zip", "w") as archive:
        archive.writestr("b.txt", "Dogs eat bones.\n")
    said = CliRunner().invoke(app, ["harvest", "in", "--out", "model", "--jobs", "1", *FLAGS]).stderr
    for line in (
        "2 files with a paragraph a line",
        "1 sentence, parsed in pieces: in/a.txt:2",
        "skipped: in/page.html, in/picture.png",
        "kept in model.parses",
    ):
        assert line in said
    model = cgharvest.Model("model")
    assert CATS | {("bone", "ACC", "eat")} <= depgrams(model)
    assert (forms(model)["hum", "N P NOM"], model.manifest.counting.examples) == (2000, 50)
    cgharvest.harvest("model.parses", "again", examples=50)
    assert contents("again") == contents("model")


def test_only_a_change_of_text_or_of_parser_parses_again(folder):
    def parsed(paths, **options):
        write(folder / "log", "")
        summary, model = harvest(paths, **options)
        assert summary.parsing.reused_blocks == ((folder / "log").read_text() == "")
        return (folder / "log").read_text().split(), model

    write(folder / "a.txt", "Cats chase rats.\n")
    write(folder / "b.txt", "Dogs eat bones.\n")
    assert parsed(["a.txt", "b.txt"])[0] == ["Cats", "chase", "rats.", "Dogs", "eat", "bones."]
    (folder / "b.txt").rename("moved.txt")
    log, model = parsed(["a.txt", "moved.txt"], out="other", parses="model.parses", min_count=1, memory="1G")
    assert (log, depgrams(model) > CATS) == ([], True)
    assert "# source = moved.txt\n" in read_text(folder / "model.parses/000001.cohorts.gz")
    log, model = parsed("a.txt")
    assert (log, depgrams(model)) == (["Cats", "chase", "rats."], CATS)
    assert parsed(["a.txt", "moved.txt"])[0] == []
    write(folder / "rules.cg3", GRAMMAR + "# an included file has changed\n")
    assert parsed("a.txt")[0]


def test_a_file_that_is_added_moves_few_cuts(folder, monkeypatch):
    def blocks(numbers):
        files = [InputFile(folder / str(n), str(n), cgharvest.Corpus([]), FileKind.PLAIN) for n in numbers]
        return {tuple(block.parts) for block in cut_blocks(files, TextFindings())}

    monkeypatch.setitem(BLOCK_SIZES, FileKind.PLAIN, 200)
    for number in range(200):
        write(folder / str(number), f"This is file {number}.\n" * (50 if number % 40 == 39 else 1))
    before, after = blocks(range(1, 200)), blocks(range(200))
    assert len(after - before) <= 2 < len(before) / 10
    assert not [block for block in after if len(block) > 1 and any(int(p.source) % 40 == 39 for p in block)]


def test_a_tagged_corpus_keeps_its_own_words_and_takes_only_the_trees(folder):
    sentences = [
        "Cats_cat_NN2 chase_chase_VVB rats_rat_NN2 ._._PUN",
        "Kids_child_NN2 eat_eat_VVB ice_ice_NN1 cream_cream_NN1 ._._PUN",
        "Dogs_dog_NN2 eat_eat_VVB T-bones_t-bone_NN2 ._._PUN",
    ]
    write(folder / "bnc/A/A00.xml", bnc(*sentences[:2]))
    write(folder / "bnc/A/A01.xml", bnc(sentences[2]))
    write(folder / "bnc/notes.txt", "Owls eat notes.")
    summary, model = harvest("bnc")
    cgharvest.harvest("bnc", "plain")
    assert contents("model")["forms"] == contents("plain")["forms"]
    assert summary.skipped_files == ["bnc/notes.txt"]
    eaten = {("child", "SUBJ"), ("cream", "ACC"), ("dog", "SUBJ"), ("t-bone", "ACC")}
    assert depgrams(model) == CATS | {(*pair, "eat") for pair in eaten}


def test_vertical_text_a_malformed_line_stdin_and_a_treebank_go_together(folder, monkeypatch):
    write(folder / "a.vrt", "Cats\tNOUN\tcat\nchase\tVERB\tchase\nrats\tNOUN\trat\n.\tPUNCT\t.\n" * 2)
    write(folder / "trees.conllu", conllu("Owls owl NOUN nsubj 2, hoot hoot VERB root 0"))
    piped = conllu("Dogs dog NOUN _ _, eat eat VERB _ _, bones bone NOUN _ _") + "broken\n"
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(piped.encode())))
    vertical = cgharvest.Corpus(["a.vrt"], columns=["word", "pos", "lemma"])
    summary, model = harvest([vertical, "-", "trees.conllu"])
    assert CATS | {("owl", "SUBJ", "hoot"), ("bone", "ACC", "eat")} <= depgrams(model)
    assert summary.parsing.files_with_trees == ["trees.conllu"]
    assert [problem.line for problem in summary.parsing.problems["stdin"]] == [5]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"parser": "no-such-parser"}, "no-such-parser: not found"),
        ({"parser": "false"}, r"a\.txt:1: false: failed with exit status 1"),
        ({"parser": "sleep 100", "timeout": 0.2}, r"a\.txt:1: sleep: stopped after 0\.2 s"),
        ({"parser": [*PARSER, "head -n 8"]}, r"a\.txt:1: .*head: stopped early, in the line 'Dogs eat"),
        ({"parser": [TAGGER]}, r"a\.txt:1: .*gives no trees.*SETPARENT"),
        ({"parser": "cat"}, r"a\.txt:1: cat: wrote none of the formats"),
        ({"parser": "spacy"}, "names no model"),
        ({"parser": ["spacy:x", "cat"]}, "cannot be a step of a pipe"),
        ({"parser": "spacy:no_such_model"}, "is not installed.*spacy download no_such_model"),
        ({"parser": "udpipe:no.udpipe"}, "there is no file"),
        ({"parser": "udpipe:a.txt"}, "is not a model of UDPipe 1"),
        ({"parser": None, "parses": "kept"}, "Name one with --parser"),
        ({"parses": "notes"}, "is not a folder of parses"),
        ({"parses": "model/parses"}, "lies in the model"),
    ],
    ids=range(14),
)
def test_a_parser_that_cannot_work_gets_an_error_and_no_model(folder, options, message):
    write(folder / "a.txt", "Cats chase rats.\nDogs eat bones.\n")
    write(folder / "notes/mine.txt", "")
    with pytest.raises(InputError, match=message):
        harvest("a.txt", **options)
    assert not Path("model").exists()


@pytest.mark.parametrize(
    ("last", "options", "message"),
    [
        (b"Fine.\n" * 99_000 + b"caf\xe9", {}, r"b\.txt:99001: not valid UTF-8"),
        (b"Fine.", {"classes": "missing.tsv"}, "missing.tsv: no such file"),
        (b"Fine.", {"analyser": "no-such-analyser"}, "no-such-analyser: not found"),
        (b'"<a>"\n\t"a" N\n', {}, "into which --parser cannot put trees"),
    ],
    ids=range(4),
)
def test_what_would_fail_later_is_refused_before_anything_is_parsed(folder, last, options, message):
    with pytest.raises(InputError, match=message):
        harvest([write(folder / "a.txt", "Cats chase rats."), write(folder / "b.txt", last)], **options)
    assert ((folder / "log").read_text(), Path("model.parses").exists()) == ("", False)


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_a_killed_run_parses_only_what_is_missing_and_a_cluster_gives_the_same(folder, monkeypatch, cluster):
    write(folder / "a.txt", "".join(f"Cats chase rats{number}.\n" for number in range(8)))
    # The third block waits for ever, until the file `go` is there.
    # A command that named that file would change with it.
    gate = 'text=$(cat); case $text in *rats4*) until [ -e g? ]; do sleep 0.05; done;; esac; echo "$text"'
    parser = [["sh", "-c", gate], *PARSER]
    script = f"""import cgharvest
from pipelines.parsing.cutting import BLOCK_SIZES, FileKind
BLOCK_SIZES[FileKind.PLAIN] = 30
cgharvest.harvest("a.txt", "model", parser={parser!r}, jobs=1)"""
    with subprocess.Popen([sys.executable, "-c", script]) as process:
        wait_until(lambda: len(list(folder.glob("model.parses/.kept/*.json"))) == 2)
        workers = psutil.Process(process.pid).children()
        process.kill()
    wait_until(lambda: all(map(has_ended, workers)))
    write(folder / "log", "")
    write(folder / "go", "")
    monkeypatch.setitem(BLOCK_SIZES, FileKind.PLAIN, 30)
    summary, _ = harvest("a.txt", parser=parser)
    assert (summary.parsing.reused_blocks, (folder / "log").read_text().count("Cats")) == (2, 4)
    harvest("a.txt", "remote", parser=parser, cluster=cluster[0])
    assert contents("model") == contents("remote")


def test_a_second_run_in_the_corpus_folder_takes_no_output_for_input(folder, monkeypatch):
    monkeypatch.chdir(write(folder / "in/a.txt", "Cats chase rats.\n").parent)
    options = {"parser_folder": folder, "analyser": [TAGGER], "analyser_folder": folder}
    assert [harvest(".", **options)[1].tokens for _ in range(2)] == [4, 4]
