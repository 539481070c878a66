"""Take out of units what makes them many: their words, and the numbers of our own tags.

    "<saw>"  "see" <f:9> <fc:88.6> V  "saw" <fc:11.4> N     a unit, here on one line
    "<_>"  "_" <f:9> <fc:88.6> V  "saw" <fc:11.4> N         `cut_units` takes `saw` and `see`
    "<_>"  "_" <fc:W> V  "L" <fc:W> N                       `cut_readings` takes `saw`, 88.6 and 11.4

A unit that the patterns below do not match stays whole, so they decide speed and never the result.
"""

from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from cgstream.columnar.arrays import Floats, Ints, Labels, Mask, encode, to_mask
from cgstream.columnar.scanning import Bytes, every, find, find_next, has, has_any, pieces, unpack, without
from cgstream.formats.registry import APERTIUM, COHORTS

GAP = "\0"
LEMMA_MARK, WEIGHT_MARK = b"\xfe", b"\xff"  # bytes that UTF-8 never has
WEIGHT_TAGS = ("fc", "fe", "fr")  # in the order in which they are trusted


class _Syntax(NamedTuple):
    """`pattern` matches a unit whose form and first lemma hold no syntax. It is RE2, for bytes.

    The form has `before` and `after` bytes of its own markup. The rest are characters that delimit a part.
    """

    pattern: str
    before: int
    form_end: str
    after: int
    lemma_open: str
    lemma_end: str


_SYNTAX = {
    "visl": _Syntax(
        r'[^\s$<#"\[\xEF][^\s"\[]*[ \t]+["\[]\*?[^\s"\]*<][^\s"\]]*["\]]', 0, " \t", 0, '["', ']"'
    ),
    "cohorts": _Syntax(r'"<[^\n">]+>"\r?\n[ \t]+"\*?[^"\\\n*<][^"\\\n]*"[ \t\r\n]', 2, ">", 2, '"', '"'),
    "apertium": _Syntax(r"\^[^\\/<$=][^\\/<$]*/\*?[^\\/<$*~\xC2][^\\/<$~]*[<$]", 1, "/", 0, "/", "<$"),
    "conllu": _Syntax(r"0\t\S+\t[^\s_*<@|-][^\s|]*\t", 2, "\t", 0, "\t", "\t"),
}
_ATTRIBUTES = r"(?m)^<(s|p|ext) [^\t\n]*>\r?$"  # each sentence has its own

# Shapes whose further lemmas and numeric tags can be found by their delimiters alone.
_LEMMA = r'\*?[^"\\\[\]<>/$+~*¬\s](?:[^"\\\[\]<>/$+~\t\n]*[^"\\\[\]<>/$+~\s])?'
_TAGS = r'(?:[ \t]+(?:<[^<>"“\[\]\t\n]+>|[^<"“\[\]\s\pZ][^"“\[\]\s\pZ]*))*'
_ANGLED = r"<[@#]?[^<>\\/$@#:\s][^<>\\/$:\s]*>"
_NUMERIC = r"<\w+(?:\\?/[^<>\\/$:\s]+)?:[0-9.]+>"
_PART = rf"{_LEMMA}{_ANGLED}(?:{_ANGLED}|{_NUMERIC})*(?:#[^<>\\/$+]*(?:{_NUMERIC})*)?"
_TEXT = r'(?:<?[^"<\n]*\n)*<?[^"<\n]*'
_REGULAR = {
    "cohorts": rf'^"<\x00>"\r?\n(?:;?[ \t]+"{_LEMMA}"{_TAGS}[ \t]*\r?\n)+{_TEXT}$',
    "visl": rf"^\x00(?:[ \t]+\[{_LEMMA}\]{_TAGS})+\s*$",
    "apertium": rf"^\^\x00(?:/¬?{_PART}(?:\+{_PART})*)+\$",
}
_OWN_TAG = r"^<(?:[bS]|f[^<>=:!\s\pZ]*):[0-9]+(?:\.[0-9]+)?>$"


class SplitUnits(NamedTuple):
    """Units taken apart. `forms` and `lemmas` are empty where a unit is its own shape."""

    shapes: Labels
    forms: pa.Array
    lemmas: pa.Array


def cut_units(texts: pa.Array, format_name: str) -> SplitUnits:
    """Take the form and the first lemma out of each text."""
    syntax, (data, bounds) = _SYNTAX[format_name], unpack(texts)
    rows = np.flatnonzero(to_mask(pc.match_substring_regex(texts, "^" + syntax.pattern)))
    form_start = bounds[rows] + syntax.before
    form_end = find_next(data, form_start, syntax.form_end)
    lemma_start = find_next(data, form_end + syntax.after, syntax.lemma_open) + 1
    lemma_start += has(data, lemma_start, "*")
    cuts = np.repeat(bounds[:-1, None], 5, axis=1)
    cuts[rows, 1:] = np.column_stack(
        (form_start, form_end, lemma_start, find_next(data, lemma_start, syntax.lemma_end))
    )
    parts = pieces(data, np.append(cuts, bounds[-1]))
    before, forms, between, lemmas, rest = (every(parts, n, 5) for n in range(5))
    gaps = pc.if_else(pc.equal(forms, b""), b"", GAP.encode())
    shapes = encode(pc.binary_join_element_wise(before, between, rest, gaps))
    if format_name != APERTIUM.name:
        shapes = encode(pc.replace_substring_regex(shapes.names, _ATTRIBUTES, r"<\1>")).at(shapes.ids)
    return SplitUnits(shapes, forms.view(pa.string()), lemmas.view(pa.string()))


