"""Parse each distinct shape of unit once.

A shape is a unit without its words and our numbers, as `harvest.read.cutting` leaves it. A block has some
100,000 distinct units but only a few thousand shapes, and those recur in the next block:

    gatos [gato] N M P @SUBJ>     form `gatos`, lemma `gato`, shape `_ [_] N M P @SUBJ>`
"""

import json
import re
from collections import Counter
from collections.abc import Callable, Sequence
from functools import lru_cache, partial
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from cgstream.columnar.arrays import (
    NONE,
    Floats,
    Ints,
    Labels,
    Ragged,
    encode,
    labels_of,
    starts_of_runs,
    to_mask,
)
from cgstream.formats.notation import numeric_tag
from cgstream.formats.registry import FORMATS, Format
from cgstream.splitting import IGNORE, RESUME, as_command
from cgstream.tagsets.tagset import Analysis, Mark, Role, Tagset, WordClass
from cgstream.tokens import Reading, Token
from harvest.model.settings import PARTS_PER_TOKEN, Counting
from harvest.read.cutting import GAP, LEMMA_MARK, WEIGHT_MARK, WEIGHT_TAGS, cut_readings, cut_units

# The parser sees the further lemmas as GAP0; GAP1; and so on, and the weights as <fcGAP:0> <fcGAP:1>.
_GAP = re.compile(f"{GAP}(?:([0-9]+);)?")
_SEMANTIC_ROLE = "§"


class Share(NamedTuple):
    """A reading, and how many of a token's `PARTS_PER_TOKEN` count toward it.

    Stated weights overrule `parts`. The reading's own is `weight`, or the one cut out at `weight_place`.
    It stands once for each of its functions, with its whole weight each time: `copies` times.
    """

    lemma: str
    pos: str
    tags: str
    parts: int
    weight: float = 0
    weight_place: int = NONE
    copies: int = 1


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


class Shares(NamedTuple):
    """A row for each reading that counts: its unit, and the fields of a `Share`."""

    unit: Ints
    lemma: Callable[[], Labels]
    pos: Labels
    tags: Labels
    parts: Ints


class Shapes:
    """The fields of `Shape` as columns, with a row for each of some units."""

    def __init__(self, texts: pa.Array, format_name: str, counting: Counting) -> None:
        self._is_weighted = counting.ambiguous == "weighted"
        units = cut_units(texts, format_name)
        cut = cut_readings(units.shapes.names, format_name, keeps_weights=self._is_weighted)
        shapes = list(map(shape_parser(format_name, counting), cut.shapes.names.to_pylist()))
        self._columns = _columns(shapes, Shape._fields)
        self._shape = cut.shapes.ids.take(units.shapes.ids).astype(np.intp)
        self._forms, self._weights = units.forms, cut.weights
        self._lemmas = pa.concat_arrays([units.lemmas, cut.lemmas])
        self._second_lemma = cut.first_lemma.take(units.shapes.ids) + len(texts)
        self._first_weight = cut.first_weight.take(units.shapes.ids)

    def numbers(self, name: str, dtype: type) -> Any:  # noqa: ANN401 - an array of `dtype`
        return np.array(self._columns[name], dtype)[self._shape]

    def labels(self, name: str) -> Labels:
        """Return a field of strings, with gaps where the words were cut out."""
        return labels_of(self._columns[name]).at(self._shape)

    def forms(self) -> Labels:
        return _fill(self.labels("form"), self._forms, np.arange(len(self._shape)))

    def lemmas(self, name: str) -> Labels:
        """Return the field `lemma` or `first_part`, with its gaps filled."""
        return self._with_lemmas(self.labels(name), np.arange(len(self._shape)))

    def shares(self) -> Shares:
        lists = self._columns["shares"]
        columns = _columns([share for shares in lists for share in shares], Share._fields)
        units, items = Ragged.of_lengths(list(map(len, lists))).expand(self._shape)
        parts: Ints = np.array(columns["parts"], np.int64)[items]
        if self._is_weighted and len(units):
            weights, places, copies = (
                np.array(columns[name], dtype)[items]
                for name, dtype in (("weight", float), ("weight_place", int), ("copies", int))
            )
            cut = np.flatnonzero(places != NONE)
            weights[cut] = self._weights[self._first_weight[units[cut]] + places[cut]]
            parts = _divide(units, weights.clip(0, 100) / copies, parts)
            units, items, parts = (each.compress(parts != 0) for each in (units, items, parts))
        lemma, pos, tags = (labels_of(columns[name]).at(items) for name in ("lemma", "pos", "tags"))
        return Shares(units, partial(self._with_lemmas, lemma, units), pos, tags, parts)

    def _with_lemmas(self, templates: Labels, units: Ints) -> Labels:
        gaps = map(_GAP.match, templates.names.to_pylist())
        places = np.array([int(gap[1]) if gap and gap[1] else NONE for gap in gaps], int).take(templates.ids)
        return _fill(
            templates, self._lemmas, np.where(places == NONE, units, self._second_lemma[units] + places)
        )


