import sys

import pytest

from cgstream.errors import InputError
from cgstream.programs.process import run_command
from tests.support import write


def python(code, *arguments):
    return [sys.executable, "-S", "-X", "utf8", "-c", f"import sys, time; {code}", *arguments]


def test_arguments_and_input_reach_the_program_as_they_are():
    assert run_command(python("print(sys.argv[1], input())", "a b; $HOME *"), "é\n") == "a b; $HOME * é\n"


def test_a_missing_program_names_its_package(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(InputError, match=r"vislcg3: not found.*apt install cg3"):
        run_command(["vislcg3"])


def test_a_file_that_is_no_program_is_an_error(tmp_path):
    with pytest.raises(InputError, match=r"g\.cg3: cannot be run"):
        run_command([write(tmp_path / "g.cg3", "")])


def test_a_program_that_hangs_is_stopped():
    with pytest.raises(InputError, match=r"stopped after 0\.1 s"):
        run_command(python("time.sleep(60)"), timeout=0.1)


def test_output_in_another_encoding_is_not_garbled():
    with pytest.raises(InputError, match="line 2 of its output is not valid UTF-8"):
        run_command(python(r"sys.stdout.buffer.write(b'a\ncaf\xe9')"))


@pytest.mark.needs("vislcg3")
def test_a_failure_quotes_the_programs_own_error_on_one_line(tmp_path):
    with pytest.raises(
        InputError, match=r"vislcg3: failed with exit status 1\. It said: .*Error.*Nouns"
    ) as caught:
        run_command(["vislcg3", "-g", write(tmp_path / "g.cg3", "SELECT Nouns ;\n")])
    assert "\n" not in str(caught.value)
