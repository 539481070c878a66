"""The columns of vertical text: which names play which role, and names to suggest where a file has none."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from difflib import get_close_matches
from itertools import pairwise

from cgstream.errors import InputError
from cgstream.formats import conllu
from cgstream.formats.notation import BLANK

DECLARATION = re.compile(r"<!--\s*+(?:#vrt\s++positional-|Positional )attributes:([^<\n]*?)-->")
MARKUP = re.compile(r"<[^\t]*>$")
LEMPOS_SUFFIX = r"(.)-[a-z]$"  # Sketch Engine writes the lemma dog as dog-n

# What Korp and CorpusEye call the column that plays each role. Columns with other names are not read.
NAMES = {
    "form": ("word", "form", "token"),
    "lemma": ("lemma", "lex", "base", "baseform", "hw"),
    "lempos": ("lempos",),
    "pos": ("upos", "pos", "tag"),
    "inflection": ("msd", "morph", "feats"),
    "secondary": ("extra", "sem"),
    "function": ("deprel", "func", "function"),
    "id": ("ref", "id", "dself"),
    "head": ("dephead", "head", "dparent"),
}
NAME_THEM = "Name them with --columns, as in --columns word,lemma,pos,msd."
NO_NAMES = "the columns of this vertical file have no names."

_NEARLY_ALL, _MOST = 0.9, 0.6  # shares of a column's cells
_MAX_NUMBER = 1000  # of a word in its sentence; a column with higher numbers counts something else


def declared_in(line: str) -> tuple[str, ...]:
    """Return the column names in a `#vrt positional-attributes` comment or a header row, if a line is one."""
    line = line.strip(BLANK)
    if declaration := DECLARATION.match(line):
        return tuple(name.rstrip("/") for name in declaration[1].split())
    return tuple(name.strip() for name in line.split("\t")) if is_header_row(line) else ()


def is_header_row(line: str) -> bool:
    """Whether a line is a row of column names, with a wordform, a lemma and a part of speech among them."""
    found = set(map(str.strip, line.strip(BLANK).lower().split("\t")))
    return not (
        found.isdisjoint(NAMES["form"]) or found.isdisjoint(NAMES["lemma"]) or found.isdisjoint(NAMES["pos"])
    )


def places_of(columns: Sequence[str], source: str, line: int | None = None) -> dict[str, int]:
    """Find the index of the column that plays each role. `line` is where the file names them, if it does."""
    names = [name.strip().lower() for name in columns]
    places = {
        role: names.index(name) for role, known in NAMES.items() for name in known[::-1] if name in names
    }
    if "form" not in places or "pos" not in places:
        cause = f"the columns {','.join(columns)} include no word or no pos."
        raise InputError(f"{cause} {NAME_THEM}", source, line)
    if "lemma" in places:
        places.pop("lempos", None)
    return places


def checked_columns(head: str, source: str, columns: Sequence[str]) -> Sequence[str]:
    """Check the columns that the user has named, if any, against the start of the file.

    A file that names none itself is refused with the names that seem to fit. A `lemma` column that holds
    Sketch Engine's `dog-n` is read as `lempos`.
    """
    if columns:
        _check_spelling(columns, source)
    elif DECLARATION.search(head):
        return ()
    likely = likely_columns(head)
    if likely and not columns:
        line, first = next((n, text) for n, text in enumerate(head.split("\n"), 1) if "\t" in text.strip())
        if not is_header_row(first):
            raise InputError(f"{NO_NAMES} {name_them(likely)}", source, line)
    if len(columns) != len(likely) or "lempos" in columns:
        return columns
    pairs = zip(columns, likely, strict=True)
    return [seen if seen == "lempos" and name.lower() in NAMES["lemma"] else name for name, seen in pairs]


def _check_spelling(columns: Sequence[str], source: str) -> None:
    """Refuse a name that is nearly that of a role which no column plays."""
    taken = (*places_of(columns, source), "lempos")
    wanted = [name for role, known in NAMES.items() if role not in taken for name in known]
    for name in columns:
        for near in get_close_matches(name.strip().lower(), wanted, n=1, cutoff=0.8):
            raise InputError(f"unknown column {name!r}. Did you mean {near}? To skip one, call it _.", source)


def name_them(columns: Sequence[str]) -> str:
    """Word the remedy for columns without names."""
    return f"Check these against the file, and pass them: --columns {','.join(columns)}"


def likely_columns(head: str) -> list[str]:
    """Suggest names for the columns of a text, if it is a table with a word and a tag in each row."""
    columns = _columns(head)
    names = ["_"] * len(columns)
    free = [place for place, cells in enumerate(columns) if not _are_numbers(cells)]

    def claim(name: str, places: Sequence[int]) -> None:
        for place in places[:1]:
            names[place] = name

    numeric = [place for place in range(len(columns)) if place not in free]
    claim("id", [place for place in numeric if _count_words(columns[place])])
    claim("head", [place for place in numeric if names[place] == "_" and _are_heads(columns[place])])
    claim("word", [p for p in free if _share(columns[p], lambda cell: cell.count(" ") < 3) >= _NEARLY_ALL])
    if "word" not in names:
        return []

    words = columns[names.index("word")]
    spellings = [place for place in free if names[place] == "_" and _spell_alike(columns[place], words)]
    spellings.sort(key=lambda place: _lemma_rank(columns[place], words))
    is_lempos = spellings and _share(columns[spellings[0]], re.compile(LEMPOS_SUFFIX).search) >= _NEARLY_ALL
    claim("lempos" if is_lempos else "lemma", spellings)

    tags = [place for place in free if names[place] == "_" and place not in spellings]
    claim("pos", [place for place in tags if _are_parts_of_speech(columns[place])])
    claim("feats", [place for place in tags if names[place] == "_" and _are_features(columns[place])])
    if "head" in names:
        beside_head = (names.index("head") + 1, names.index("head") - 1)
        claim("deprel", [p for p in beside_head if p in tags and names[p] == "_" and _are_labels(columns[p])])
    return names if "pos" in names else []


def _columns(head: str) -> list[Sequence[str]]:
    """Split the rows of a text into columns, if nearly all have the same number of cells."""
    lines = [line.strip(BLANK) for line in head.split("\n")]
    whole = lines[:-1] or lines
    rows = [line.split("\t") for line in whole if line and not MARKUP.match(line)]
    width, count = max(Counter(map(len, rows)).items(), key=lambda item: item[1], default=(0, 0))
    if width < 2 or count < _NEARLY_ALL * len(rows):
        return []
    return list(zip(*(row for row in rows if len(row) == width), strict=True))


def _share(cells: Sequence[str], fits: Callable[[str], object]) -> float:
    return sum(bool(fits(cell)) for cell in cells) / max(1, len(cells))


def _are_numbers(cells: Sequence[str]) -> bool:
    return all(cell.isdecimal() and len(cell) < 20 for cell in cells)


def _count_words(cells: Sequence[str]) -> bool:
    """Whether numbers run 1, 2, 3 and start again, as those of the words in sentences do."""
    numbers = [0, *map(int, cells)]
    steps = sum(number in (1, last + 1) for last, number in pairwise(numbers))
    return steps >= _NEARLY_ALL * len(cells) and max(numbers) < _MAX_NUMBER


def _are_heads(cells: Sequence[str]) -> bool:
    """Whether numbers are small and have a root's 0 among them."""
    numbers = list(map(int, cells))
    return min(numbers) == 0 < max(numbers) < _MAX_NUMBER


