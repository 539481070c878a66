"""What a bootstrap reads: analysed text, raw text with an analyser, and the entries that name them."""

import sys
from pathlib import Path

import pytest

from cgstream.errors import InputError
from cgstream.programs.pipe import Pipe
from cgstream.reading import read_document
from harvest.read.sources import Corpus
from pipelines.blocks.workers import Workers
from pipelines.bootstrap.folder import open_folder
from pipelines.bootstrap.raw import analyse
from pipelines.bootstrap.texts import cut_corpus
from pipelines.corpora import find_corpus
from tests.models import cohort, conllu
from tests.support import write

CAT = cohort("cat", "cat n")
# An analyser that logs its input, and makes a noun of each word.
NOUNS = r"""import sys
text = sys.stdin.read()
open("log", "a").write(text)
for word in text.split(): print(f'"<{word}>"\n\t"{word}" n')
"""


def analysed(folder, *paths, program=NOUNS, **reading):
    """The wordforms that come out of the analyser."""
    write(folder / "analyser.py", program)
    analyser = Pipe([[sys.executable, "-S", "-X", "utf8", "analyser.py"]], folder)
    with open_folder(folder / "out", []) as out:
        path = analyse([Corpus(paths, **reading)], analyser, out, Workers(out.blocks), 60)
        return [token.form for token in read_document(path).tokens]


@pytest.mark.parametrize(
    ("content", "reading", "text"),
    [
        ("Café; $(rm x) `y`\r\n".encode("utf-16"), {}, "Café; $(rm x) `y`"),
        ("café".encode("latin-1"), {"encoding": "latin-1"}, "café"),
        (
            "Oslo [1] is a city.\nIt has trams.\nThey run.",
            {},
            "Oslo [1] is a city.\nIt has trams.\nThey run.",
        ),
        ("ice=cream [ice=cream] N S #1->0\n$. #2->0\nYes [yes] IN #1->0\n", {}, "ice cream .\nYes"),
        (conllu("a a X root 0, $ $ SYM dep 1", "c c X root 0"), {}, "a $\nc"),
        ("<s>\nA\tDT\nb&amp;b\tNN\n</s>\n<s>\nc\tNN\n</s>\n", {"columns": ["word", "pos"]}, "A b&b\nc"),
        (
            '<bncDoc><teiHeader><w c5="X">no</w></teiHeader><s><mw><w c5="A">of </w><w c5="B">course</w></mw>'
            '<c c5="PUN">!</c></s><s><w c5="A">Yes</w></s></bncDoc>',
            {},
            "of course !\nYes",
        ),
    ],
    ids=["utf-16", "latin-1", "prose with a footnote", "visl", "conllu", "vertical", "bnc"],
)
def test_the_analyser_gets_the_words_of_any_corpus_as_utf8(tmp_path, content, reading, text):
    assert analysed(tmp_path, write(tmp_path / "corpus", content), **reading) == text.split()
    assert (tmp_path / "log").read_text("utf-8").rstrip() == text


@pytest.mark.parametrize("line", ["^a/a<n>$", '"<a>"', "a ^ b<br> costs $5"])
def test_prose_that_quotes_an_analysis_is_still_prose(tmp_path, line):
    text = f"{line}\n" + "Plain words.\n" * 200
    analysed(tmp_path, write(tmp_path / "corpus", text))
    assert (tmp_path / "log").read_text() == text + "\n"


def test_a_folder_gives_each_file_once_and_no_notes(tmp_path, recwarn):
    for name in ("b", "a/c", "README.txt", ".hidden", ".git/config"):
        write(tmp_path / "in [1]" / name, name)
    assert analysed(tmp_path, tmp_path / "in [1]", tmp_path / "in*/b") == ["a/c", "b"]
    assert "README.txt" in str(recwarn.pop(UserWarning).message)


