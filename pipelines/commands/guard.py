"""Keep every command from writing over a file that another of its arguments names.

A flag is an output if it is declared `writable=True`. The files behind an argument, such as a folder's or
an analyser's, are known only to the job, which checks those too.
"""

from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import get_type_hints

from cgstream.files.outputs import check_output
from cgstream.tagsets.loading import tagset_files
from harvest.model.manifest import is_model


def guard_inputs(command: Callable[..., None]) -> Callable[..., None]:
    """Make a command check its outputs against its other paths before it does anything."""
    hints = get_type_hints(command, include_extras=True)
    outputs = [
        name
        for name, hint in hints.items()
        if any(getattr(note, "writable", False) for note in getattr(hint, "__metadata__", ()))
    ]

    @wraps(command)
    def guarded(**arguments: object) -> None:
        inputs = [path for name in arguments if name not in outputs for path in _paths(name, arguments[name])]
        for name in outputs:
            # A model may replace one that it was made from, and the user's files in its folder stay.
            if isinstance(out := arguments[name], Path) and not is_model(out):
                check_output(out, inputs, f"--{name}")
        command(**arguments)

    return guarded if outputs else command


def _paths(name: str, value: object) -> list[Path]:
    if name.endswith("tagset") and isinstance(value, str):
        return tagset_files(value)
    return [each for each in (value if isinstance(value, list) else [value]) if isinstance(each, Path)]
