"""Read vertical text as arrays, into the units that its conversion to CoNLL-U would give.

Converting it line by line takes many times as long as the rest of a harvest. Here the cells of
`cgstream.formats.vrt` are written once for each distinct value of a column.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from cgstream.columnar.arrays import NONE, Groups, Ints, Labels, Mask, encode, repeated, to_mask
from cgstream.columnar.scanning import Bytes, encode_every, find_lines, pieces, without_nuls
from cgstream.columnar.units import Units
from cgstream.errors import InputError
from cgstream.formats import vrt, vrt_columns
from cgstream.formats.vrt import Line
from harvest.read.blocks import LoadedSegment

# A form or lemma that its cell holds unchanged: no reference, no set, no space of any kind.
_PLAIN = r"^[^&|\s\pZ\x0b\x1c-\x1f\x{85}\x{feff}]+$"
_ATTRIBUTES = r"^<(\w+) [^\t]*>\s*$"
_COLUMN_NAMES = [name for names in vrt_columns.NAMES.values() for name in names]
_NOT_WORDS = ("#", "\n")  # the units of markup, and of a sentence's end


class _Rows(NamedTuple):
    """Some lines of a text: where each starts and ends, and the index of its first tab in `tabs`."""

    data: Bytes
    tabs: Ints
    starts: Ints
    ends: Ints
    first_tabs: Ints

    def cut(self, first: int, last: int) -> Labels:
        """Cut out the columns from `first` to `last`, as one text for each line."""
        cuts = np.zeros(2 * len(self.starts) + 1, np.int32)
        cuts[1::2] = self.tabs[first - 1 :].take(self.first_tabs) + 1 if first else self.starts
        cuts[2::2] = np.minimum(self.tabs[last:].take(self.first_tabs), self.ends)
        return encode_every(self.data, cuts, 1, 2)

    def distinct(self, places: Mapping[str, int]) -> tuple[Ints, dict[str, Labels]]:
        """Group the lines that are alike in some columns. Return each line's group, and the groups' fields.

        Neighbouring columns are compared as one text, so the work for each line hardly grows with them.
        """
        wanted = sorted(places.values())
        firsts = [place for place in wanted if place - 1 not in wanted]
        lasts = [place for place in wanted if place + 1 not in wanted]
        groups = Groups(
            {str(first): self.cut(first, last) for first, last in zip(firsts, lasts, strict=True)}
        )
        members = groups.members()
        order = np.argsort(members)  # they can be cut only in the order of the text
        few = _Rows(self.data, self.tabs, *(column.take(members[order]) for column in self[2:]))
        fields = {role: _trimmed(few.cut(place, place)) for role, place in places.items()}
        return groups.spread(np.argsort(order).astype(np.int32)), fields


def find_vertical_units(window: LoadedSegment) -> Units:
    """Cut a segment into lines, and spell each word as `cgstream.columnar.units` spells one of CoNLL-U."""
    data = without_nuls(window.padded)
    bounds, tabs, first_tabs = find_lines(data, "\t")
    starts, extra_tabs = bounds[:-1], np.diff(first_tabs) - (len(window.columns) - 1)
    wide = np.flatnonzero(extra_tabs >= 0)  # the lines that may be words
    tabs = np.append(tabs, np.int32(len(data)))
    rows = _Rows(data, tabs, starts.take(wide), bounds[1:].take(wide), first_tabs.take(wide))
    places = vrt_columns.places_of(window.columns, window.name)
    numeric = {role: places.pop(role) for role in list(places) if role in ("id", "head")}
    word, fields = rows.distinct(places)

    is_doubtful = extra_tabs != 0
    is_doubtful[wide] |= (_may_be_no_word(fields["form"]) | _may_be_no_word(fields["pos"])).take(word)
    kinds = np.zeros(len(starts), np.int8)
    kinds[is_doubtful] = _classify(window, pieces(data, bounds).filter(is_doubtful), starts[is_doubtful])

    text_ids = np.zeros(len(starts), np.int32)
    text_ids[wide] = word + len(_NOT_WORDS)
    text_ids = np.where(kinds == Line.WORD, text_ids, kinds >= Line.BREAK)
    texts = Labels(text_ids, pa.concat_arrays([pa.array(_NOT_WORDS), _spell(fields)]).view(pa.binary()))

    ids, heads = (
        _count_words(kinds, is_always_numbered="head" in numeric),
        np.full(len(kinds), NONE, np.int32),
    )
    if numeric:
        group, fields = rows.distinct(numeric)
        for role, field in fields.items():
            numbers, stated = ids if role == "id" else heads, _numbers(field).take(group)
            numbers[wide] = np.where(stated == NONE, numbers.take(wide), stated)
    return Units(texts, starts, ids, heads)


def _trimmed(field: Labels) -> Labels:
    return Labels(field.ids, pc.ascii_trim_whitespace(field.names.view(pa.string())))


def _may_be_no_word(field: Labels) -> Mask:
    """Whether a line may be blank, markup or a header, by its wordform or its part of speech."""
    trimmed = pc.utf8_trim_whitespace(pc.utf8_trim(field.names, "\ufeff"))
    return Labels(field.ids, pc.ascii_lower(trimmed)).is_in(["", *_COLUMN_NAMES])


def _classify(window: LoadedSegment, lines: pa.Array, starts: Ints) -> Ints:
    """Tell what each of some lines is. A faulty one is an error only in the segment where it starts."""
    ids, texts = encode(pc.replace_substring_regex(lines.view(pa.string()), _ATTRIBUTES, r"<\1 >"))
    kinds, causes = np.full(len(texts), Line.MARKUP, np.int8), {}
    for number, text in enumerate(texts.to_pylist()):
        try:
            kinds[number] = vrt.classify(text, window.columns)
        except InputError as error:
            causes[number] = error.cause
    for line in np.flatnonzero(np.isin(ids, list(causes)) & window.owns(starts))[:1]:
        raise window.error(causes[ids[line]], starts[line])
    return kinds.take(ids)


def _count_words(kinds: Ints, *, is_always_numbered: bool) -> Ints:
    """Number each line's word within its sentence, or give it 0 if no mark has opened that sentence."""
    last_break = np.maximum.accumulate(np.where(kinds >= Line.BREAK, np.arange(1, len(kinds) + 1), 0))
    words = np.cumsum(kinds == Line.WORD, dtype=np.int32)
    numbers = words - np.append(np.int32(0), words).take(last_break)
    is_opened = np.append(False, kinds == Line.SENTENCE_START).take(last_break)
    return np.asarray(numbers * (is_opened | is_always_numbered))


