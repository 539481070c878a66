"""Load tagsets from TOML, and choose one from content."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from functools import cache
from pathlib import Path
from typing import Any

from cgstream.archives import member_size
from cgstream.config import read_toml
from cgstream.errors import InputError, check_choice
from cgstream.folding import Folding
from cgstream.tagsets.tagset import Tagset
from cgstream.tokens import Token

GENERIC = "generic"
DETECTED = ("visl", "apertium", "giella", "ud", "bnc")  # a tie goes to the earlier one
SHIPPED = (*DETECTED, "penn", "stts", GENERIC)

_FOLDER = Path(__file__).parent
_OPEN_TABLES = ("classes.names.", "key.pos_names.")  # their keys are the user's own
_LITERAL_LISTS = re.compile(r"key\.(?:pos$|particle)|(?:word_|sub)classes\.|classes\.(?!tags|names)")
# Shares of a text's words. VISL and GiellaLT have N and V in common, which are about half of a text.
_MOST, _FAR_MORE = 0.75, 0.25
_MOST_PARTS_OF_SPEECH = 999


def load_tagset(name: str | Path | Tagset) -> Tagset:
    """Load a shipped tagset by name, or a user's own by the path of its file. A loaded one is passed on."""
    if isinstance(name, Tagset):
        return name
    return (
        _shipped(name)
        if isinstance(name, str) and name in SHIPPED
        else Tagset(_definition(str(name), Path()))
    )


def tagset_files(name: str | Path) -> list[Path]:
    """List the file of a user's own tagset, and those of the user's own that it extends."""
    files: list[Path] = []
    folder = Path()
    while name not in SHIPPED and _exists(folder / name) and (folder / name).resolve() not in files:
        files.append((folder / name).resolve())
        folder, name = (folder / name).parent, str(read_toml(files[-1]).get("extends", GENERIC))
    return files


def _exists(path: Path) -> bool:
    return path.is_file() or member_size(path) is not None


@cache
def _shipped(name: str) -> Tagset:
    return Tagset(_definition(name, _FOLDER))


def _definition(name: str, folder: Path, extending: tuple[Path, ...] = ()) -> dict[str, Any]:
    path = _FOLDER / f"{name}.toml" if name in SHIPPED else folder / name
    if not _exists(path):
        cause = f"unknown tagset {name!r}. Choose from {', '.join(SHIPPED)}, or give the path of a TOML file."
        raise InputError(cause, extending[-1] if extending else None)
    if path.resolve() in extending:
        raise InputError("this tagset extends itself. Make it extend a shipped one.", path)
    own = read_toml(path)
    if not own:
        raise InputError("the tagset is empty. Start it with a line such as extends = 'visl'.", path)
    if name == GENERIC:
        return {"name": GENERIC, **own}
    base = _definition(str(own.pop("extends", GENERIC)), path.parent, (*extending, path.resolve()))
    return {"name": str(own.pop("name", path.stem))} | _extend(
        {key: value for key, value in base.items() if key != "name"}, own, path, ""
    )


def _extend(base: Mapping[str, Any], own: Mapping[str, Any], path: Path, table: str) -> dict[str, Any]:
    """Add a tagset's `own` lists to those of `base`. Its lists and their entries come first."""
    is_open = table in _OPEN_TABLES
    merged = {**own, **base}
    for key, value in own.items():
        if not is_open:
            check_choice("key", table + key, [table + known for known in base], path)
        inherited = base.get(key, [])
        if isinstance(inherited, dict):
            if not isinstance(value, dict):
                raise InputError(f"{table}{key} must be a table. Write [{table}{key}].", path)
            merged[key] = _extend(inherited, value, path, f"{table}{key}.")
        else:
            merged[key] = list(dict.fromkeys([*_entries(table + key, value, path), *inherited]))
    return merged


def _entries(key: str, value: object, path: Path) -> list[str]:
    if key == "key.folding" and isinstance(value, str):
        value = [value]
    if not isinstance(value, list) or not all(isinstance(item, str) for item in value):
        raise InputError(f"{key} must be a list of strings. Write it as ['A', 'B'].", path)
    entries = [unicodedata.normalize("NFC", item.strip()) for item in value]
    for name in entries if key == "key.folding" else ():
        check_choice(key, name, map(str, Folding), path)
    for pattern in () if _LITERAL_LISTS.match(key) else entries:
        try:
            re.compile(pattern)
            re.compile(f"(?:{pattern})|(?:{pattern})")  # a tagset joins its patterns, so no named groups
        except (re.error, OverflowError) as error:
            reason = getattr(error, "msg", error)
            cause = f"{key}: {pattern!r} is not a plain regular expression ({reason}). Escape it with \\."
            raise InputError(cause, path) from error
    return entries


def tagset_votes(tokens: Iterable[Token]) -> dict[str, int]:
    """Count for each shipped tagset how many tags of these tokens are typical of it."""
    tags = [tag for token in tokens for reading in token.readings for tag in reading.tags]
    return {name: sum(map(_shipped(name).is_typical, tags)) for name in DETECTED}


def detect_tagset(tokens: Iterable[Token]) -> Tagset:
    """Choose the shipped tagset that fits the tokens best, or the generic one if none knows half of them."""
    sample = list(tokens)
    votes = tagset_votes(sample)
    best = _shipped(max(votes, key=votes.__getitem__))
    found = [pos for token in sample for reading in token.readings if (pos := best.analyse(reading).pos)]
    is_fit = 2 * sum(pos in best.parts_of_speech for pos in found) > len(found)
    return best if is_fit else _shipped(GENERIC)


def misfit(tagset: Tagset, parts_of_speech: Counter[str]) -> str | None:
    """Word a warning if a tagset knows few of a text's parts of speech, or another knows far more.

    Args:
        tagset: The tagset that the text is read with.
        parts_of_speech: How many of the text's readings have each part of speech.
    """

    def share(candidate: Tagset) -> float:
        known = sum(parts_of_speech[pos] for pos in candidate.parts_of_speech)
        return known / (parts_of_speech.total() or 1)

    if len(parts_of_speech) > _MOST_PARTS_OF_SPEECH:
        cause = f"the part of speech has {len(parts_of_speech):,} values, so its column probably holds words."
        return f"{cause} Check --columns."
    best = max(map(_shipped, SHIPPED), key=share)
    if share(best) > max(_MOST, share(tagset) + _FAR_MORE):
        remedy = f"Pass --tagset {best.name}, which knows {share(best):.0%}."
    elif tagset.parts_of_speech and parts_of_speech and share(tagset) < _FAR_MORE:
        remedy = "Check --tagset, or list them under key.pos in a tagset file."
    else:
        return None
    return f"the tagset {tagset.name} knows the part of speech of {share(tagset):.0%} of the words. {remedy}"


def choose_tagset(name: str | Path | None, tokens: Iterable[Token], warn: Callable[[str], None]) -> Tagset:
    """Load the tagset that the user has named, or else detect the one that fits.

    Args:
        name: The value of --tagset, if any.
        tokens: A sample of the text.
        warn: Is told if the named tagset does not fit the sample.
    """
    if not name:
        return detect_tagset(tokens)
    tagset = load_tagset(name)
    found = (tagset.analyse(reading).pos for token in tokens for reading in token.readings)
    if warning := misfit(tagset, Counter(filter(None, found))):
        warn(warning)
    return tagset
