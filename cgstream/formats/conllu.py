"""CoNLL-U. A unit is a line; its reading is UPOS, the features, and the relation as an `@` tag."""

import re

from cgstream.formats.notation import BLANK, numbered
from cgstream.tokens import Boundary, Reading, Token, Unit, is_punctuation, malformed

SIGNATURE = re.compile(r"^\ufeff?[0-9]+(?:\t[^\t\n]*){7}", re.MULTILINE)
NAMES = ("ID", "FORM", "LEMMA", "UPOS", "XPOS", "FEATS", "HEAD", "DEPREL", "DEPS", "MISC")
COLUMNS = len(NAMES)
DECLARATION = "# global.columns"
LAST_CELLS = "_\t_\n"  # DEPS and MISC
NO_SPACE_AFTER = "SpaceAfter=No"
NO_LEMMA = ("_", "", "<unknown>", "@card@", "@ord@", "-PRON-")  # as TreeTagger and spaCy 2 write it

_DASHES = ("-", "--")  # no lemma either, except for punctuation
_NUMBER = re.compile(r"[0-9]{1,9}")
_NOT_A_WORD = re.compile(r"#|[0-9]+[-.][0-9]+\t")  # a comment, a range of words, or an empty node
_DECLARATION = re.compile(r"#\s*+global\.columns\s*+=(.*)")
_COLOUR = re.compile(r"\x1b\[[0-9;]*+[mK]")
_OLDER_NAMES = {"UPOSTAG": "UPOS", "CPOSTAG": "UPOS", "XPOSTAG": "XPOS", "POSTAG": "XPOS"}


def declared_columns(line: str) -> tuple[str, ...]:
    """Read the names in a `# global.columns =` line of CoNLL-U Plus. Any other line has none."""
    match = _DECLARATION.match(_COLOUR.sub("", line))
    return tuple(_OLDER_NAMES.get(name, name) for name in match[1].upper().split()) if match else ()


def parse(text: str) -> Unit:
    """Read one line."""
    line = text.lstrip(BLANK)
    if not line:
        return Unit(None, Boundary.WEAK)
    if (names := declared_columns(line)) and names[:COLUMNS] != NAMES:
        return _malformed(text, "changes the columns, so what follows is misread. Make it a file of its own.")
    if _NOT_A_WORD.match(line):
        return Unit(None)
    fields = [field.strip(" \r\n") for field in line.split("\t")]
    if len(fields) < COLUMNS or any(fields[COLUMNS:]):
        is_spaced = len(fields) == 1 < len(line.split())
        found = "too few columns" if len(fields) < COLUMNS else f"{len(fields)} columns"
        rule = f"CoNLL-U has {COLUMNS}, or those that `{DECLARATION} =` names, with tabs between them."
        return _malformed(text, f"has {'spaces between its columns' if is_spaced else found}. {rule}")
    number, form, lemma, upos, xpos, features, head, relation = fields[:8]
    head = "" if head == "_" else head
    if not _NUMBER.fullmatch(number) or (head and not _NUMBER.fullmatch(head)) or not form:
        return _malformed(text, "lacks its ID, FORM or HEAD. ID is a number, and HEAD a number or _.")
    columns = (xpos if upos == "_" else upos, features, "_" if relation in ("_", "") else f"@{relation}")
    tags = tuple(tag for column in columns if column != "_" for tag in column.replace("|", " ").split())
    reading = Reading(_lemma(form, lemma), tags)
    return Unit(Token(form, (reading,), (), *numbered(number, head)))


def _lemma(form: str, written: str) -> str:
    """Choose the first of alternatives such as `Speise|Speisen`, and the form where there is no lemma."""
    if written in NO_LEMMA or (written in _DASHES and not is_punctuation(form)):
        return form
    first, _, second = written.partition("|")
    is_compound = form.lower().startswith((first + second[:1]).lower())  # Finnish kirja|kauppa
    return first if first and second and "|" not in form and not is_compound else written


def has_lemma(word: str) -> bool:
    """Whether a word's line gives a lemma, other than for punctuation, where tools often copy the form."""
    _, form, lemma, *_ = word.lstrip(BLANK).split("\t")
    return lemma.strip() not in ("_", "", *_DASHES) and not is_punctuation(form)


def _malformed(text: str, cause: str) -> Unit:
    return Unit(None, problems=(malformed(0, text, cause),))


def write(number: int, form: str, lemma: str, tags: list[str], head: str = "", relation: str = "") -> str:
    """Write one word's line. The first tag goes in UPOS and the rest in FEATS."""
    return f"{number}\t{cell(form)}{cell(lemma)}{tag_cells(tags)}{cell(head)}{cell(relation)}{LAST_CELLS}"


def with_feature(line: str, tag: str) -> str:
    """Add a tag to the FEATS of a word's line."""
    fields, place = line.split("\t"), NAMES.index("FEATS")
    fields[place] = tag if fields[place] == "_" else f"{fields[place]}|{tag}"
    return "\t".join(fields)


def without_space_after(line: str) -> str:
    """Mark a line from `write` as that of a word which the next one follows without a space."""
    return line.removesuffix("_\n") + f"{NO_SPACE_AFTER}\n"


def cell(text: str) -> str:
    """Write one column, with the tab after it."""
    return (" ".join(text.split()) or "_") + "\t"


def tag_cells(tags: list[str]) -> str:
    """Write the columns UPOS, XPOS and FEATS."""
    return cell("".join(tags[:1])) + cell("") + cell("|".join(tags[1:]))
