"""Units that are cut into shapes, against the same units parsed whole."""

import pyarrow as pa
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cgstream.formats.registry import FORMATS
from cgstream.tagsets.loading import load_tagset
from harvest.model.settings import AMBIGUOUS, PARTS_PER_TOKEN, Counting
from harvest.read.cutting import cut_readings, cut_units
from harvest.read.shapes import Shape, Shapes, shape_parser

TAGSET = load_tagset("apertium").definition
NUMBERS = ["fc:88.6", "fc:0", "fc:250", "fc:-1", "fc:5.", "fe:33.3", "fr:7", "f:12", "fSUBJ/H:62", "W:1.5"]

lemma = st.sampled_from(["saw", "see", "é", "ad hoc", "*x", "1;", "a+b", "a <f:1> b", "¬y", "*"])
tags = st.sampled_from([["n"], ["n", "pl"], ["n", "@x"], ["n", "@y"], ["vblex"], ["vblex", "<Correct>"], []])
reading = st.tuples(lemma, tags, st.lists(st.sampled_from(NUMBERS), max_size=3), st.integers(0, 5))


def spaced(names, numbers):
    return "".join(f" {tag}" for tag in (*(f"<{number}>" for number in numbers), *names))


def cohort(readings):
    indents = ["\t", "\t", "\t", "\t", "\t\t", ";\t"]
    lines = (f'{indents[kind]}"{text}"{spaced(*rest)}\n' for text, *rest, kind in readings)
    return '"<saw>"\n' + "".join(lines) + ["", "</s>\n", "<fc:1>\n", "", " <fc:1> a\n", ""][readings[0][-1]]


def visl_line(readings):
    return "saw" + "".join(f" \t[{text}]{spaced(*rest)}" for text, *rest, _ in readings) + "\n"


def lexical_unit(readings):
    parts = (
        ("+" if kind == 4 and place else "/")
        + text
        + "".join(f"<{tag.strip('<>')}>" for tag in names + numbers)
        + "# up" * (kind == 5)
        for place, (text, names, numbers, kind) in enumerate(readings)
    )
    return "^saw" + "".join(parts) + "$ [<b>/x<fc:1>]"


WRITERS = {"cohorts": cohort, "visl": visl_line, "apertium": lexical_unit}


def counted(shape, ambiguous):
    """The readings of a unit that was parsed whole, with their parts."""
    parts = [share.parts for share in shape.shares]
    weights = [min(max(share.weight, 0), 100) / share.copies for share in shape.shares]
    if ambiguous == "weighted" and any(weights):
        parts = [round(PARTS_PER_TOKEN * weight / sum(weights)) for weight in weights]
        parts[parts.index(max(parts))] += PARTS_PER_TOKEN - sum(parts)
    return [(*share[:3], part) for share, part in zip(shape.shares, parts, strict=True) if part]


@pytest.mark.parametrize("format_name", WRITERS)
@settings(max_examples=30)
@given(units=st.lists(st.lists(reading, min_size=1, max_size=3), min_size=4, max_size=9))
def test_cutting_changes_no_result(format_name, units):
    texts = [WRITERS[format_name](readings).encode() for readings in units]
    for ambiguous in AMBIGUOUS:
        counting = Counting(TAGSET, ambiguous)
        whole = list(map(shape_parser(format_name, counting), texts))
        cut = Shapes(pa.array(texts), format_name, counting)
        for name in Shape._fields[:-1]:
            if isinstance(Shape._field_defaults[name], str):
                read = {"form": lambda _: cut.forms(), "lemma": cut.lemmas, "first_part": cut.lemmas}  # noqa: B023
                column = read.get(name, cut.labels)(name).strings().to_pylist()
            else:
                column = cut.numbers(name, int).tolist()
            assert column == [getattr(shape, name) for shape in whole]
        unit, lemmas, pos, strings, parts = cut.shares()
        columns = (each.strings().to_pylist() for each in (lemmas(), pos, strings))
        assert list(zip(unit.tolist(), *columns, parts.tolist(), strict=True)) == [
            (number, *row) for number, shape in enumerate(whole) for row in counted(shape, ambiguous)
        ]


@pytest.mark.parametrize("format_name", WRITERS)
def test_units_that_differ_in_words_and_numbers_only_have_one_shape(format_name):
    texts = [
        WRITERS[format_name]([(f"a{n}", ["n"], [f"fc:{n}", f"f:{n}"], 0), (f"b{n}", ["v"], ["fc:0.5"], 0)])
        for n in range(3)
    ]
    assert all(FORMATS[format_name].parse(text).token for text in texts)
    shapes = cut_units(pa.array(texts, pa.binary()), format_name).shapes.names
    cut = cut_readings(shapes, format_name, keeps_weights=True)
    assert (len(cut.shapes.names), cut.lemmas.to_pylist()) == (1, ["b0", "b1", "b2"])
    assert cut.weights.tolist() == [0, 0.5, 1, 0.5, 2, 0.5]
