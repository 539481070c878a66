"""Where the tests find real data and programs, and how they run the installed commands."""

import subprocess
import sys
import time
from pathlib import Path

from benchmarks.outside import DATA

ROOT = Path(__file__).resolve().parent.parent
SHARED = DATA
APERTIUM = Path("/usr/share/apertium")
WORDNET = Path("/usr/share/wordnet")
SCRIPTS = Path(sys.executable).parent

ENGLISH_GRAMMAR = APERTIUM / "apertium-eng-cat/eng-cat.rlx.bin"
SPANISH_GRAMMAR = APERTIUM / "apertium-spa-cat/spa-cat.rlx.bin"


def run(program, *arguments, stdin="", status=0, **options):
    """Run one of our commands, or any other, and check its exit status. Bytes in give bytes out."""
    ours = SCRIPTS / str(program)
    is_text = isinstance(stdin, str)
    done = subprocess.run(
        [ours if ours.exists() else program, *map(str, arguments)],
        input=stdin.encode() if is_text else stdin,
        capture_output=True,
        timeout=600,
        check=False,
        **options,
    )
    done.stderr = done.stderr.decode(errors="replace")
    done.stdout = done.stdout.decode() if is_text else done.stdout
    assert "Traceback" not in done.stderr, done.stderr
    assert done.returncode == status, done.stderr
    return done


def write(path, content):
    """Write text as UTF-8, or bytes, with line ends as given, and return the path."""
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def wait_until(condition):
    """Poll for something that another process does."""
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.002)