def test_the_analyser_runs_again_only_if_it_or_the_text_has_changed(tmp_path):
    for text, program in [
        ("a", NOUNS),
        ("a", NOUNS),
        ("b", NOUNS),
        ("b", NOUNS + "# new"),
        ("b", NOUNS + "# new"),
    ]:
        assert analysed(tmp_path, write(tmp_path / "corpus", text), program=program) == [text]
    assert (tmp_path / "log").read_text().split() == ["a", "b", "b"]


def test_what_a_failed_analyser_wrote_is_not_reused(tmp_path):
    program = NOUNS + "import os; sys.exit(0 if os.path.exists('mended') else 'no lexicon')"
    with pytest.raises(InputError, match=r"exit status 1\. It said: no lexicon"):
        analysed(tmp_path, write(tmp_path / "corpus", "a"), program=program)
    write(tmp_path / "mended", "")
    analysed(tmp_path, tmp_path / "corpus", program=program)
    assert (tmp_path / "log").read_text().split() == ["a", "a"]


@pytest.mark.parametrize("program", ["", "print(input())"])
def test_a_command_that_analyses_nothing_is_named(tmp_path, program):
    with pytest.raises(InputError, match=r"python.*: wrote no cohorts"):
        analysed(tmp_path, write(tmp_path / "corpus", "Some words."), program=program)


@pytest.mark.parametrize(
    ("content", "message"), [(None, "no such file"), (" \n", "no text"), ("a\0b", "not text")]
)
def test_raw_text_must_be_there(tmp_path, content, message):
    if content:
        write(tmp_path / "corpus", content)
    with pytest.raises(InputError, match=f"corpus: .*{message}"):
        analysed(tmp_path, tmp_path / "corpus")


@pytest.mark.parametrize(
    ("texts", "message"),
    [
        (["Plain words.\n"], "0: holds no cohorts.*--analyser"),
        ([conllu("cat cat NOUN root 0")], "0: is in the conllu format.*--analyser"),
        ([CAT, "^cat/cat<n>$"], "1: is in the apertium format, unlike"),
        ([CAT + "<STREAMCMD:EXIT>\n" + CAT], "0:3: CG-3 would stop"),
    ],
)
def test_text_that_cg3_cannot_take_is_refused(tmp_path, texts, message):
    paths = [write(tmp_path / str(number), text) for number, text in enumerate(texts)]
    with pytest.raises(InputError, match=message):
        cut_corpus([Corpus(paths)], tmp_path)


def test_long_raw_text_reaches_the_analyser_in_blocks_of_whole_sentences(tmp_path, monkeypatch):
    monkeypatch.setattr("pipelines.blocks.raw_text._BLOCK_SIZE", 10)
    text = "One sentence\nends here.\nNext one.\n"
    assert (
        analysed(
            tmp_path,
            write(tmp_path / "corpus", text),
            program=NOUNS.replace("write(text)", "write(text + '|')"),
        )
        == text.split()
    )
    assert (tmp_path / "log").read_text().split("|")[:2] == ["One sentence\nends here.\n", "Next one.\n"]


def entry(folder, lines):
    return find_corpus("c", write(folder / "corpora.toml", f"[c]\npaths = 'text'\n{lines}")).bootstrap


def test_an_analyser_is_one_argument_list_or_several(tmp_path):
    assert entry(tmp_path, "analyser = ['a', 'b c']") == {"analyser": [["a", "b c"]]}
    assert entry(tmp_path, "analyser = [['a'], ['b', '~/c']]") == {
        "analyser": [["a"], ["b", f"{Path.home()}/c"]]
    }


@pytest.mark.parametrize("value", ["'a b'", "[]", "[[]]", "['a', ['b']]", "[1]", "['a', '|', 'b']"])
def test_any_other_analyser_is_refused_with_an_example(tmp_path, value):
    with pytest.raises(InputError, match="must be a list of argument lists, such as"):
        entry(tmp_path, f"analyser = {value}")
