"""Parse a rule: `"<wordform>" TYPE:name FLAGS arguments TARGET set IF contexts`, and what some types add."""

import re

from cgtune.grammar.cursor import Cursor
from cgtune.grammar.expressions import MAX_DEPTH, read_context, read_set
from cgtune.grammar.lexemes import BLANKS, LINE_ENDS, Tag
from cgtune.grammar.syntax import Context, Rule

# Rule types, by the number of sets that they take as arguments.
_ARGUMENTS = {
    keyword: count
    for count, keywords in enumerate(
        (
            "SELECT REMOVE IFF DELIMIT UNMAP PROTECT UNPROTECT REMCOHORT SETPARENT SETCHILD REMPARENT "
            "SWITCHPARENT MOVE SWITCH WITH EXTERNAL",
            "MAP ADD REPLACE APPEND COPY RESTORE ADDCOHORT COPYCOHORT SPLITCOHORT MERGECOHORTS JUMP "
            "REMVARIABLE ADDRELATION SETRELATION REMRELATION EXECUTE",
            "SUBSTITUTE SETVARIABLE ADDRELATIONS SETRELATIONS REMRELATIONS",
        )
    )
    for keyword in keywords.split()
}
RULE_TYPES = tuple(_ARGUMENTS)

_WITH_EXCEPTIONS = ("COPY", "COPYCOHORT", "REPLACE")
_PLACING_TAGS = ("ADD", "MAP", "SUBSTITUTE", "COPY")  # BEFORE or AFTER some tag of the reading
_SIDES = ("BEFORE", "AFTER")
# Rule types that act on a second cohort, with the words that lead to its contexts.
_CONNECTIVES = {
    "MOVE": _SIDES,
    "SWITCH": ("WITH",),
    "MERGECOHORTS": ("WITH",),
    **{
        keyword: ("TO", "FROM")
        for keyword in RULE_TYPES
        if "RELATION" in keyword or keyword in ("SETPARENT", "SETCHILD", "COPYCOHORT")
    },
}
_LAST_FLAGS = ("WITHCHILD", "NOCHILD", *_SIDES)
# Unlike other keywords, a flag has to end where a word does. The last three are set names before CG-3 1.4.
_FLAG = re.compile(
    r"(?:NEAREST|ALLOWLOOP|ALLOWCROSS|DELAYED|IMMEDIATE|IGNORED|LOOK(?:DELETED|DELAYED|IGNORED)|(?:UN)?SAFE"
    r"|REMEMBERX|RESETX|(?:KEEP|VARY)ORDER|ENCL_(?:INNER|OUTER|FINAL|ANY)|(?:NO)?ITERATE|UNMAPLAST|REVERSE"
    rf"|SUB:[^{BLANKS};]*|OUTPUT|CAPTURE_UNIF|REPEAT|WITHCHILD|NOCHILD|BEFORE|AFTER"
    rf"|(?:NOMAPPED|NOPARENT|DETACH)(?!\s*(?:;|IF\b)))(?=[{BLANKS}(])",
    re.IGNORECASE,
)
# At a `#` in a rule's name CG-3 skips to the next line, as for a comment, but goes on reading the name there.
_RUN_ON_NAME = re.compile(
    rf"(?=(?:\\.|[^{BLANKS};(#])*+#)(?:\\.|#[^{LINE_ENDS}]*+(?:.[^;(]?)?|[^{BLANKS};(])++", re.DOTALL
)


def read_rule(cursor: Cursor, wordform: Tag | None, depth: int = 0) -> Rule:
    """Read a rule from its type on. `depth` counts the WITH blocks around it."""
    start, keyword = cursor.at, cursor.accept(*RULE_TYPES)
    if not keyword:
        raise cursor.error("a keyword such as LIST, SECTION or SELECT")
    name = _read_name(cursor)
    head = cursor.since(start)
    if keyword == "EXTERNAL":
        cursor.expect("ONCE", "ALWAYS")
        cursor.take_quotable("a program")
    flags = _read_flags(cursor)
    _read_arguments(cursor, keyword, flags)
    cursor.accept("TARGET")
    _read_children(cursor)
    target = read_set(cursor)
    cursor.accept("IF")
    contexts = _read_contexts(cursor)
    if keyword in _CONNECTIVES:
        cursor.expect(*_CONNECTIVES[keyword])
        cursor.accept(*_SIDES)
        _read_children(cursor)
        contexts += _read_contexts(cursor)
    if keyword == "WITH" and cursor.accept("{"):
        _read_block(cursor, depth + 1)
    # CG-3 only warns of a missing semicolon. But it takes the start of a line for the wordform of a rule.
    if not cursor.accept(";") and not depth and cursor.is_on_same_line:
        raise cursor.error("';'")
    return Rule(
        keyword=keyword,
        head=head,
        name=name,
        wordform=wordform,
        flags=flags,
        target=target,
        contexts=contexts,
    )


def _read_name(cursor: Cursor) -> str:
    if not cursor.accept(":"):
        return ""
    if run_on := _RUN_ON_NAME.match(cursor.text, cursor.end):
        cursor.move_to(run_on.end())
        cursor.run_on_names.append(cursor.since(run_on.start()))
        return run_on[0].split()[0]
    return cursor.take("a rule name", "(").text if cursor.at == cursor.end and not cursor.sees("(") else ""


def _read_flags(cursor: Cursor) -> tuple[str, ...]:
    flags = []
    while flag := cursor.accept_match(_FLAG):
        flags.append(flag)
        if flag in _LAST_FLAGS:
            break
    return tuple(flags)


def _read_arguments(cursor: Cursor, keyword: str, flags: tuple[str, ...]) -> None:
    """Pass the sets before the target. Only their tags and names are kept, by the cursor."""
    for _ in range(("WITHCHILD" in flags) + _ARGUMENTS[keyword]):
        read_set(cursor)
    if keyword in _WITH_EXCEPTIONS and cursor.accept("EXCEPT"):
        read_set(cursor)
    if keyword in ("ADDCOHORT", "COPYCOHORT"):
        cursor.accept(*_SIDES)
    if keyword in _PLACING_TAGS and (cursor.accept(*_SIDES) or set(_SIDES) & set(flags)):
        read_set(cursor)


def _read_children(cursor: Cursor) -> None:
    if cursor.accept("WITHCHILD", "NOCHILD") == "WITHCHILD":
        read_set(cursor)


def _read_contexts(cursor: Cursor) -> tuple[Context, ...]:
    contexts = []
    while cursor.sees("("):
        contexts.append(read_context(cursor))
    return tuple(contexts)


def _read_block(cursor: Cursor, depth: int) -> None:
    """Pass the rules inside a WITH, which count as part of it."""
    if depth > MAX_DEPTH:
        raise cursor.error(f"at most {MAX_DEPTH} levels of WITH")
    while not cursor.accept("}"):
        read_rule(cursor, None, depth)
