"""Corpora by name: a folder under `data/corpora`, or an entry in `data/corpora.toml`."""

import os
from collections.abc import Mapping
from pathlib import Path
from types import MappingProxyType
from typing import Annotated, Any, NamedTuple

import typer

from cgstream.commandline.options import rare_option
from cgstream.config import read_toml
from cgstream.errors import InputError, check_choice
from cgstream.tagsets.loading import SHIPPED

DEFAULT_FILE = Path("data/corpora.toml")

CorpusOption = Annotated[
    str | None,
    typer.Option(
        "--corpus",
        metavar="NAME",
        help="A corpus by its name: a folder in data/corpora, or an entry in --corpora.",
    ),
]
CorporaOption = Annotated[
    Path | None,
    rare_option("--corpora", metavar="FILE", help=f"The list of corpora. Default: {DEFAULT_FILE}."),
]

_READING = {"paths": list, "format": str, "encoding": str, "columns": list}
_SETTINGS = {"tagset": str, "classes": str, "dictionaries": list, "ambiguous": str, "min_count": int}
_HARVEST = {"parser": list, "parses": str, "mode": str, "examples": int, "dedupe": bool}
_BOOTSTRAP = {"analyser": list, "cohorts": str, "grammar": str, "test": str, "gold": str}
_TRANSFER = {"analyser": list, "grammar": str, "corpus_tagset": str, "correspondence": str, "annotated": str}
_KEYS: dict[str, type] = {
    **_READING,
    **_SETTINGS,
    **_BOOTSTRAP,
    **_TRANSFER,
    **_HARVEST,
    "include": list,
    "transfer": bool,
}
_PATHS = ("classes", "cohorts", "grammar", "test", "gold", "correspondence", "annotated", "parses")
_LISTS_OF_PATHS = ("paths", "dictionaries")
_EXAMPLES = {
    list: "a list of strings, such as ['a', 'b']",
    str: "a string in quotes",
    int: "a whole number",
    bool: "true or false, without quotes",
}


class NamedCorpus(NamedTuple):
    """`parts` are arguments for `harvest.read.sources.Corpus`, and `settings` for `harvest.build.harvest`.

    `bootstrap` has what only that command needs. Its `analyser` is a pipeline: a list of argument lists.
    `transfer` has the arguments of a harvest through that analyser, if the entry asks for one.
    `harvest` has the other arguments that only the harvest takes.
    """

    parts: list[dict[str, Any]]
    settings: dict[str, Any]
    bootstrap: dict[str, Any]
    transfer: Mapping[str, Any] | None = None
    harvest: Mapping[str, Any] = MappingProxyType({})


def find_corpus(name: str, file: Path | None = None) -> NamedCorpus:
    """Look up a corpus by name. Paths count from the folder of the list, and default to `corpora/NAME`."""
    entries = read_toml(file or DEFAULT_FILE) if file or DEFAULT_FILE.exists() else {}
    return _resolve(name, entries, file or DEFAULT_FILE, ())


def _resolve(name: str, entries: Mapping[str, Any], file: Path, including: tuple[str, ...]) -> NamedCorpus:
    if name in including:
        raise InputError(f"[{name}] includes itself. Take it out of the include list.", file)
    entry = _checked(name, entries.get(name, {}), file)
    included = [_resolve(other, entries, file, (*including, name)) for other in entry.get("include", ())]
    parts = [part for corpus in included for part in corpus.parts]
    if "paths" not in entry and not included:
        entry["paths"] = [_own_folder(name, file)]
    if "paths" in entry:
        parts.append({key: entry[key] for key in _READING if key in entry})
    settings = {key: entry[key] for key in _SETTINGS if key in entry}
    inherited: dict[str, Any] = {}
    for key, value in (
        item for corpus in included for item in corpus.settings.items() if item[0] not in settings
    ):
        if inherited.setdefault(key, value) != value:
            raise InputError(f"the corpora in [{name}] differ in {key}. Give [{name}] its own {key}.", file)
    bootstrap, transfer, harvest = (
        {key: entry[key] for key in keys if key in entry} for keys in (_BOOTSTRAP, _TRANSFER, _HARVEST)
    )
    parsers = [corpus.harvest["parser"] for corpus in included if "parser" in corpus.harvest]
    if parsers and "parser" not in harvest:
        if any(parser != parsers[0] for parser in parsers):
            raise InputError(f"the corpora in [{name}] differ in parser. Give [{name}] its own parser.", file)
        harvest["parser"] = parsers[0]
    # An analyser alone is there for a bootstrap.
    is_transfer = entry.get("transfer", "mode" in entry or {"parser", "analyser"} <= entry.keys())
    if not is_transfer:
        harvest.pop("mode", None)
    return NamedCorpus(parts, inherited | settings, bootstrap, transfer if is_transfer else None, harvest)


def _own_folder(name: str, file: Path) -> Path:
    folder = file.parent / "corpora" / name
    if not folder.is_dir() or not any(folder.iterdir()):
        raise InputError(
            f"no files for the corpus {name!r}. Put them in {folder}{os.sep}, "
            f"or give their paths under [{name}] in {file}."
        )
    return folder


def _checked(name: str, entry: object, file: Path) -> dict[str, Any]:
    """Check an entry's keys and types, and make its paths count from the folder of the list."""
    if not isinstance(entry, dict):
        raise InputError(f"{name} must be a table. Write [{name}], and paths = ['…'] below it.", file)
    checked: dict[str, Any] = {}
    for key, written in entry.items():
        check_choice(f"key in [{name}]", key, _KEYS, file)
        value = [written] if key in (*_LISTS_OF_PATHS, "include") and isinstance(written, str) else written
        if key == "analyser" or (key == "parser" and not isinstance(written, str)):
            value = _pipeline(name, key, written, file)
        elif key == "parser":
            value = written
        elif type(value) is not _KEYS[key] or (isinstance(value, list) and not _is_strings(value)):
            raise InputError(f"{key} in [{name}] must be {_EXAMPLES[_KEYS[key]]}.", file)
        checked[key] = value
    if "analyser" in checked and "cohorts" in checked:
        raise InputError(f"[{name}] has both analyser and cohorts. Keep one of them.", file)
    for key in checked:
        if key in _LISTS_OF_PATHS:
            checked[key] = [file.parent / Path(path).expanduser() for path in checked[key]]
        elif (
            key in _PATHS
            or (key == "mode" and checked[key].endswith(".mode"))
            or (key.endswith("tagset") and checked[key] not in SHIPPED)
        ):
            checked[key] = file.parent / Path(checked[key]).expanduser()
    return checked


def _pipeline(name: str, key: str, written: object, file: Path) -> list[list[str]]:
    """Read one argument list or several as a pipe, and expand `~/`, since no shell will."""
    commands: list[Any] = [written]
    if isinstance(written, list) and written and not _is_strings(written):
        commands = written
    if not all(_is_strings(command) and "|" not in command for command in commands):
        example = "[['apertium-destxt'], ['lt-proc', 'eng.automorf.bin']]"
        raise InputError(f"{key} in [{name}] must be a list of argument lists, such as {example}.", file)
    return [[str(Path(w).expanduser()) if w.startswith("~/") else w for w in words] for words in commands]


def _is_strings(value: object) -> bool:
    return isinstance(value, list) and set(map(type, value)) == {str}
