"""Read vertical text as arrays, into the units that its conversion to CoNLL-U would give.

Converting it line by line takes many times as long as the rest of a harvest. Here the cells of
`cgstream.formats.vrt` are written once for each distinct value of a column.
"""

from collections.abc import Callable, Mapping, Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from cgstream.columnar.arrays import NONE, Groups, Ints, Labels, Mask, encode, repeated, to_mask
from cgstream.columnar.scanning import Bytes, every, find_lines, pieces, without_nuls
from cgstream.columnar.units import Units
from cgstream.errors import InputError
from cgstream.formats import vrt, vrt_columns
from cgstream.formats.vrt import Line
from harvest.read.blocks import LoadedSegment

# A form or lemma that its cell holds unchanged: no reference, no set, no space of any kind.
_PLAIN = r"^[^&|\s\pZ\x0b\x1c-\x1f\x{85}\x{feff}]+$"
_ATTRIBUTES = r"^<(\w+) [^\t]*>\s*$"
_COLUMN_NAMES = [name for names in vrt_columns.NAMES.values() for name in names]
_NOT_WORDS = pa.array(["#", "\n"])  # the units of markup, and of a sentence's end


def find_vertical_units(window: LoadedSegment) -> Units:
    """Cut a segment into lines, and spell each word as `cgstream.columnar.units` spells one of CoNLL-U."""
    data = without_nuls(window.padded)
    bounds, tabs, first_tabs = find_lines(data, "\t")
    extra_tabs = np.diff(first_tabs) - (len(window.columns) - 1)
    rows = np.flatnonzero(extra_tabs >= 0)  # the lines that may be words
    places = vrt_columns.places_of(window.columns, window.name)
    fields = _fields(data, bounds[rows], bounds[rows + 1], tabs, first_tabs[rows], places)

    is_doubtful = extra_tabs != 0
    is_doubtful[rows] |= _may_be_no_word(fields["form"]) | _may_be_no_word(fields["pos"])
    kinds = np.zeros(len(extra_tabs), np.int8)
    kinds[is_doubtful] = _classify(window, pieces(data, bounds).filter(is_doubtful), bounds[:-1][is_doubtful])

    is_word = kinds[rows] == Line.WORD
    words = rows[is_word]
    fields = {role: column.at(is_word) for role, column in fields.items()}
    spelt = _spell(fields)
    text_ids = (kinds >= Line.BREAK).astype(np.int32)
    text_ids[words] = spelt.ids + len(_NOT_WORDS)
    texts = Labels(text_ids, pa.concat_arrays([_NOT_WORDS, spelt.names]).view(pa.binary()))

    ids, heads = _count_words(kinds, is_always_numbered="head" in places), np.full(len(kinds), NONE, np.int32)
    for role, numbers in (("id", ids), ("head", heads)):
        if role in fields:
            numbers[words] = _numbers(fields[role], otherwise=numbers[words])
    return Units(texts, bounds[:-1], ids, heads)


def _fields(
    data: Bytes, starts: Ints, ends: Ints, tabs: Ints, first_tabs: Ints, places: Mapping[str, int]
) -> dict[str, Labels]:
    """Cut the column that plays each role out of some lines."""
    tabs = np.append(tabs, np.int32(len(data)))
    fields = {}
    for role, place in places.items():
        cuts = np.zeros(2 * len(starts) + 1, np.int32)
        cuts[1::2] = tabs.take(first_tabs + (place - 1)) + 1 if place else starts
        cuts[2::2] = np.minimum(tabs.take(first_tabs + place), ends)
        ids, names = encode(every(pieces(data, cuts), 1, 2).view(pa.string()))
        fields[role] = Labels(ids, pc.ascii_trim_whitespace(names))
    return fields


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


def _numbers(field: Labels, otherwise: Ints) -> Ints:
    found = pa.array(map(vrt.number_in, field.names.to_pylist()), pa.int32())
    numbers = found.fill_null(NONE).to_numpy().take(field.ids)
    return np.where(numbers == NONE, otherwise, numbers)


def _spell(fields: Mapping[str, Labels]) -> Labels:
    """Write each word's line, with 0 for its ID and _ for its HEAD."""
    empty = repeated("", len(fields["form"].ids))
    if "lempos" in fields:
        lemmas = _word_cells(fields["lempos"], vrt.lempos_cell, vrt_columns.LEMPOS_SUFFIX)
    else:
        lemmas = _word_cells(fields.get("lemma", empty), vrt.lemma_cell)
    tag_fields = [fields.get(role, empty) for role in ("pos", "inflection", "secondary", "function")]
    cells = {
        "form": _word_cells(fields["form"], vrt.form_cell),
        "lemma": lemmas,
        "tags": _each_distinct(tag_fields, _last_cells),
    }
    words = Groups(cells)
    members = words.members()
    texts = pc.binary_join_element_wise("0\t", *(cell.at(members).strings() for cell in cells.values()), "")
    return Labels(words.spread(np.arange(len(words), dtype=np.int32)), texts)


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