def _numbers(field: Labels) -> Ints:
    numbers = pa.array(map(vrt.number_in, field.names.to_pylist()), pa.int32())
    return np.asarray(numbers.fill_null(NONE).to_numpy().take(field.ids))


def _spell(fields: Mapping[str, Labels]) -> pa.Array:
    """Write each word's line, with 0 for its ID and _ for its HEAD."""
    empty = repeated("", len(fields["form"].ids))
    if "lempos" in fields:
        lemmas = _word_cells(fields["lempos"], vrt.lempos_cell, vrt_columns.LEMPOS_SUFFIX)
    else:
        lemmas = _word_cells(fields.get("lemma", empty), vrt.lemma_cell)
    tag_fields = [fields.get(role, empty) for role in ("pos", "inflection", "secondary", "function")]
    cells = _word_cells(fields["form"], vrt.form_cell), lemmas, _each_distinct(tag_fields, _last_cells)
    return pc.binary_join_element_wise("0\t", *(column.strings() for column in cells), "")


def _last_cells(pos: str, inflection: str, secondary: str, functions: str) -> str:
    return f"{vrt.tag_cells(pos, inflection, secondary)}_\t{vrt.function_cells(functions)}"


def _word_cells(field: Labels, write: Callable[[str], str], suffix: str | None = None) -> Labels:
    """Write forms or lemmas, of which there are many, calling Python only for those that are not plain."""
    is_odd = ~to_mask(pc.match_substring_regex(field.names, _PLAIN))
    bare = pc.replace_substring_regex(field.names, suffix, r"\1") if suffix else field.names
    odd = pa.array(map(write, field.names.filter(is_odd).to_pylist()), pa.string())
    return Labels(field.ids, pc.replace_with_mask(pc.binary_join_element_wise(bare, "", "\t"), is_odd, odd))


def _each_distinct(columns: Sequence[Labels], write: Callable[..., str]) -> Labels:
    """Apply a function to each row of some columns, calling it once for each distinct row."""
    groups = Groups({str(number): column for number, column in enumerate(columns)})
    members = groups.members()
    texts = map(write, *(column.at(members).strings().to_pylist() for column in columns))
    return Labels(groups.spread(np.arange(len(groups))), pa.array(texts, pa.string()))
