import io
import sys

import pytest

from cgeval.streaming.files import AnnotatedFile
from cgeval.streaming.windows import parallel_passages
from cgstream.decoding import STDIN
from cgstream.errors import InputError
from tests.cgeval.samples import read_whole


def test_a_pipe_can_be_read_by_two_readers_at_once(monkeypatch):
    forms = [f"{number:0>999}" for number in range(1500)]
    text = "".join(f'"<{form}>"\n\t"w" N\n' for form in forms)
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BufferedReader(io.BytesIO(text.encode()))))
    file = AnnotatedFile.open(STDIN)
    slow = file.tokens()
    first = next(slow)
    assert [token.form for token in file.tokens()] == forms
    assert [token.form for token in (first, *slow)] == forms


def test_malformed_lines_are_reported_once_with_their_own_lines(recwarn):
    file = AnnotatedFile.from_text("<s>\n" + '"<a>"\n\t"a" N\n"a" V\n' * 12, "run.cg")
    for _ in range(2):
        ((passage,),) = parallel_passages([file])
        assert passage.lines[:3] == [2, 5, 8]
    warnings = [str(warning.message) for warning in recwarn]
    assert [warning.split(":")[1] for warning in warnings[:10]] == [str(line) for line in range(4, 34, 3)]
    assert warnings[10:] == ["run.cg: skipped 2 more malformed lines."]


def test_a_file_with_more_malformed_lines_than_tokens_is_refused():
    with pytest.raises(InputError, match=r"text:2: .* this is not cohorts"):
        read_whole('"<a>"\n"a" N\n"a" V\n')
