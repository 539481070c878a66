"""Recognise the tags that are no part of an analysis: the filter's own, other numbers, and trace marks."""

import re

from cgstream.formats.affixes import GUESS

# CG-3 reads <f=3> as <f:3>.
_VALUE = r"[:=]-?[0-9.]+>"
# Every name with a slash is ours: fSUBJ/H. In the Apertium stream it has a backslash, which cg-proc drops.
_GUESS = "<" + GUESS.replace("/", r"\\?/") + _VALUE
# A valency tag is ours if its evidence follows. A guess keeps its tag until --strip: nothing renews it.
_VALENCY = r"<(?:v[tir]|TOP|[^<>\s]*\^vp)>[ \t]?<fVAL\\?/[^<>:=\s]*" + _VALUE

OWN = rf"(?:(?!{_GUESS})<(?:f[rewc]?|b|S|f[^<>:=\s]*/[^<>:=\s]*){_VALUE}|{_VALENCY})"
NUMERIC = rf"<[^<>=:!\s]+{_VALUE}"
# The start of a trace mark, such as SELECT:12:name.
TRACE = (
    "(?:SELECT|REMOVE|IFF|(?:UN)?(?:MAP|PROTECT)|REPLACE|SUBSTITUTE|APPEND|COPY|DELIMIT|RESTORE|WITH"
    r"|(?:ADD|REM|SET|MOVE|SWITCH|SPLIT|MERGE|EXTERNAL)[-A-Z]*)(?:\(\S*?\))?:[0-9]"
)

GUESS_TAG = re.compile(rf"[ \t]?{_GUESS}")
VALENCY_TAG = re.compile(_VALENCY)
