"""CoNLL-U. A unit is a line; its reading is UPOS, the features, and the relation as an `@` tag."""

import re

from cgstream.formats.notation import BLANK, numbered
from cgstream.tokens import Boundary, Reading, Token, Unit, malformed

SIGNATURE = re.compile(r"^\ufeff?[0-9]+(?:\t[^\t\n]*){7}", re.MULTILINE)
COLUMNS = 10

_NUMBER = re.compile(r"[0-9]{1,9}")
_NOT_A_WORD = re.compile(r"#|[0-9]+[-.][0-9]+\t")  # a comment, a range of words, or an empty node


def parse(text: str) -> Unit:
    """Read one line."""
    line = text.lstrip(BLANK)
    if not line:
        return Unit(None, Boundary.WEAK)
    if _NOT_A_WORD.match(line):
        return Unit(None)
    fields = [field.strip(" \r\n") for field in line.split("\t")]
    if len(fields) < COLUMNS or any(fields[COLUMNS:]):
        return _malformed(text, f"has {len(fields)} columns. CoNLL-U has {COLUMNS}, with tabs between them.")
    number, form, lemma, upos, xpos, features, head, relation = fields[:8]
    head = "" if head == "_" else head
    if not _NUMBER.fullmatch(number) or (head and not _NUMBER.fullmatch(head)) or not form:
        return _malformed(text, "lacks its ID, FORM or HEAD. ID is a number, and HEAD a number or _.")
    columns = (xpos if upos == "_" else upos, features, "_" if relation in ("_", "") else f"@{relation}")
    tags = tuple(tag for column in columns if column != "_" for tag in column.replace("|", " ").split())
    reading = Reading(form if lemma in ("_", "") else lemma, tags)
    return Unit(Token(form, (reading,), (), *numbered(number, head)))


def _malformed(text: str, cause: str) -> Unit:
    return Unit(None, problems=(malformed(0, text, cause),))


def write(number: int, form: str, lemma: str, tags: list[str], head: str = "", relation: str = "") -> str:
    """One word's line. The first tag goes in UPOS and the rest in FEATS."""
    fields = (str(number), form, lemma, "".join(tags[:1]), "", "|".join(tags[1:]), head, relation, "", "")
    return "\t".join(" ".join(field.split()) or "_" for field in fields) + "\n"
