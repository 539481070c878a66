"""CWB vertical text with named columns, converted line for line to CoNLL-U."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from difflib import get_close_matches

from cgstream.errors import InputError
from cgstream.formats import conllu
from cgstream.formats.notation import BLANK, markup_boundary
from cgstream.tokens import Boundary

SIGNATURE = re.compile(r"<!--\s*+(?:#vrt\s++positional-|Positional )attributes:([^<\n]*?)-->")

# What Korp and CorpusEye call each column. Columns with other names are not read.
_NAMES = {
    "form": ("word", "form", "token"),
    "lemma": ("lemma", "lex", "base", "baseform", "hw"),
    "lempos": ("lempos",),  # Sketch Engine's dog-n
    "pos": ("upos", "pos", "tag"),
    "inflection": ("msd", "morph", "feats"),
    "secondary": ("extra", "sem"),
    "function": ("deprel", "func", "function"),
    "id": ("ref", "id", "dself"),
    "head": ("dephead", "head", "dparent"),
}
_MARKUP = re.compile(r"<[^\t]*>$")
_SENTENCE = re.compile(r"<(?:s|sentence)[\s>]", re.IGNORECASE)
_NUMBER = re.compile(r"[0-9]{1,9}")
_ENTITIES = {"&lt;": "<", "&gt;": ">", "&quot;": '"', "&apos;": "'", "&amp;": "&"}
_ENTITY = re.compile("|".join(_ENTITIES))
_NAME_THEM = "Name them with --columns, as in --columns word,lemma,pos,msd."
_NO_NAMES = "the columns of this vertical file have no names."
_NEARLY_ALL = 0.9
_LEMPOS = re.compile(r"(?<=.)-[a-z]$")

FORM_NAMES = _NAMES["form"]


def to_conllu(lines: Iterable[str], source: str, columns: Sequence[str] = ()) -> Iterator[str]:
    """Convert lines. Without `columns`, a `#vrt positional-attributes` comment or a header row names them."""
    return map(Converter(source, columns).convert, lines)


class Converter:
    """Converts a file line by line. `places` has the index of the column that plays each role."""

    def __init__(self, source: str, columns: Sequence[str] = ()) -> None:
        self.source = source
        self.names, self.places = list(columns), _places(columns, source, None) if columns else {}
        self.line = 0
        self._is_named = bool(columns)
        self._count, self._has_sentences = 0, False

    def convert(self, text: str) -> str:
        """The next line in CoNLL-U."""
        self.line += 1
        line = text.strip(" \r\n\ufeff")
        if not (bare := line.strip(BLANK)) or (_MARKUP.match(bare) and not SIGNATURE.match(line)):
            return self._markup(bare)
        fields = [field.strip() for field in line.split("\t")]
        if header := _header(line, fields, self.names):
            if not self._is_named:
                self.names, self.places = header, _places(header, self.source, self.line)
            return "#\n"
        if not self.names:
            raise InputError(f"{_NO_NAMES} {_NAME_THEM}", self.source, self.line)
        if len(fields) < len(self.names) or any(fields[len(self.names) :]):
            cause = f"{len(fields)} columns, but {len(self.names)} names ({','.join(self.names)})."
            raise InputError(f"{cause} {_NAME_THEM}", self.source, self.line)
        count, _ = self.number(1)
        word = {role: fields[place] for role, place in self.places.items()}
        cells = (write(*[word.get(role, "") for role in roles]) for roles, write in CELLS)
        return (id_cell(word.get("id", "")) or f"{count}\t") + "".join(cells)

    def number(self, words: int) -> tuple[int, int]:
        """Count the next words. Give the number of the first, and the step from each to the next."""
        # Numbers that run on would overrule a full stop, so they need sentence marks or heads to serve.
        step = int(self._has_sentences or "head" in self.places)
        first, self._count = self._count + step, self._count + step * words
        return first, step

    def _markup(self, line: str) -> str:
        if line and markup_boundary(line) is not Boundary.STRONG:
            return "#\n"
        self._has_sentences = self._has_sentences or bool(_SENTENCE.match(line))
        self._count = 0
        return "\n"


def checked_columns(head: str, source: str, columns: Sequence[str]) -> Sequence[str]:
    """The columns that the user has named, after a look at the start of the file.

    A file that names none itself is refused with the names that seem to fit. A `lemma` column that holds
    Sketch Engine's `dog-n` is read as `lempos`.
    """
    if not columns and SIGNATURE.search(head):
        return ()
    likely = likely_columns(head)
    if likely and not columns:
        line, first = next((n, text) for n, text in enumerate(head.split("\n"), 1) if "\t" in text.strip())
        if not is_header_row(first):
            raise InputError(f"{_NO_NAMES} {name_them(likely)}", source, line)
    if len(columns) != len(likely) or "lempos" in columns:
        return columns
    pairs = zip(columns, likely, strict=True)
    return [seen if seen == "lempos" and name.lower() in _NAMES["lemma"] else name for name, seen in pairs]


def name_them(columns: Sequence[str]) -> str:
    """The remedy for columns without names."""
    return f"Check these against the file, and pass them: --columns {','.join(columns)}"


def likely_columns(head: str) -> list[str]:
    """Names to suggest for the columns of a text, if it is a table with a word and a tag in each row."""
    lines = [line.strip(BLANK) for line in head.split("\n")]
    whole = lines[:-1] or lines
    rows = [line.split("\t") for line in whole if line and not _MARKUP.match(line)]
    width, count = max(Counter(map(len, rows)).items(), key=lambda item: item[1], default=(0, 0))
    if width < 2 or count < _NEARLY_ALL * len(rows):
        return []
    columns = list(zip(*(row for row in rows if len(row) == width), strict=True))
    names = ["_"] * width

    def claim(name: str, fits: Callable[[str, str], object], share: float) -> int | None:
        """Name the first free column in which this share of the cells fit, each beside its word."""
        words = columns[names.index("word") if "word" in names else 0]
        for place, cells in enumerate(columns):
            if names[place] == "_" and sum(map(bool, map(fits, cells, words))) >= share * count:
                names[place] = name
                return place
        return None

    for name in ("id", "head"):
        claim(name, lambda cell, _: cell.isdecimal(), 1)
    claim("word", lambda cell, _: cell.count(" ") < 3, _NEARLY_ALL)
    if (lemma := claim("lemma", _may_be_lemma, 0.6)) is not None:
        is_lempos = sum(bool(_LEMPOS.search(cell)) for cell in columns[lemma]) >= _NEARLY_ALL * count
        names[lemma] = "lempos" if is_lempos else "lemma"
    claim("pos", lambda cell, _: " " not in cell and cell != "_", 0.6)
    return names if "word" in names and "pos" in names else []


def _may_be_lemma(cell: str, word: str) -> bool:
    return cell.lstrip("|")[:1].lower() == word[:1].lower() or (cell != "_" and cell in conllu.NO_LEMMA)


def _header(line: str, fields: list[str], names: list[str]) -> list[str]:
    if declaration := SIGNATURE.match(line):
        return [name.rstrip("/") for name in declaration[1].split()]
    return fields if fields == names or is_header_row(line) else []


def is_header_row(line: str) -> bool:
    """Whether a line is a row of column names."""
    names = line.strip(BLANK).lower().split("\t")
    found = {name.strip() for name in names}
    return not any(found.isdisjoint(_NAMES[role]) for role in ("form", "lemma", "pos"))


def _places(columns: Sequence[str], source: str, line: int | None) -> dict[str, int]:
    """The index of the column that plays each role."""
    names = [name.strip().lower() for name in columns]
    places = {
        role: names.index(name) for role, known in _NAMES.items() for name in known[::-1] if name in names
    }
    if "form" not in places or "pos" not in places:
        raise InputError(
            f"the columns {','.join(columns)} include no word or no pos. {_NAME_THEM}", source, line
        )
    wanted = [name for role, known in _NAMES.items() if role not in (*places, "lempos") for name in known]
    for name in names if line is None else ():
        for near in get_close_matches(name, wanted, n=1, cutoff=0.8):
            raise InputError(f"unknown column {name!r}. Did you mean {near}? To skip one, call it _.", source)
    return places


def _text(field: str) -> str:
    return _ENTITY.sub(lambda entity: _ENTITIES[entity[0]], field) if "&" in field else field


def _values(field: str) -> list[str]:
    return [value for value in _text(field).replace("|", " ").split() if value not in ("_", "--")]


def id_cell(field: str) -> str:
    """The column ID, or nothing if the field is no number."""
    return f"{int(field)}\t" if _NUMBER.fullmatch(field) else ""


def _form_cell(form: str) -> str:
    return conllu.cell(_text(form))


def _lemma_cell(lemma: str, lempos: str) -> str:
    lemma = _text(lemma or _LEMPOS.sub("", lempos))
    if lemma[:1] == lemma[-1:] == "|":  # a CWB feature set: |first|second|
        lemma = lemma.split("|")[1]
    return conllu.cell(lemma)


def _tag_cells(pos: str, inflection: str, secondary: str) -> str:
    first, rest = _values(pos), _values(inflection)
    rest = rest[len(first) :] if rest[: len(first)] == first else rest
    return conllu.tag_cells(first + rest + [t if t.startswith("<") else f"<{t}>" for t in _values(secondary)])


def _head_cell(head: str) -> str:
    return conllu.cell(head if _NUMBER.fullmatch(head) else "")


def _last_cells(functions: str) -> str:
    return conllu.cell("|@".join(name.removeprefix("@") for name in _values(functions))) + conllu.LAST_CELLS


# A word's line after its ID: the roles that each stretch is made of, and what makes it.
CELLS: tuple[tuple[tuple[str, ...], Callable[..., str]], ...] = (
    (("form",), _form_cell),
    (("lemma", "lempos"), _lemma_cell),
    (("pos", "inflection", "secondary"), _tag_cells),
    (("head",), _head_cell),
    (("function",), _last_cells),
)
