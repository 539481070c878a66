"""Run a command line in this process, which spares each test the start of Python."""

import io
import warnings
from contextlib import chdir, redirect_stderr, redirect_stdout
from pathlib import Path
from tempfile import TemporaryFile
from types import SimpleNamespace
from unittest.mock import patch

from cgeval.cli import app as eval_cg
from cgstream.errors import InputError
from pipelines.cli import app as cgharvest

APPS = {"eval-cg": eval_cg, "cgharvest": cgharvest}


def call(program, *arguments, stdin="", status=0, cwd=None):
    """As `tests.support.run`, with text in and out."""
    stdout, stderr = io.TextIOWrapper(io.BytesIO(), "utf-8", write_through=True), io.StringIO()
    with (
        TemporaryFile("w+", encoding="utf-8") as file,
        patch("sys.stdin", file),
        redirect_stdout(stdout),
        redirect_stderr(stderr),
        chdir(cwd or Path.cwd()),
        warnings.catch_warnings(action="always", category=UserWarning),
    ):
        warnings.showwarning = lambda message, *_where: print(message, file=stderr)
        file.write(stdin)
        file.seek(0)
        try:
            APPS[program](list(map(str, arguments)), prog_name=program)
        except SystemExit as stop:
            code = stop.code
        except InputError as error:
            print(error, file=stderr)
            code = 1
    assert code == status, stderr.getvalue()
    return SimpleNamespace(stdout=stdout.buffer.getvalue().decode(), stderr=stderr.getvalue())
