"""Corpora that come as zip or tar."""

import gzip
import shutil
import zipfile
from pathlib import Path

import pyarrow as pa
import pytest

from cgstream import archives
from cgstream.errors import InputError
from cgstream.reading import read_document
from harvest.build import harvest
from tests.models import conllu, contents
from tests.support import write

TEXT = conllu("Cães cão NOUN nsubj 2, vão ir VERB root 0")
FILES = {
    "ud/pt/train é.conllu": TEXT * 3,
    "ud/pt/dev.conllu.gz": gzip.compress(TEXT.encode()),
    "ud/gl/test.conllu": TEXT.encode("utf-16"),
    "ud/README.md": TEXT,
    "ud/.git/a.conllu": TEXT,
    "__MACOSX/ud/a.conllu": TEXT,
    "ud/notes.txt": "Hello.\n",
    "ud/scan.png": b"\x89PNG\xff\1\2\3\4",
}


@pytest.fixture
def folder(tmp_path):
    for name, content in FILES.items():
        write(tmp_path / "corpus" / name, content)
    return tmp_path / "corpus"


def pack(folder, kind):
    path = Path(shutil.make_archive(folder.with_name("packed"), "tar" if kind == "zstd" else kind, folder))
    return write(path, pa.compress(path.read_bytes(), "zstd", asbytes=True)) if kind == "zstd" else path


@pytest.mark.parametrize("kind", ["zip", "tar", "gztar", "bztar", "xztar", "zstd"])
def test_an_archive_is_read_as_its_folder_is(tmp_path, folder, kind):
    archive = pack(folder, kind)
    harvest(folder, tmp_path / "expected")
    summary = harvest(archive, tmp_path / "model")
    assert contents(tmp_path / "model") == contents(tmp_path / "expected")
    assert summary.manifest.tokens == 10
    assert sorted(summary.skipped_files) == sorted(str(archive / name) for name in list(FILES)[3:])


@pytest.mark.parametrize("kind", ["zip", "gztar"])
def test_a_path_or_a_glob_may_lead_into_an_archive(tmp_path, folder, kind):
    archive = pack(folder, kind)
    assert harvest(archive / "ud/pt", tmp_path / "model").manifest.tokens == 8
    assert harvest(archive / "ud/*/t*.conllu", tmp_path / "model").manifest.tokens == 8
    assert len(read_document(archive / "ud/gl/test.conllu").tokens) == 2
    for read in (read_document, lambda path: harvest(path, tmp_path / "model")):
        with pytest.raises(InputError, match="no such file"):
            read(archive / "ud/en")


def test_an_archive_in_a_folder_is_read_unless_it_has_been_unpacked_there(tmp_path, folder):
    archive = pack(folder, "zip").rename(write(tmp_path / "downloads/ud.zip", b""))
    assert harvest(archive.parent, tmp_path / "model").manifest.tokens == 10
    shutil.unpack_archive(archive, archive.parent)
    summary = harvest(archive.parent, tmp_path / "model")
    assert (summary.manifest.tokens, str(archive) in summary.skipped_files) == (10, True)


@pytest.mark.parametrize(("kind", "kept"), [("zip", 0.9), ("gztar", 0.95), ("tar", 0.25), ("tar", 0.33)])
def test_a_truncated_archive_is_refused(tmp_path, folder, kind, kept):
    data = pack(folder, kind).read_bytes()
    with pytest.raises(InputError, match="cut: the archive is truncated"):
        harvest(write(tmp_path / "cut", data[: int(kept * len(data))]), tmp_path / "model")


def zipped(path, files):
    with zipfile.ZipFile(path, "w") as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return path


def test_a_changed_byte_in_a_zip_is_refused(tmp_path):
    path = zipped(tmp_path / "a.zip", {"a.conllu": TEXT})
    with pytest.raises(InputError, match=r"a\.zip/a\.conllu: .*damaged"):
        harvest(write(path, path.read_bytes().replace(b"NOUN", b"VERB")), tmp_path / "model")


def test_a_fault_is_reported_with_its_file_and_line(tmp_path):
    path = zipped(tmp_path / "a.zip", {"../../a.conllu": TEXT + "broken\n"})
    assert harvest(path, tmp_path / "model").problems[str(path / "a.conllu")][0].line == 4


def test_members_that_would_unpack_to_one_name_are_all_counted(tmp_path):
    path = zipped(tmp_path / "a.zip", {"../a": TEXT, "a": TEXT * 2, "/a": TEXT * 4})
    sources = harvest(path, tmp_path / "model").manifest.sources
    assert [(Path(each.path).name, each.tokens) for each in sources] == [("a (2)", 2), ("a", 4), ("a (3)", 8)]


def test_a_member_that_a_later_one_replaces_is_skipped_and_named(tmp_path):
    path = zipped(tmp_path / "a.zip", {"a": TEXT, "./a": TEXT * 2})
    summary = harvest(path, tmp_path / "model")
    assert (summary.manifest.tokens, summary.skipped_files) == (4, [str(path / "a~")])


@pytest.mark.parametrize(
    ("files", "cause"),
    [({}, "no corpus here"), ({"[Content_Types].xml": "", "a": TEXT}, "spreadsheet")],
)
def test_an_empty_zip_and_a_spreadsheet_are_refused(tmp_path, files, cause):
    with pytest.raises(InputError, match=cause):
        harvest(zipped(tmp_path / "a", files), tmp_path / "model")


def test_a_compressed_tar_is_not_read_from_its_start_for_each_file(tmp_path, monkeypatch):
    for number in range(40):
        write(tmp_path / f"corpus/{number}", TEXT if number % 2 else b"\xff\1\2\3\4")
    archive = pack(tmp_path / "corpus", "gztar")
    starts, decompressed = [], archives.decompressed
    monkeypatch.setattr(archives, "decompressed", lambda *given: starts.append(1) or decompressed(*given))
    assert harvest(archive, tmp_path / "model").manifest.tokens == 40
    assert 2 < len(starts) < 8