def _columns(rows: Sequence[tuple[Any, ...]], names: Sequence[str]) -> dict[str, Sequence[Any]]:
    return dict(zip(names, zip(*rows, strict=True) if rows else [()] * len(names), strict=True))


def _fill(templates: Labels, fillings: pa.Array, places: Ints) -> Labels:
    """Fill the gap at the start of each row's template with `fillings[places[row]]`."""
    has_gap = to_mask(pc.starts_with(templates.names, GAP))[templates.ids]
    rows = np.flatnonzero(has_gap)
    filled = fillings.take(places.take(rows))
    rests = pc.replace_substring_regex(templates.names, f"^{_GAP.pattern}", "")
    if Labels(templates.ids[rows], rests).is_filled().any():
        filled = pc.binary_join_element_wise(filled, rests.take(templates.ids[rows]), "")
    ids = np.where(has_gap, len(templates.names) - 1 + np.cumsum(has_gap), templates.ids)
    return encode(pa.concat_arrays([templates.names, filled])).at(ids)


def _divide(units: Ints, weights: Floats, otherwise: Ints) -> Ints:
    """Divide each unit's parts among its readings by their weights, or as `otherwise` if it has none.

    The first of its largest parts makes up for rounding.
    """
    is_first = starts_of_runs(units)
    firsts, group = np.flatnonzero(is_first), np.cumsum(is_first) - 1
    totals = np.bincount(group, weights)[group]
    stated = np.rint(PARTS_PER_TOKEN * weights / np.where(totals > 0, totals, 1)).astype(np.int64)
    parts = np.where(totals > 0, stated, otherwise)
    largest = np.flatnonzero(parts == np.maximum.reduceat(parts, firsts)[group])
    parts[largest[starts_of_runs(group[largest])]] += PARTS_PER_TOKEN - np.add.reduceat(parts, firsts)
    return parts


def shape_parser(format_name: str, counting: Counting) -> Callable[[bytes], Shape]:
    """Return a parser of shapes whose cache lasts from one block to the next."""
    return _cached_parser(format_name, json.dumps(counting.tagset), counting.ambiguous)


@lru_cache(maxsize=1)
def _cached_parser(format_name: str, tagset: str, ambiguous: str) -> Callable[[bytes], Shape]:
    parse = partial(_parse, FORMATS[format_name], Tagset(json.loads(tagset)), ambiguous)
    cached = lru_cache(maxsize=1 << 16)(parse)
    return lambda text: cached(text) if len(text) < 2048 else parse(text)


def _parse(stream_format: Format, tagset: Tagset, ambiguous: str, encoded: bytes) -> Shape:
    text = _numbered(_numbered(encoded, LEMMA_MARK, b"\0%d;"), b":" + WEIGHT_MARK, b"\0:%d").decode()
    unit = stream_format.parse(text)
    ignoring = {IGNORE: 1, RESUME: -1}.get(as_command(text), 0) * stream_format.obeys_commands
    shape = Shape(unit.token is not None, unit.boundary, len(unit.problems), ignoring)
    return _describe(shape, unit.token, tagset, ambiguous) if unit.token else shape


def _numbered(text: bytes, mark: bytes, form: bytes) -> bytes:
    first, *rest = text.split(mark)
    return first + b"".join([form % number + part for number, part in enumerate(rest)])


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
    """Find the lemma before the last part of a compound that the analyser has marked."""
    for sub in reading.subs[:1]:
        analysis = tagset.analyse(sub)
        if analysis.word_class is WordClass.NOUN or Mark.COMPOUND_PART in analysis.marks:
            return sub.lemma
    return ""


def _shares(readings: Sequence[tuple[Reading, Analysis]], ambiguous: str) -> tuple[Share, ...]:
    """Divide a token among its tag strings, and each of those among its readings."""
    strings = Counter(analysis.tags for _, analysis in readings)
    if len(readings) == 1 or ambiguous in ("skip", "first"):
        reading, analysis = readings[0]
        return (Share(reading.lemma, analysis.pos, analysis.tags, PARTS_PER_TOKEN),) * (len(strings) == 1)
    weights = [1 / strings[analysis.tags] for _, analysis in readings]
    parts = [round(PARTS_PER_TOKEN * weight / sum(weights)) for weight in weights]
    parts[parts.index(max(parts))] += PARTS_PER_TOKEN - sum(parts)
    copies = Counter(tags for tags, _ in {(analysis.tags, analysis.functions) for _, analysis in readings})
    return tuple(
        Share(reading.lemma, a.pos, a.tags, part, *_weight(reading), copies[a.tags])
        for (reading, a), part in zip(readings, parts, strict=True)
    )


def _weight(reading: Reading) -> tuple[float, int]:
    """Read a reading's weight, or its place among the weights that were cut out."""
    tags = {
        name.rstrip(GAP): (0, int(value)) if name.endswith(GAP) else (value, NONE)
        for name, value in filter(None, map(numeric_tag, reading.tags))
    }
    return next((tags[name] for name in WEIGHT_TAGS if name in tags), (0, NONE))
