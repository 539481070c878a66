import os
import subprocess
import sys
from pathlib import Path

import pytest

from cgstream.commandline.console import format_table, split_list, warn_of_problems
from cgstream.tokens import Problem
from tests.support import run

PROGRAM = """
from cgstream.commandline.console import run
from cgstream.commandline.options import new_app
from cgstream.errors import InputError

app = new_app()

@app.command()
def main(lines: int, fail: bool = False):
    print("вода\\n" * lines, end="")
    if fail:
        raise InputError("bad. Mend it.", "é.cg", 3)

run(app)
"""


def run_into(stdout, *arguments):
    """The exit status and stderr of the program, with its output buffered as in a pipeline."""
    environment = {**os.environ, "PYTHONUNBUFFERED": ""}
    command = [sys.executable, "-c", PROGRAM, *arguments]
    done = subprocess.run(command, stdout=stdout, stderr=subprocess.PIPE, env=environment, check=False)
    return done.returncode, done.stderr.decode()


@pytest.fixture
def closed_pipe():
    reader, writer = os.pipe()
    os.close(reader)
    yield writer
    os.close(writer)


@pytest.mark.parametrize("arguments", ["1", "100000", "--help"])
def test_a_closed_pipe_ends_a_command_quietly(closed_pipe, arguments):
    assert run_into(closed_pipe, arguments) == (0, "")


def test_a_closed_pipe_does_not_hide_an_error(closed_pipe):
    assert run_into(closed_pipe, "1", "--fail") == (1, "é.cg:3: bad. Mend it.\n")


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
def test_a_full_disk_is_an_error_of_one_line():
    with Path("/dev/full").open("wb") as full:
        status, stderr = run_into(full, "1")
    assert (status, stderr) == (1, "No space left on device. Check the path and the free space.\n")


def test_output_and_errors_are_utf_8_in_the_c_locale():
    environment = {**os.environ, "LC_ALL": "C", "PYTHONIOENCODING": "ascii"}
    done = run(
        sys.executable,
        "-c",
        PROGRAM.encode("ascii", "backslashreplace").decode(),
        1,
        "--fail",
        status=1,
        env=environment,
    )
    assert (done.stdout, done.stderr) == ("вода\n", "é.cg:3: bad. Mend it.\n")


def test_ten_malformed_lines_are_shown_and_the_rest_counted():
    with pytest.warns(UserWarning, match="a.cg") as caught:
        warn_of_problems("a.cg", [Problem(line, "odd.") for line in range(1, 13)], total=2000)
    lines = [str(warning.message) for warning in caught]
    assert lines[9:] == ["a.cg:10: skipped: odd.", "a.cg: skipped 1,990 more malformed lines."]


def test_a_table_aligns_numbers_right_and_shows_control_characters():
    table = format_table(["word", "score"], [["\x1b[0m", 1.5], ["a", None], ["b", 12]])
    assert table.splitlines() == ["word     score", "\\x1b[0m   1.50", "a", "b           12"]


def test_a_list_option_may_have_spaces():
    assert (split_list("fr, f,,b"), split_list(None)) == (["fr", "f", "b"], [])


def test_columns_line_up_after_wide_and_combining_characters():
    table = format_table(["word", "n"], [["中文", 1], ["e\u0301", 22]])
    assert table.splitlines() == ["word   n", "中文   1", "e\u0301     22"]
