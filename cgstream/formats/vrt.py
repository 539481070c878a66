"""CWB vertical text with named columns, converted line for line to CoNLL-U."""

import re
from collections.abc import Iterable, Iterator, Sequence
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


def to_conllu(lines: Iterable[str], source: str, columns: Sequence[str] = ()) -> Iterator[str]:
    """Convert lines. Without `columns`, a `#vrt positional-attributes` comment or a header row names them."""
    names, places = list(columns), _places(columns, source, None) if columns else {}
    count, has_sentences = 0, False
    for number, text in enumerate(lines, 1):
        line = text.strip(" \r\n\ufeff")
        fields = [field.strip() for field in line.split("\t")]
        if header := _header(line, fields, names):
            if not columns:
                names, places = header, _places(header, source, number)
            yield "#\n"
        elif not line.strip(BLANK) or _MARKUP.match(line.strip(BLANK)):
            is_end = not line.strip(BLANK) or markup_boundary(line) is Boundary.STRONG
            has_sentences = has_sentences or bool(_SENTENCE.match(line.strip(BLANK)))
            count = 0 if is_end else count
            yield "\n" if is_end else "#\n"
        elif not names:
            raise InputError(f"the columns of this vertical file have no names. {_NAME_THEM}", source, number)
        elif len(fields) < len(names) or any(fields[len(names) :]):
            cause = f"{len(fields)} columns, but {len(names)} names ({','.join(names)}). {_NAME_THEM}"
            raise InputError(cause, source, number)
        else:
            # Numbers that run on would overrule a full stop, so they need sentence marks or heads to serve.
            count += has_sentences or "head" in places
            yield _word(count, {role: _text(fields[place]) for role, place in places.items()})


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
    wanted = [name for role, known in _NAMES.items() if role not in places for name in known]
    for name in names if line is None else ():
        for near in get_close_matches(name, wanted, n=1, cutoff=0.8):
            raise InputError(f"unknown column {name!r}. Did you mean {near}? To skip one, call it _.", source)
    return places


def _text(field: str) -> str:
    return _ENTITY.sub(lambda entity: _ENTITIES[entity[0]], field) if "&" in field else field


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
        int(number) if _NUMBER.fullmatch(number) else count,
        word["form"],
        "" if lemma == "|" else lemma,
        pos + inflection + secondary,
        head if _NUMBER.fullmatch(head) else "",
        functions,
    )
