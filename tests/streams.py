"""Hypothesis strategies for annotated text, with the awkward parts of each format."""

from hypothesis import strategies as st

WORDS = [
    "cat",
    "Cat",
    "saw",
    "see",
    "é",
    "e\u0301",
    "İz",
    "ΟΣ",
    "ad hoc",
    "a=b",
    ".",
    "$.",
    '"',
    "*x",
    "#1",
    "{0}",
    "_",
]
VISL_TAGS = [
    "N S",
    "N P",
    "<Azo> N S @SUBJ>",
    "V PR",
    "V PCP2 PAS",
    "<poss 3S> DET",
    "N S @>N",
    "PRP",
    "N S <Correct>",
]
TEXT = ["\n", "</s>\n", "<s id=7>\n", "# note\n", "stray words\n", '\tRE "do" V\n', "<STREAMCMD:FLUSH>\n"]
COMMANDS = ['<STREAMCMD:IGNORE>\n"<hidden>"\n\t"hidden" N S\nhidden [hidden] N S\n<STREAMCMD:RESUME>\n']

word = st.sampled_from(WORDS)
tags = st.sampled_from(VISL_TAGS)
mark = st.sampled_from(["", "", " #1->2", " #2->0", " #3->2", " #3→3", " #4->", " #5->9"])
line_end = st.sampled_from(["\n", "\n", "\r\n", " \n"])


def _joined(*parts):
    return st.tuples(*(st.just(part) if isinstance(part, str) else part for part in parts)).map("".join)


def _some(strategy, least=1, most=3):
    return st.lists(strategy, min_size=least, max_size=most).map("".join)


def _stream(unit, other):
    return _joined(unit, _some(st.one_of(unit, unit, unit, st.sampled_from(other)), 2, 25))


_indent = st.sampled_from(["\t", "\t", "\t", "\t\t", "  ", ";\t"])
_cohort = _joined(
    '"<', word, '>"', line_end, _some(_joined(_indent, '"', word, '" ', tags, mark, line_end), 0)
)
_line = _joined(word, _some(_joined(" \t[", word, "] ", tags), 1, 2), mark, line_end)
_apertium_word = st.sampled_from(
    ["cat", "Cat", "é", "ad hoc", "km\\/h", "a+b", ".", "*x", "¬y", "\\$", "{0}"]
)
_apertium_tags = st.sampled_from(
    ["<n><sg>", "<n><pl>", "<vblex><past># up", "<pr>+el<det>", "<n>+cat<n><sg>", ""]
)
_unit = _joined("^", _apertium_word, _some(_joined("/", _apertium_word, _apertium_tags)), "$")
_conllu_line = _joined(
    st.sampled_from(["1", "2", "3", "12", "1-2", "2.1"]),
    "\t",
    word,
    "\t",
    word,
    st.sampled_from(["\tNOUN\t_\tNumber=Sing\t", "\tVERB\t_\t_\t", "\t_\tNN\t_\t"]),
    st.sampled_from(["0", "1", "2", "_"]),
    st.sampled_from(["\tnsubj\t_\t_", "\tcompound\t2:x\tSpaceAfter=No"]),
    line_end,
)

_plain_tags = st.one_of(tags.map(" ".__add__), st.sampled_from(["", " N S <f:7> <fSUBJ/H:2>", " <x>"]))
_plain_reading = _joined(
    st.sampled_from(["\t", "\t", "\t", "\t\t", ";\t"]), '"', word, '"', _plain_tags, "\n"
)
_plain_cohort = _joined('"<', word, '>"\n\t"', word, '"', _plain_tags, "\n", _some(_plain_reading, 0, 2))

_plain_word = st.sampled_from(["cat", "Cat", "saw", "see", "é", "ad hoc", ".", "{0}"])
_plain_field = _joined(
    st.sampled_from(["/", "/", "/", "/*", "/¬"]),
    _plain_word,
    st.sampled_from(
        [
            "<N><S>",
            "<N><P><f:7>",
            "<V><fVAL\\/vt:9><vt>",
            "<V><PR>",
            "<V><PR># up",
            "<PRP>+el<DET>",
            "<N><S><#1→2>",
            "",
        ]
    ),
)

PLAIN_LEXICAL_UNITS = _stream(
    _joined("^", _plain_word, _some(_plain_field), "$"), [" ", "\n", "[<b>]", "[^y]", "\\^", "[", "]", "x>$"]
)
PLAIN_COHORTS = _stream(_plain_cohort, ["\n", ": \n", "</s>\n"])  # laid out as an analyser writes them
STREAMS = {
    "cohorts": _stream(_cohort, [*TEXT, *COMMANDS, '"<s>"\n', '\ufeff"<cat>"\n\t"cat" N S\n']),
    "visl": _stream(_line, [*TEXT, *COMMANDS, "$. #9->0\n", '$" PU @PU #1->0\n']),
    "apertium": _stream(_unit, [" ", "\n", "[\\^x\\$]", "[^y]", " ^/$", "\\["]),
    "conllu": _stream(_conllu_line, ["\n", "# text = cat\n", "1\tshort\n"]),
}
TAGSETS = {"cohorts": "visl", "visl": "visl", "apertium": "apertium", "conllu": "ud"}
