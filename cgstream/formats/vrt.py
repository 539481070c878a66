"""CWB vertical text with named columns, converted line for line to CoNLL-U."""

import html
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from enum import IntEnum, auto
from functools import lru_cache
from html.entities import html5

from cgstream.errors import InputError
from cgstream.formats import conllu
from cgstream.formats.notation import BLANK, markup_boundary
from cgstream.formats.vrt_columns import (
    DECLARATION,
    LEMPOS_SUFFIX,
    MARKUP,
    NAME_THEM,
    NO_NAMES,
    declared_in,
    places_of,
)
from cgstream.tokens import Boundary

GLUE = ("<g/>", "<g />")  # stands between two words that the text had without a space

_SENTENCE = re.compile(r"<(?:s|sentence)[\s>]", re.IGNORECASE)
_NUMBER = re.compile(r"[0-9]{1,9}")
_REFERENCE = re.compile(r"&(#[0-9]{1,7};|#[xX][0-9a-fA-F]{1,6};|\w+;)")
_NO_VALUE = ("_", "--", "-")
_CACHE_SIZE = 1 << 16


class Line(IntEnum):
    """What a line is. The kinds from BREAK on end a sentence."""

    WORD = 0
    HEADER = auto()
    MARKUP = auto()
    BREAK = auto()
    SENTENCE_START = auto()


def classify(text: str, columns: Sequence[str]) -> Line:
    """Tell what a line is, and refuse a word that does not have these columns."""
    line = text.strip(BLANK)
    if not line:
        return Line.BREAK
    if MARKUP.match(line) and not DECLARATION.match(line):
        if markup_boundary(line) is not Boundary.STRONG:
            return Line.MARKUP
        return Line.SENTENCE_START if _SENTENCE.match(line) else Line.BREAK
    if declared_in(line) or line == "\t".join(columns):
        return Line.HEADER
    if not columns:
        raise InputError(f"{NO_NAMES} {NAME_THEM}")
    fields = text.split("\t")
    if len(fields) < len(columns) or "".join(fields[len(columns) :]).strip():
        raise InputError(
            f"{len(fields)} columns, but {len(columns)} names ({','.join(columns)}). {NAME_THEM}"
        )
    return Line.WORD


def to_conllu(runs: Iterable[Sequence[str]], source: str, columns: Sequence[str] = ()) -> Iterator[str]:
    """Convert runs of lines. Without `columns`, a comment or a header row in the file names them."""
    converter = _Converter(source, tuple(columns))
    for run in runs:
        for line in filter(None, run):
            converter.add(line)
        yield converter.take(keeps_last_word=True)
    yield converter.take(keeps_last_word=False)


class _Converter:
    def __init__(self, source: str, columns: tuple[str, ...]) -> None:
        self._source = source
        self._columns, self._is_named = columns, bool(columns)
        self._places = places_of(columns, source) if columns else {}
        self._line = 0
        self._number, self._is_in_sentence = 0, False
        self._output: list[str] = []
        self._last_word: int | None = None  # its index in the output, while glue may yet follow it

    def add(self, text: str) -> None:
        self._line += 1
        try:
            kind = classify(text, self._columns)
        except InputError as error:
            raise InputError(error.cause, self._source, self._line) from None
        if kind is Line.WORD:
            self._last_word = len(self._output)
            self._output.append(self._word(text))
        elif kind >= Line.BREAK or (kind is Line.HEADER and self._adopt(declared_in(text))):
            self._number, self._is_in_sentence, self._last_word = 0, kind is Line.SENTENCE_START, None
            self._output.append("\n")
        else:
            if text.startswith(GLUE) and self._last_word is not None:
                self._output[self._last_word] = conllu.without_space_after(self._output[self._last_word])
                self._last_word = None
            self._output.append("#\n")

    def take(self, *, keeps_last_word: bool) -> str:
        """Hand over the output so far."""
        end = self._last_word if keeps_last_word and self._last_word is not None else len(self._output)
        taken, self._output = self._output[:end], self._output[end:]
        self._last_word = 0 if self._output else None
        return "".join(taken)

    def _adopt(self, columns: tuple[str, ...]) -> bool:
        """Take the names in a header, unless the user has given some. Return whether they are new."""
        if self._is_named or not columns or columns == self._columns:
            return False
        self._columns, self._places = columns, places_of(columns, self._source, self._line)
        return True

    def _word(self, text: str) -> str:
        fields = text.split("\t")
        word = {role: fields[place] for role, place in self._places.items()}
        # Numbers that run on would overrule a full stop, so they need sentence marks or heads to serve.
        self._number += self._is_in_sentence or "head" in word
        own_number, head = number_in(word.get("id", "")), number_in(word.get("head", ""))
        cells = [
            f"{self._number if own_number is None else own_number}\t",
            form_cell(word["form"]),
            lempos_cell(word["lempos"]) if "lempos" in word else lemma_cell(word.get("lemma", "")),
            tag_cells(word["pos"], word.get("inflection", ""), word.get("secondary", "")),
            "_\t" if head is None else f"{head}\t",
            function_cells(word.get("function", "")),
        ]
        line = "".join(cells)
        if conllu.NO_SPACE_AFTER not in text:
            return line
        self._last_word = None
        return conllu.without_space_after(line)


def _cached(write: Callable[..., str]) -> Callable[..., str]:
    return lru_cache(maxsize=_CACHE_SIZE)(write)


def _text(field: str) -> str:
    """Strip a field, and expand character references such as `&lt;`, `&eacute;` and `&#233;`."""

    def expand(reference: re.Match[str]) -> str:
        is_known = reference[1].startswith("#") or reference[1] in html5
        return html.unescape(reference[0]) if is_known else reference[0]

    text = field.strip().strip(BLANK)
    return _REFERENCE.sub(expand, text) if "&" in text else text


def _values(field: str) -> list[str]:
    return [value for value in _text(field).replace("|", " ").split() if value not in _NO_VALUE]


@lru_cache(maxsize=_CACHE_SIZE)
def number_in(field: str) -> int | None:
    """Read a word's number or that of its head."""
    return int(_text(field)) if _NUMBER.fullmatch(_text(field)) else None


@_cached
def form_cell(form: str) -> str:
    """Write the column FORM."""
    return conllu.cell(_text(form))


@_cached
def lemma_cell(field: str) -> str:
    """Write the column LEMMA, with the first of a set such as `|a|b|`."""
    lemma = _text(field)
    return conllu.cell(lemma.split("|")[1] if lemma[:1] == lemma[-1:] == "|" else lemma)


@_cached
def lempos_cell(field: str) -> str:
    """Write the column LEMMA, for a lemma with its suffix."""
    return lemma_cell(re.sub(LEMPOS_SUFFIX, r"\1", field.strip()))


@_cached
def tag_cells(pos: str, inflection: str, secondary: str) -> str:
    """Write the columns UPOS, XPOS and FEATS. The inflection may repeat the part of speech."""
    first = ["-"] if _text(pos) == "-" else _values(pos)  # some tagsets tag a dash as itself
    rest = _values(inflection)
    rest = rest[len(first) :] if rest[: len(first)] == first else rest
    bracketed = [tag if tag.startswith("<") else f"<{tag}>" for tag in _values(secondary)]
    return conllu.tag_cells(first + rest + bracketed)


@_cached
def function_cells(functions: str) -> str:
    """Write the columns DEPREL, DEPS and MISC."""
    return conllu.cell("|@".join(name.removeprefix("@") for name in _values(functions))) + conllu.LAST_CELLS
