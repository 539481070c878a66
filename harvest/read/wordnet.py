"""WordNet's nouns as VISL semantic classes."""

from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path

from cgstream.decoding import read_text
from cgstream.errors import InputError
from cgstream.folding import fold

# The lexicographer files of nouns, by number (lexnames(5WN)), and the VISL prototype nearest to each.
_CLASSES = {
    4: "act",  # noun.act
    5: "A",  # noun.animal
    6: "cc",  # noun.artifact
    7: "f",  # noun.attribute
    8: "an",  # noun.body
    9: "ac",  # noun.cognition
    10: "sem",  # noun.communication
    11: "event",  # noun.event
    12: "f",  # noun.feeling
    13: "food",  # noun.food
    14: "HH",  # noun.group
    15: "L",  # noun.location
    16: "am",  # noun.motive
    17: "cc",  # noun.object
    18: "H",  # noun.person
    19: "event",  # noun.phenomenon
    20: "B",  # noun.plant
    21: "mon",  # noun.possession
    22: "process",  # noun.process
    23: "amount",  # noun.quantity
    24: "ac",  # noun.relation
    25: "geom",  # noun.shape
    26: "state",  # noun.state
    27: "cm",  # noun.substance
    28: "time",  # noun.time
}
# File 3, noun.Tops, holds the roots of the others: its senses go by their first word.
_TOPS = {
    "person": "H",
    "animal": "A",
    "plant": "B",
    "food": "food",
    "location": "L",
    "artifact": "cc",
    "object": "cc",
    "substance": "cm",
    "group": "HH",
    "time": "time",
    "event": "event",
    "act": "act",
    "state": "state",
}


def read_wordnet(folder: Path) -> tuple[dict[str, str], dict[str, str]]:
    """Read the class of the commonest sense of each common noun, and of each name."""
    folder = folder / "dict" if (folder / "dict/data.noun").is_file() else folder
    versions = tuple((path.resolve(), path.stat().st_mtime_ns) for path in folder.glob("*.noun"))
    return _read_nouns(folder, versions)


@lru_cache(maxsize=1)  # it takes seconds, and a harvest through an analyser asks three times
def _read_nouns(folder: Path, _versions: object) -> tuple[dict[str, str], dict[str, str]]:
    senses: dict[str, tuple[str, list[str]]] = {}
    nouns: dict[str, str] = {}
    names: dict[str, str] = {}
    place: tuple[Path, int] = folder, 0
    try:
        for place, fields in _entries(folder / "data.noun"):  # noqa: B007 - the error below names the place
            words = fields[4 : 4 + 2 * int(fields[3], 16) : 2]
            senses[fields[0]] = _CLASSES.get(int(fields[1])) or _TOPS.get(words[0], ""), words
        for place, fields in _entries(folder / "index.noun"):  # noqa: B007
            lemma = fields[0]
            for offset in fields[-int(fields[2]) :]:
                name, words = senses[offset]
                (nouns if lemma in words else names).setdefault(fold(lemma.replace("_", " ")), name)
    except (ValueError, LookupError) as error:
        raise InputError("not a WordNet entry. Install or download WordNet again.", *place) from error
    return nouns, names


def _entries(path: Path) -> Iterator[tuple[tuple[Path, int], list[str]]]:
    """Read the place and the fields of each line, without the indented licence and the glosses."""
    if not path.is_file():
        cause = (
            f"not a WordNet folder: it has no {path.name}. Debian's wordnet-base is in /usr/share/wordnet."
        )
        raise InputError(cause, path.parent)
    for number, line in enumerate(read_text(path).split("\n"), 1):
        if line[:1].strip():
            yield (path, number), line.partition("|")[0].split()
