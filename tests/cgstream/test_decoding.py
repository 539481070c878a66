import bz2
import gzip
import lzma
import unicodedata
import zipfile
from shutil import make_archive

import pyarrow as pa
import pytest

from cgstream.decoding import CHUNK_SIZE, read_text
from cgstream.errors import InputError
from cgstream.reading import read_document
from tests.cgstream.samples import SAMPLES, keys
from tests.support import write

COMPRESSORS = {
    "gzip": gzip.compress,
    "bzip2": bz2.compress,
    "xz": lambda data: lzma.compress(data, preset=0),
    "zstd": lambda data: pa.compress(data, "zstd", asbytes=True),
}
SAVED_AS = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "crcrlf": lambda text: text.replace("\n", "\r\r\n"),
    "no final newline": str.rstrip,
    "trailing spaces": lambda text: text.replace("\n", "  \n"),
    "repeated blank lines": lambda text: "\n\n" + text.replace("\n\n", "\n\n\n\n") + "\n\n",
    "nfd": lambda text: unicodedata.normalize("NFD", text),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 without bom": lambda text: text.encode("utf-16-be"),
    "utf-32": lambda text: text.encode("utf-32"),
    "gzip": lambda text: gzip.compress(text.encode()),
}


@pytest.mark.parametrize("name", SAMPLES)
def test_a_file_gives_the_same_keys_however_it_was_saved(tmp_path, name):
    clean = keys(read_document(write(tmp_path / "clean", SAMPLES[name])))
    assert [len(sentence) for sentence in clean] == [3, 1]
    for way, save in SAVED_AS.items():
        document = read_document(write(tmp_path / "à b", save(SAMPLES[name])))
        assert (keys(document), document.problems) == (clean, []), way


@pytest.mark.parametrize("name", sorted(SAMPLES.keys() - {"bnc"}))
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_concatenated_files_with_boms_read_as_their_parts(tmp_path, name, encoding):
    part = SAMPLES[name].encode(encoding)
    whole = read_document(write(tmp_path / "whole", part * 2))
    assert (keys(whole), whole.problems) == (keys(read_document(write(tmp_path / "part", part))) * 2, [])


@pytest.mark.parametrize("kind", COMPRESSORS)
def test_compression_is_known_by_content_and_every_member_is_read(tmp_path, kind):
    assert read_text(write(tmp_path / "a.txt", COMPRESSORS[kind](b"one\n") * 2)) == "one\none\n"


@pytest.mark.parametrize("kind", COMPRESSORS)
def test_a_truncated_file_is_an_error(tmp_path, kind):
    path = write(tmp_path / "a", COMPRESSORS[kind](SAMPLES["visl"].encode())[:-9])
    with pytest.raises(InputError, match=f"the {kind} data is truncated"):
        read_text(path)


def test_an_archive_is_not_taken_for_its_content(tmp_path):
    corpus = write(tmp_path / "corpus/a.conllu", SAMPLES["conllu"])
    make_archive(tmp_path / "a", "gztar", corpus.parent)
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.write(corpus)
    for name in ("a.tar.gz", "a.zip"):
        with pytest.raises(InputError, match="Unpack it"):
            read_text(tmp_path / name)


def test_latin_1_is_an_error_that_names_the_line_and_the_flag(tmp_path):
    path = write(tmp_path / "a", b"a\n" * CHUNK_SIZE + b"caf\xe9\n")
    with pytest.raises(
        InputError, match=rf"a:{CHUNK_SIZE + 1}: not valid UTF-8 \(byte 0xE9\).*--encoding latin-1"
    ):
        read_text(path)


@pytest.mark.parametrize(
    ("text", "actual", "declared"),
    [
        ("“café” œ „groß“", "cp1252", "latin-1"),
        ("Гірка ніч", "cp1251", "cp1251"),
        ("日本語の文章", "shift_jis", "shift_jis"),
        ("café", "utf-8", "latin-1"),
        ("café", "utf-16", "latin-1"),
    ],
)
def test_a_named_encoding_holds_unless_the_bytes_prove_another(tmp_path, text, actual, declared):
    assert read_text(write(tmp_path / "a", (text * 30).encode(actual)), declared) == text * 30


@pytest.mark.parametrize("declared", [None, "latin-1"])
def test_one_stray_byte_does_not_turn_utf_8_into_latin_1(tmp_path, declared):
    with pytest.raises(InputError, match=r"a:3: not valid UTF-8 .* unlike the text around it"):
        read_text(write(tmp_path / "a", "vê\nJosé\n".encode() + b"caf\xe9\n"), declared)


def test_utf_8_appended_to_latin_1_is_not_garbled(tmp_path):
    path = write(tmp_path / "a", b"caf\xe9\n" * (CHUNK_SIZE // 4) + "café\n".encode() * CHUNK_SIZE)
    with pytest.raises(InputError, match="mixes UTF-8 with another encoding"):
        read_text(path, "latin-1")


def test_a_character_may_straddle_two_chunks(tmp_path):
    text = "a" * (CHUNK_SIZE - 1) + "é"
    assert read_text(write(tmp_path / "a", text)) == text


@pytest.mark.parametrize("encoding", ["klingon", "base64"])
def test_an_unknown_encoding_is_an_error(tmp_path, encoding):
    with pytest.raises(InputError, match=f"unknown encoding '{encoding}'"):
        read_text(write(tmp_path / "a", "a"), encoding)


@pytest.mark.parametrize(("name", "message"), [("missing", "no such file"), (".", "cannot be read")])
def test_a_path_that_is_no_file_is_an_error(tmp_path, name, message):
    with pytest.raises(InputError, match=message):
        read_text(tmp_path / name)
