"""Read the TOML files that users write by hand."""

import re
import tomllib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from cgstream.decoding import read_text
from cgstream.errors import InputError


@contextmanager
def without_encoding_flag() -> Iterator[None]:
    """Give the right remedy for a file to which --encoding does not apply."""
    try:
        yield
    except InputError as error:
        if isinstance(error.__cause__, UnicodeDecodeError):
            raise InputError("not valid UTF-8. Save the file as UTF-8.", error.source, error.line) from error
        raise


@without_encoding_flag()
def read_toml(path: Path) -> dict[str, Any]:
    """Read a TOML file, in any Unicode encoding."""
    try:
        return tomllib.loads(read_text(path))
    except tomllib.TOMLDecodeError as error:
        place = re.search(r" \(at line (\d+),.*", str(error))
        cause = f"not valid TOML: {str(error).removesuffix(place[0] if place else '')}."
        remedy = "Write key = 'value', with plain single quotes around paths and patterns."
        raise InputError(f"{cause} {remedy}", path, int(place[1]) if place else None) from error
    except (RecursionError, ValueError) as error:
        raise InputError("a list is nested too deep, or a number too long. Shorten it.", path) from error
