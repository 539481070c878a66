"""CWB vertical text with named columns, converted line for line to CoNLL-U."""

import re
from collections.abc import Iterable, Iterator, Sequence
from xml.sax.saxutils import unescape

from cgstream.errors import InputError
from cgstream.formats import conllu
from cgstream.formats.notation import BLANK, markup_boundary
from cgstream.tokens import Boundary

SIGNATURE = re.compile(r"<!--\s*#vrt\s+positional-attributes:(.*?)-->")

# What Korp and CorpusEye call each column. Columns with other names are not read.
_NAMES = {
    "form": ("word", "form", "token"),
    "lemma": ("lemma", "lex", "base", "baseform", "hw"),
    "pos": ("upos", "pos", "tag"),
    "inflection": ("msd", "morph", "feats"),
    "secondary": ("extra", "sem"),
    "function": ("deprel", "func", "function"),
    "id": ("ref", "id", "dself"),
    "head": ("dephead", "head", "dparent"),
}
_MARKUP = re.compile(r"<[^\t]*>$")
_NAME_THEM = "Name them with --columns, as in --columns word,lemma,pos,msd."


def to_conllu(lines: Iterable[str], source: str, columns: Sequence[str] = ()) -> Iterator[str]:
    """Convert lines. Without `columns`, a `#vrt positional-attributes` comment or a header row names them."""
    names, places = list(columns), _places(columns, source, None) if columns else {}
    count = 0
    for number, text in enumerate(lines, 1):
        line = text.strip(" \r\n\ufeff")
        fields = [field.strip() for field in line.split("\t")]
        if header := _header(line, fields):
            if not columns:
                names, places = header, _places(header, source, number)
            yield "#\n"
        elif not line.strip(BLANK) or _MARKUP.match(line.strip(BLANK)):
            is_end = not line or markup_boundary(line) is Boundary.STRONG
            count = 0 if is_end else count
            yield "\n" if is_end else "#\n"
        elif not names:
            raise InputError(f"the columns of this vertical file have no names. {_NAME_THEM}", source, number)
        elif len(fields) < len(names) or any(fields[len(names) :]):
            cause = f"{len(fields)} columns, but {len(names)} names ({','.join(names)}). {_NAME_THEM}"
            raise InputError(cause, source, number)
        else:
            count += 1
            yield _word(count, {role: _text(fields[place]) for role, place in places.items()})


def _header(line: str, fields: list[str]) -> list[str]:
    if declaration := SIGNATURE.match(line):
        return [name.rstrip("/") for name in declaration[1].split()]
    return fields if is_header_row(line) else []


def is_header_row(line: str) -> bool:
    """Whether a line is a row of column names."""
    names = line.strip(BLANK).lower().split("\t")
    return all(set(names) & set(_NAMES[role]) for role in ("form", "lemma", "pos"))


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
    return places


def _text(field: str) -> str:
    return unescape(field, {"&quot;": '"', "&apos;": "'"}) if "&" in field else field


def _word(count: int, word: dict[str, str]) -> str:
    def values(role: str) -> list[str]:
        return [value for value in word.get(role, "").replace("|", " ").split() if value not in ("_", "--")]

    pos, lemma = values("pos"), word.get("lemma", "")
    if len(lemma) > 1 and lemma[0] == lemma[-1] == "|":  # a CWB feature set: |first|second|
        lemma = lemma.split("|")[1]
    inflection = values("inflection")
    inflection = inflection[len(pos) :] if inflection[: len(pos)] == pos else inflection
    secondary = [tag if tag.startswith("<") else f"<{tag}>" for tag in values("secondary")]
    functions = "|@".join(function.removeprefix("@") for function in values("function"))
    number, head = word.get("id", ""), word.get("head", "")
    return conllu.write(
        int(number) if number.isdecimal() else count,
        word["form"],
        "" if lemma == "|" else lemma,
        pos + inflection + secondary,
        head if head.isdecimal() else "",
        functions,
    )
