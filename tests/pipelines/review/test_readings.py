import pytest

from cgstream.reading import parse_document
from cgstream.tagsets.loading import load_tagset
from pipelines.review.readings import differences, options_of


def test_options_include_removed_readings_and_leave_out_functions_and_trace_marks():
    text = '"<a>"\n\t"z" n @X SELECT:3\n\t"z" n @Y\n;\t"a b" n REMOVE:4\n;\t\t"e" cop\n'
    options = options_of(parse_document(text).tokens[0], load_tagset("apertium"))
    assert [option.text for option in options] == ['"a b" n + "e" cop', '"z" n']


@pytest.mark.parametrize(
    ("readings", "shared", "rests"),
    [
        (['"saw" n sg', '"saw" n pl'], "", ['"saw" n sg', '"saw" n pl']),
        (['"дом" n m nn sg nom', '"дом" n m nn sg acc'], '"дом" n m nn sg', ["nom", "acc"]),
        (['"үй" n nom', '"үй" n nom + "е" cop p3'], '"үй" n nom', ["", '+ "е" cop p3']),
        (['"a" n sg + "e" cop sg', '"a" n pl + "e" cop sg'], '"a" n + "e" cop sg', ["sg", "pl"]),
        (['"a" v x y caus', '"a" v x y caus caus'], "", ['"a" v x y caus', '"a" v x y caus caus']),
    ],
)
def test_of_long_readings_only_what_differs_is_listed(readings, shared, rests):
    assert differences(readings) == (shared, rests)
