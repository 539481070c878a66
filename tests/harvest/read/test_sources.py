"""Corpus files as users have them."""

import bz2
import gzip
import lzma
import unicodedata

import pyarrow as pa
import pytest

from cgstream.errors import InputError
from harvest.build import harvest
from harvest.model.queries import Model
from harvest.read.sources import Corpus, find_sources
from tests.models import cohort, conllu, contents, forms, model_of, visl
from tests.support import run, write

CLEAN = {
    "visl": visl("Cães cão N P @SUBJ> 2, vão ir V PR 0"),
    "cohorts": cohort("Cães", "cão N P @SUBJ> #1->2") + cohort("vão", "ir V PR #2->0"),
    "conllu": conllu("Cães cão NOUN nsubj 2, vão ir VERB root 0"),
    "apertium": "^Cães/cão<n><pl>$ ^vão/ir<vblex><pri>$^./.<sent>$\n",
}
SAVED = {
    "BOM twice": lambda text: ("\ufeff" + text).encode() * 2,
    "CRLF": lambda text: text.replace("\n", "\r\n").encode() * 2,
    "CR": lambda text: text.replace("\n", "\r").encode() * 2,
    "blank lines, no last newline": lambda text: ("\n\n" + text + "\n\n" + text.rstrip()).encode(),
    "NFD": lambda text: unicodedata.normalize("NFD", text * 2).encode(),
    "UTF-16": lambda text: (text * 2).encode("utf-16"),
    "NUL": lambda text: (text + "\0" + text).encode(),
    "gzip": lambda text: gzip.compress(text.encode()) * 2,
    "bzip2": lambda text: bz2.compress(text.encode() * 2),
    "xz": lambda text: lzma.compress(text.encode() * 2),
    "zstd": lambda text: pa.compress(text.encode() * 2, "zstd", asbytes=True),
}


@pytest.mark.parametrize("text", CLEAN.values(), ids=CLEAN)
def test_files_give_the_same_counts_however_they_were_saved(tmp_path, text):
    for name, save in SAVED.items():
        write(tmp_path / "my corpus [é]" / name, save(text))
    summary = harvest(tmp_path / "my corpus [é]", tmp_path / "it's a=b [*]")
    assert (summary.skipped_files, summary.problems) == ([], {})
    assert contents(tmp_path / "it's a=b [*]") == contents(model_of(tmp_path, text * 2 * len(SAVED)))


def test_latin_1_needs_its_flag(tmp_path):
    data = CLEAN["visl"].encode("latin-1")
    with pytest.raises(InputError, match=r":1: not valid UTF-8 .* --encoding"):
        harvest(write(tmp_path / "folder/a.txt", data).parent, tmp_path / "model")
    assert ("cães", "N P") in forms(model_of(tmp_path, data, encoding="latin-1"))


def test_other_files_in_a_folder_are_skipped_and_named(tmp_path):
    others = {
        "README.md": CLEAN["visl"],
        ".hidden": CLEAN["visl"],
        "notes.txt": "Hello.\n",
        "scan.png": b"\x89PNG\xff\1\2\3\4^a/b<n>$",
    }
    for name, content in (others | {"deep/a.visl": CLEAN["visl"]}).items():
        write(tmp_path / "corpus" / name, content)
    summary = harvest(tmp_path / "corpus", tmp_path / "model")
    assert sorted(summary.skipped_files) == sorted(str(tmp_path / "corpus" / name) for name in others)
    assert summary.manifest.tokens == 2


def test_a_model_inside_the_corpus_folder_is_skipped(tmp_path):
    write(tmp_path / "a.visl", CLEAN["visl"])
    harvest(tmp_path, tmp_path / "model")
    assert harvest(tmp_path, tmp_path / "model").skipped_files == [str(tmp_path / "model")]


def test_a_glob_is_expanded_and_a_file_named_twice_counts_once(tmp_path):
    paths = [write(tmp_path / f"{name}.visl", CLEAN["visl"]) for name in "ab"]
    assert harvest([tmp_path / "*.visl", paths[0]], tmp_path / "model").manifest.tokens == 4


def test_stdin_may_be_compressed(tmp_path):
    run(
        "cgharvest",
        "harvest",
        "-",
        "--out",
        tmp_path / "model",
        stdin=gzip.compress(CLEAN["cohorts"].encode() * 9000),
    )
    assert Model(tmp_path / "model").tokens == 18_000


def test_the_bnc_and_vertical_files_harvest_as_they_are(tmp_path):
    bnc = (
        '<bncDoc><teiHeader><w c5="NN1">x</w></teiHeader><s n="1">'
        '<w c5="NN1" hw="labour" pos="SUBST">Labour </w>'
        '<w c5="NN2-VVZ" hw="cost" pos="SUBST">costs</w><c c5="PUN">.</c></s></bncDoc>'
    )
    model = model_of(tmp_path, bnc)
    assert forms(model) == {("labour", "SUBST NN1"): 1, ("costs", "SUBST NN2"): 1, (".", "STOP PUN"): 1}
    assert model.rows("FROM compounds") == [("labour", "cost", 1)]
    vertical = model_of(tmp_path, "<s>\ncats\tcat\tN\tP\n</s>\n", columns=["word", "lemma", "pos", "msd"])
    assert forms(vertical) == {("cats", "N P"): 1}


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("Just some words.\n", "plain text"),
        ("", "empty"),
        pytest.param(gzip.compress(CLEAN["visl"].encode() * 99)[:-20], "truncated", id="truncated"),
        ("^a/*a$ ^b/*b$\n", "no token has a reading"),
        (CLEAN["visl"] + "broken\n" * 3, ":4: 'broken' has no lemma"),
    ],
)
def test_what_is_no_corpus_is_refused_and_leaves_no_model(tmp_path, content, cause):
    with pytest.raises(InputError, match=cause):
        harvest(write(tmp_path / "corpus", content), tmp_path / "model")
    assert [path.name for path in tmp_path.iterdir()] == ["corpus"]


def test_a_missing_path_and_a_folder_without_a_corpus_are_refused(tmp_path):
    with pytest.raises(InputError, match="no such file"):
        harvest(tmp_path / "nothing", tmp_path / "model")
    with pytest.raises(InputError, match=r"no corpus here \(only .*README"):
        harvest(write(tmp_path / "folder/README", "Hello").parent, tmp_path / "model")


def test_files_with_different_tagsets_are_refused(tmp_path):
    paths = [write(tmp_path / name, CLEAN[name] * 50) for name in ("visl", "apertium")]
    with pytest.raises(InputError, match=r"has visl tags, but .* has apertium tags"):
        harvest(paths, tmp_path / "model")


def test_a_string_serves_as_a_list_of_one_path_and_as_a_list_of_columns(tmp_path):
    path = str(write(tmp_path / "a", "cats\tN\n"))
    [source] = find_sources([Corpus(path, columns="word,pos")]).files
    assert (source.name, source.columns) == (path, ["word", "pos"])