def _spell_alike(cells: Sequence[str], words: Sequence[str]) -> bool:
    """Whether most cells start as their word does, or say that it has no lemma."""
    alike = sum(
        cell.lstrip("|")[:1].lower() == word[:1].lower()
        or (cell not in ("_", "") and cell in conllu.NO_LEMMA)
        for cell, word in zip(cells, words, strict=True)
    )
    return alike >= _MOST * len(words)


def _lemma_rank(cells: Sequence[str], words: Sequence[str]) -> tuple[bool, int]:
    """Rank a column low if it is no mere copy of the words, and has few distinct values, as lemmas do."""
    lowered = list(map(str.lower, cells))
    return lowered == list(map(str.lower, words)), len(set(lowered))


def _are_parts_of_speech(cells: Sequence[str]) -> bool:
    has_few_values = len(set(cells)) <= 30 + len(cells) / 4  # a gloss or a transcription has more
    return has_few_values and _share(cells, lambda cell: " " not in cell and cell != "_") >= _MOST


def _are_features(cells: Sequence[str]) -> bool:
    filled = [cell for cell in cells if cell not in ("_", "-", "--", "")]
    return _share(filled, re.compile(r"^(?!Space)\w[^|=]*[|=]\w").match) >= _MOST / 2


def _are_labels(cells: Sequence[str]) -> bool:
    """Whether cells look like functions, and not like the tags of named entities, which are mostly O."""
    return _share(cells, lambda cell: len(cell) > 1 and " " not in cell) >= _MOST
