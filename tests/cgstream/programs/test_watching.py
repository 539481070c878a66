"""Commands that fail, hang or take their time."""

import os
import select
import signal
import subprocess
import sys

import pytest

from cgstream.errors import InputError
from cgstream.programs.process import check_installed, run_command
from tests.support import SCRIPTS, write


def watch(folder, *command, timeout=60):
    write(folder / "in", "")
    return run_command(command, "text\n", timeout, folder)


@pytest.fixture
def alive(tmp_path):
    """The read end of the pipe `alive`, which closes once all processes that write to it are gone."""
    os.mkfifo(tmp_path / "alive")
    reader = os.open(tmp_path / "alive", os.O_RDONLY | os.O_NONBLOCK)
    yield lambda: select.select([reader], [], [], 30)[0] and os.read(reader, 99)
    os.close(reader)


# A shell with a child, which keeps the pipe open.
HANG = "exec 3>alive; sleep 100 & echo waiting for a lock >&2; echo started >&3; wait"


def test_arguments_reach_the_program_as_they_are(tmp_path):
    assert watch(tmp_path, "echo", "a; $HOME * `b`") == "a; $HOME * `b`\n"


def test_a_failure_quotes_the_end_of_a_long_stderr(tmp_path):
    code = "import sys; print('noise ' * 99999, file=sys.stderr); sys.exit('the cause')"
    with pytest.raises(InputError, match=r"exit status 1\. It said: .{0,600}the cause$"):
        watch(tmp_path, sys.executable, "-S", "-c", code)


@pytest.mark.parametrize(("program", "message"), [("no-such", "not found"), ("./in", "cannot be run")])
def test_a_command_that_cannot_start_is_named(tmp_path, program, message):
    with pytest.raises(InputError, match=f"{program}: {message}"):
        watch(tmp_path, program)


def test_a_missing_engine_names_its_package(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(InputError, match="apt install cg3"):
        check_installed("vislcg3")


def test_a_hanging_command_is_killed_with_its_children(tmp_path, alive):
    with pytest.raises(InputError, match=r"stopped after 2 s without progress.*waiting for a lock"):
        watch(tmp_path, "sh", "-c", HANG, timeout=2)
    assert (alive(), alive()) == (b"started\n", b"")


def test_a_command_that_keeps_writing_may_outlast_the_timeout(tmp_path):
    script = "for n in $(seq 25); do echo $n; sleep 0.1; done"
    assert len(watch(tmp_path, "sh", "-c", script, timeout=2).split()) == 25


@pytest.mark.needs("vislcg3")
@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_a_bootstrap_that_is_ended_takes_its_analyser_with_it(tmp_path, alive, ending):
    write(tmp_path / "text", "Words.")
    write(tmp_path / "g.cg3", "SELECT (n) ;")
    arguments = ["text", "--grammar", "g.cg3", "--out", "out", "--analyser", f"sh -c '{HANG}'"]
    with subprocess.Popen([SCRIPTS / "cgharvest", "bootstrap", *arguments], cwd=tmp_path) as process:
        assert alive() == b"started\n"
        process.send_signal(ending)
    assert process.returncode
    assert alive() == b""
