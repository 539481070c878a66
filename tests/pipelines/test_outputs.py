"""No command destroys what it reads."""

import re
import shutil
import subprocess
import zipfile
from pathlib import Path
from typing import get_type_hints

import pytest
from typer.main import get_command
from typer.testing import CliRunner

import cgharvest
from cgstream.errors import InputError
from pipelines.cli import app
from tests.pipelines.transfer.samples import ENGLISH, TREEBANK
from tests.support import ROOT, SCRIPTS, write

COMMANDS = get_command(app).commands
FUNCTIONS = {command.callback.__name__: command.callback for command in app.registered_commands}


def hint_of(command, parameter):
    return get_type_hints(FUNCTIONS[command], include_extras=True)[parameter.name]


def is_path(command, parameter):
    return "Path" in str(hint_of(command, parameter)) or "tagset" in parameter.name


def is_output(command, parameter):
    """By its declaration, or by its words, so that a flag that forgets to declare itself fails here."""
    note = hint_of(command, parameter).__metadata__[0]
    return note.writable or parameter.name == "out" or re.match("Write|Keep|Where to", note.help or "")


PATHS = {name: [p for p in command.params if is_path(name, p)] for name, command in COMMANDS.items()}
PAIRS = [
    pytest.param(name, output, source, id=f"{name}-{output.name}-{source.name}")
    for name, parameters in PATHS.items()
    for output in parameters
    for source in parameters
    if is_output(name, output) and not is_output(name, source)
]


def snapshot(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


def check_refused(folder, arguments):
    before = snapshot(folder)
    error = CliRunner().invoke(app, list(map(str, arguments))).exception
    assert isinstance(error, InputError)
    assert re.match("is an input|holds the input", error.cause)
    assert snapshot(folder) == before


def test_the_walk_finds_the_output_flags():
    found = {(name, output.name) for (name, output, _), *_ in PAIRS}
    assert found >= {("harvest", "annotated"), *((name, "out") for name in ("tune", "export", "bootstrap"))}


@pytest.mark.parametrize(("name", "output", "source"), PAIRS)
def test_every_output_flag_refuses_every_input(tmp_path, monkeypatch, name, output, source):
    monkeypatch.chdir(tmp_path)
    Path("link").symlink_to(write(tmp_path / "mine", "extends = 'ud'\n"))
    values = {p: p.name for p in COMMANDS[name].params if p.required} | {source: "mine", output: "link"}
    arguments = [name]
    for parameter in filter(values.__contains__, COMMANDS[name].params):
        arguments += [*parameter.opts[: parameter.param_type_name == "option"], values[parameter]]
    check_refused(tmp_path, arguments)


@pytest.fixture
def project(tmp_path, monkeypatch):
    """Inputs that are named only through others."""
    monkeypatch.chdir(tmp_path)
    with zipfile.ZipFile("c.zip", "w") as archive:
        archive.writestr("a.conllu", TREEBANK)
    write(tmp_path / "corpus/b.conllu", TREEBANK)
    write(tmp_path / "wordnet/data.noun", "")
    write(tmp_path / "eng.bin", "")
    write(tmp_path / "g.cg3", "INCLUDE r/round-1/sets.cg3 ;")
    write(tmp_path / "r/round-1/sets.cg3", "LIST N = n ;")
    write(tmp_path / "mine.toml", "extends = 'r/round-1/base.toml'")
    write(tmp_path / "r/round-1/base.toml", "extends = 'apertium'")
    write(tmp_path / "data/corpora.toml", "[c]\npaths = '../corpus'")
    shutil.copytree(ROOT / "tests/released/format-1", "m")
    return tmp_path


@pytest.mark.parametrize(
    "target",
    [
        *(
            "c.zip",
            "corpus/b.conllu",
            "wordnet/data.noun",
            "eng.bin",
            "r/round-1/sets.cg3",
            "data/corpora.toml",
        ),
        *("r/round-1/base.toml", "m/forms.parquet", "m/weights.parquet", "m.correspondence.tsv"),
    ],
)
def test_annotated_refuses_what_is_read_through_another_name(project, target):
    flags = "--corpus c --classes wordnet --grammar g.cg3 --tagset mine.toml --out m --annotated"
    check_refused(project, ["harvest", "c.zip/*", "--analyser", "lt-proc eng.bin", *flags.split(), target])


@pytest.mark.parametrize(
    "flags",
    [
        ["--grammar", "g.cg3"],
        ["--grammar", "eng.bin", "--tagset", "mine.toml"],
        ["--grammar", "eng.bin", "--analyser", "vislcg3 -g g.cg3"],
    ],
)
def test_a_bootstrap_refuses_a_folder_that_holds_an_input(project, flags):
    check_refused(project, ["bootstrap", "corpus", "--out", "r", *flags])


def test_the_file_behind_stdin_is_an_input(project):
    command = [SCRIPTS / "cgharvest", "harvest", "-", "--analyser", "cat", "--out", "m", "--annotated"]
    with (project / "corpus/b.conllu").open() as corpus:
        done = subprocess.run([*command, corpus.name], stdin=corpus, capture_output=True, text=True)
    assert "is an input" in done.stderr
    assert Path(corpus.name).read_text() == TREEBANK


def test_an_archive_that_holds_the_tagset_is_an_input(project):
    with zipfile.ZipFile("kit.zip", "w") as archive:
        archive.writestr("mine.toml", "extends = 'apertium'")
    flags = "--analyser cat --tagset kit.zip/mine.toml --out m --annotated kit.zip"
    check_refused(project, ["harvest", "corpus", *flags.split()])


def test_the_library_refuses_too(project):
    with pytest.raises(InputError, match="is an input"):
        cgharvest.harvest("corpus", "m", analyser=[ENGLISH], dictionaries="eng.bin", annotated="eng.bin")


@pytest.mark.parametrize("answers", ["", "# a remark\n", "saw\tskip\t\t\n"])
def test_answers_that_teach_nothing_leave_the_model_as_it_is(tmp_path, answers):
    cohorts = write(tmp_path / "text.cg", '"<saw>"\n\t"saw" N S NOM\n\t"see" V IMPF\n')
    cgharvest.harvest(ROOT / "data/corpora/sample/sample.visl", model := tmp_path / "m")
    write(tmp_path / "answers.tsv", answers)
    before = snapshot(tmp_path)
    with pytest.raises(InputError, match=r"answers\.tsv: has no answer that names a reading"):
        cgharvest.train_on_answers(cohorts, tmp_path / "answers.tsv", model, model=model)
    assert snapshot(tmp_path) == before
