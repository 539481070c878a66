"""Parse each distinct shape of unit once.

A shape is a unit whose wordform and first lemma are replaced by a gap. A block has some 100,000 distinct
units but only a few thousand shapes, and those recur in the next block:

    gatos [gato] N M P @SUBJ>     form `gatos`, lemma `gato`, shape `_ [_] N M P @SUBJ>`

A unit that the patterns below do not match is its own shape, so they decide speed and never the result.
"""

import json
from collections import Counter
from collections.abc import Callable, Sequence
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from cgstream.columnar.arrays import NONE, Labels, encode, to_mask
from cgstream.columnar.scanning import every, find_next, has, pieces, unpack
from cgstream.formats.notation import numeric_tag
from cgstream.formats.registry import APERTIUM, FORMATS, Format
from cgstream.splitting import IGNORE, RESUME, as_command
from cgstream.tagsets.tagset import Analysis, Mark, Role, Tagset, WordClass
from cgstream.tokens import Reading, Token
from harvest.model.settings import PARTS_PER_TOKEN, Counting

GAP = "\0"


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
    "apertium": _Syntax(r"\^[^\\/<$]+/\*?[^\\/<$*\xC2][^\\/<$]*[<$]", 1, "/", 0, "/", "<$"),
    "conllu": _Syntax(r"0\t\S+\t[^\s_*<@]\S*\t", 2, "\t", 0, "\t", "\t"),
}
_ATTRIBUTES = r"(?m)^<(s|p|ext) [^\t\n]*>\r?$"  # each sentence has its own
_WEIGHT_TAGS = ("fc", "fe", "fr")
_SEMANTIC_ROLE = "§"


class Share(NamedTuple):
    """A reading, and how many of a token's `PARTS_PER_TOKEN` count toward it."""

    lemma: str
    pos: str
    tags: str
    parts: int


class Shape(NamedTuple):
    """What a unit adds to the counts. `form`, `lemma` and `first_part` may start with a gap.

    `tags` is empty unless the token has one tag string. `first_part` is that of a marked compound.
    `ignoring` is 1 for the command IGNORE and -1 for RESUME.
    """

    is_token: bool = False
    boundary: int = 0
    problems: int = 0
    ignoring: int = 0
    id: int = 0
    head: int = NONE
    is_ambiguous: bool = False
    word_class: int = WordClass.OTHER
    role: int = Role.NONE
    marks: int = 0
    form: str = ""
    lemma: str = ""
    pos: str = ""
    tags: str = ""
    first_part: str = ""
    classes: str = ""
    functions: str = ""
    semantic_roles: str = ""
    shares: tuple[Share, ...] = ()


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


def shape_parser(format_name: str, counting: Counting) -> Callable[[bytes], Shape]:
    """A parser whose cache lasts from one block to the next."""
    return _cached_parser(format_name, json.dumps(counting.tagset), counting.ambiguous)


@lru_cache(maxsize=1)
def _cached_parser(format_name: str, tagset: str, ambiguous: str) -> Callable[[bytes], Shape]:
    parse = partial(_parse, FORMATS[format_name], Tagset(json.loads(tagset)), ambiguous)
    cached = lru_cache(maxsize=1 << 16)(parse)
    return lambda text: cached(text) if len(text) < 2048 else parse(text)


def _parse(stream_format: Format, tagset: Tagset, ambiguous: str, encoded: bytes) -> Shape:
    text = encoded.decode()
    unit = stream_format.parse(text)
    ignoring = {IGNORE: 1, RESUME: -1}.get(as_command(text), 0) * (stream_format is not APERTIUM)
    shape = Shape(unit.token is not None, unit.boundary, len(unit.problems), ignoring)
    return _describe(shape, unit.token, tagset, ambiguous) if unit.token else shape


def _describe(shape: Shape, token: Token, tagset: Tagset, ambiguous: str) -> Shape:
    shape = shape._replace(form=token.form, id=token.id, head=NONE if token.head is None else token.head)
    offered = [(reading, tagset.analyse(reading)) for reading in tagset.candidates(token)]
    known = [(reading, analysis) for reading, analysis in offered if analysis.tags]
    is_ambiguous = len({analysis.tags for _, analysis in known}) > 1
    chosen = (known or offered)[: 1 if ambiguous == "first" else None]
    if not chosen:
        return shape
    reading, analysis = chosen[0]
    analyses = [analysis for _, analysis in chosen]
    shape = shape._replace(
        is_ambiguous=is_ambiguous,
        word_class=analysis.word_class if len({a.word_class for a in analyses}) == 1 else WordClass.OTHER,
        role=analysis.role if len({a.role for a in analyses}) == 1 else Role.NONE,
        marks=analysis.marks,
        shares=_shares(chosen, ambiguous) if known else (),
    )
    if not known or (is_ambiguous and ambiguous != "first"):
        return shape
    return shape._replace(
        lemma=reading.lemma,
        pos=analysis.pos,
        tags=analysis.tags,
        first_part=_first_part(reading, tagset),
        classes=" ".join(sorted({name for a in analyses for name in a.classes})),
        functions=" ".join(sorted({function for a in analyses for function in a.functions})),
        semantic_roles=" ".join(sorted({tag for tag in reading.tags if tag.startswith(_SEMANTIC_ROLE)})),
    )


def _first_part(reading: Reading, tagset: Tagset) -> str:
    """The lemma before the last part of a compound that the analyser has marked."""
    for sub in reading.subs[:1]:
        analysis = tagset.analyse(sub)
        if analysis.word_class is WordClass.NOUN or Mark.COMPOUND_PART in analysis.marks:
            return sub.lemma
    return ""


def _shares(readings: Sequence[tuple[Reading, Analysis]], ambiguous: str) -> tuple[Share, ...]:
    """Divide a token among its tag strings, and each of those among its readings."""
    strings = [analysis.tags for _, analysis in readings]
    if ambiguous in ("skip", "first"):
        weights = [float(len(set(strings)) == 1)]
    else:
        weights = _stated_weights(readings) if ambiguous == "weighted" else []
        weights = weights if any(weights) else [1 / strings.count(string) for string in strings]
    if not any(weights):
        return ()
    parts = [round(PARTS_PER_TOKEN * weight / sum(weights)) for weight in weights]
    parts[parts.index(max(parts))] += PARTS_PER_TOKEN - sum(parts)
    pairs = zip(readings, parts, strict=False)
    return tuple(Share(reading.lemma, a.pos, a.tags, part) for (reading, a), part in pairs if part)


def _stated_weights(readings: Sequence[tuple[Reading, Analysis]]) -> list[float]:
    """A reading that stands once for each of its functions has its whole weight each time."""
    copies = Counter(tags for tags, _ in {(analysis.tags, analysis.functions) for _, analysis in readings})
    return [_weight(reading) / copies[analysis.tags] for reading, analysis in readings]


def _weight(reading: Reading) -> float:
    values = dict(filter(None, map(numeric_tag, reading.tags)))
    return next((min(max(values[name], 0), 100) for name in _WEIGHT_TAGS if name in values), 0)
