import os
from pathlib import Path

import pytest

from cgstream.errors import InputError
from cgstream.files.outputs import check_output, check_output_file, replacing, write_file
from tests.support import write


@pytest.mark.parametrize("name", ["in/text", "in/../in/text", "link", "hard", "folder/text", "in", "folder"])
def test_an_input_is_known_under_any_name(tmp_path, name):
    text = write(tmp_path / "in/text", "mine")
    (tmp_path / "link").symlink_to(text)
    (tmp_path / "hard").hardlink_to(text)
    (tmp_path / "folder").symlink_to(text.parent)
    check_output(tmp_path / "in/new", [text, None])
    with pytest.raises(InputError, match=r"is an input|holds the input"):
        check_output(tmp_path / name, [text])


@pytest.mark.parametrize(("name", "message"), [(".", "this is a folder"), ("text/new", "cannot be written")])
def test_a_place_that_takes_no_file_is_refused(tmp_path, name, message):
    write(tmp_path / "text", "")
    with pytest.raises(InputError, match=message):
        check_output_file(tmp_path / name)


def test_the_old_file_stays_until_the_new_one_is_whole(tmp_path):
    def write_half():
        with replacing(old) as draft:
            draft.write_text("half")
            raise KeyboardInterrupt

    old = write(tmp_path / "old", "old")
    with pytest.raises(KeyboardInterrupt):
        write_half()
    assert [(path, path.read_text()) for path in tmp_path.iterdir()] == [(old, "old")]


def test_a_link_and_the_permissions_stay(tmp_path):
    old, link = write(tmp_path / "old", "old"), tmp_path / "link"
    old.chmod(0o640)
    link.symlink_to(old)
    write_file(link, "new")
    assert (link.is_symlink(), old.read_text(), old.stat().st_mode & 0o777) == (True, "new", 0o640)


def test_a_named_pipe_is_written_to_and_not_replaced(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    with os.fdopen(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)) as reader:
        write_file(pipe, "text")
        assert (reader.read(), Path(pipe).is_fifo()) == ("text", True)