class SplitReadings(NamedTuple):
    """Shapes taken further apart. Those of shape i start at `first_lemma[i]` and `first_weight[i]`."""

    shapes: Labels
    lemmas: pa.Array
    first_lemma: Ints
    weights: Floats
    first_weight: Ints


def cut_readings(shapes: pa.Array, format_name: str, *, keeps_weights: bool) -> SplitReadings:
    """Put marks in place of the further lemmas of each shape and of its weights, and drop our other tags."""
    is_regular = to_mask(pc.match_substring_regex(shapes.view(pa.string()), _REGULAR.get(format_name, "$.")))
    rows = np.flatnonzero(is_regular)
    data, bounds = unpack(shapes.take(rows))
    is_apertium = format_name == APERTIUM.name
    lemmas = _further_lemmas(data, format_name)
    tags, is_weight = _own_tags(data, is_spaced=not is_apertium)
    if is_apertium:  # what follows the $ is a blank
        ends = find_next(data, bounds[:-1], "$")
        lemmas = lemmas[lemmas[:, 0] < ends[_owners(bounds, lemmas)]]
        is_inside = tags[:, 0] < ends[_owners(bounds, tags)]
        tags, is_weight = tags[is_inside], is_weight[is_inside]
    is_weight &= keeps_weights
    values = tags[is_weight] + (len("<fc:"), -len(">"))
    dropped = tags[~is_weight] - (not is_apertium, 0)
    texts, weights = _spans(data, lemmas).view(pa.string()), _spans(data, values).view(pa.string())

    data[lemmas[:, 0]], data[values[:, 0]] = ord(LEMMA_MARK), ord(WEIGHT_MARK)
    cuts = np.concatenate((np.add(np.concatenate((lemmas, values)), (1, 0)), dropped))
    cuts = cuts[np.argsort(cuts[:, 0], kind="stable")]
    rests = without(data, bounds, cuts, _owners(bounds, cuts))

    def firsts(spans: Ints) -> Ints:
        return np.searchsorted(rows[_owners(bounds, spans)], np.arange(len(shapes)))

    merged = encode(pc.replace_with_mask(shapes, is_regular, rests))
    return SplitReadings(merged, texts, firsts(lemmas), weights.cast(pa.float64()).to_numpy(), firsts(values))


def _further_lemmas(data: Bytes, format_name: str) -> Ints:
    """Find the start and end of each lemma but the first, less the sign of an unknown or removed word."""
    if format_name == APERTIUM.name:
        joints = find(data, "/+")
        starts = joints[has(data, joints - 1, ">")] + 1
        starts += len("¬".encode()) * has(data, starts, "¬")
        spans = np.column_stack((starts, find_next(data, starts, "<")))
    else:
        spans = np.add(find(data, '"' if format_name == COHORTS.name else "[]").reshape(-1, 2), (1, 0))
    spans[:, 0] += has(data, spans[:, 0], "*")
    return np.asarray(spans[~has_any(data, spans[:, 0], "<" + GAP)])


def _own_tags(data: Bytes, *, is_spaced: bool) -> tuple[Ints, Mask]:
    """Find the start and end of each of our numeric tags, and tell whether it is a weight."""
    signs = find(data, "<>")
    opens = np.flatnonzero(has(data, signs[:-1], "<") & has_any(data, signs[:-1] + 1, "fbS"))
    spans = np.column_stack((signs[opens], signs[opens + 1] + 1))
    if is_spaced:
        spans = spans[has_any(data, spans[:, 0] - 1, " \t") & has_any(data, spans[:, 1], " \t\r\n")]
    spans = spans[has(data, spans[:, 1] - 1, ">")]
    ids, names = encode(_spans(data, spans).view(pa.string()))
    is_own = to_mask(pc.match_substring_regex(names, _OWN_TAG)).take(ids)
    is_weight = to_mask(pc.match_substring_regex(names, f"^<(?:{'|'.join(WEIGHT_TAGS)}):")).take(ids)
    return spans[is_own], is_weight[is_own]


def _spans(data: Bytes, spans: Ints) -> pa.Array:
    return every(pieces(data, np.append(0, spans)), 1, 2)


def _owners(bounds: Ints, spans: Ints) -> Ints:
    return np.searchsorted(bounds, spans[:, 0], "right") - 1
