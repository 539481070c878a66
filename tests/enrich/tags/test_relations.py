"""A noun's class, smoothed shares, and the attachment of a phrase in context."""

import re

import pytest

from enrich.text import enrich, strip
from tests.models import cohort, model_of, visl
from tests.support import run

ALL = "fr,rel,fc,valency,noun-class,smoothed,pp"
SAYS = "cooks cook <Hprof> N P @SUBJ> 2, say say V PR 0"
FALLS = "rain rain <wea> N S @SUBJ> 2, falls fall V PR 0"
PUTS = "put put V PR 0, book book N S @<ACC 1, on on PRP @<ADVL 1, shelf shelf N S @P< 3"
READS = "read read V PR 0, essay essay N S @<ACC 1, on on PRP @N< 2, art art N S @P< 3"
STREAMS = {
    "cohorts": '"<put>"\r\n\t"put" V PR\r\n"<rain>"\r\n\t"rain" N S\r\n"<on>"\r\n\t"on" PRP\r\n\t"on" X\r\n',
    "visl": "put \t[put] V PR #1->0\nrain\t[rain] N S #2->1\non \t[on] PRP #3->1\n",
    "apertium": "^put/put<V><PR>$ ^rain/rain<N><S>$ [<b>]^on/on<PRP>/on<X>$\n",
}


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    text = visl(
        *[SAYS] * 2, *[FALLS] * 6, *[PUTS, READS] * 20, "bats bat <Azo> N P 0", "bats bat <tool> N P 0"
    )
    return model_of(tmp_path_factory.mktemp("relations"), text, weighting="count")


def tags(model, kind, *readings):
    text = "".join(cohort(reading.split()[0], reading) for reading in readings)
    return " ".join(re.findall(r"<f\S+:\d+>", enrich(text, model, tags=kind)))


@pytest.mark.parametrize(
    ("reading", "expected"),
    [
        ("cook N S", "<fCLASS/H:100>"),
        ("rain N S", "<fCLASS/wea:100> <fCLASS/H:0>"),
        ("bat N S", "<fCLASS/A:50> <fCLASS/tool:50> <fCLASS/H:0>"),
        ("bat <Hprof> N S", "<fCLASS/H:100>"),
        ("she PERS", "<fCLASS/H:100>"),
        ("it PERS", ""),
        ("book N S", ""),
        ("cook V PR", ""),
    ],
)
def test_a_noun_has_its_own_class_or_that_of_its_lemma(model, reading, expected):
    assert tags(model, "noun-class", reading) == expected


@pytest.mark.parametrize(
    ("verb", "paper", "smoothed"),
    [
        ("say", "", "<fsSUBJ/wea:60> <fsSUBJ/H:40>"),
        ("fall", "<fSUBJ/wea:100> <fSUBJ/H:0>", "<fsSUBJ/wea:86> <fsSUBJ/H:14>"),
        ("unseen", "", "<fsSUBJ/wea:75> <fsSUBJ/H:25>"),
    ],
)
def test_few_tokens_stay_near_the_shares_of_all_verbs(model, verb, paper, smoothed):
    assert (tags(model, "rel", f"{verb} V PR"), tags(model, "smoothed", f"{verb} V PR")) == (paper, smoothed)


def test_the_verb_and_the_noun_decide_where_a_phrase_hangs(model):
    # The rates of `on`: put (20 + 30 · 20.5/48) / 50, and book 30 · 20.5/90 / 50.
    assert tags(model, "pp", "put V PR", "book N S", "on PRP") == "<fPP/V:77> <fPP/N:23>"
    assert tags(model, "pp", "read V PR", "essay N S", "on PRP") == "<fPP/V:25> <fPP/N:75>"


def test_a_far_verb_draws_less(model):
    assert tags(model, "pp", "put V PR", *["old ADJ"] * 6, "book N S", "on PRP") == "<fPP/V:46> <fPP/N:54>"


@pytest.mark.parametrize(
    "readings",
    [
        ["book N S", "on PRP"],
        ["put V PR", "on PRP"],
        ["put V PR", ". PU", "book N S", "on PRP"],
        ["put V PR", "book N S", "unheard PRP"],
    ],
)
def test_only_a_contested_phrase_gets_tags(model, readings):
    assert tags(model, "pp", *readings) == ""


def test_an_ambiguous_word_is_taken_for_its_commonest_reading_and_a_contraction_is_seen(model):
    text = cohort("put", "put N S", "put V PR") + cohort("book", "book V PR", "book N S")
    text += '"<onthe>"\n\t"the" ART\n\t\t"on" PRP\n'
    assert '"the" <fPP/V:77> <fPP/N:23> ART' in enrich(text, model, tags="pp")


def test_a_flush_ends_the_sentence(model):
    text = STREAMS["apertium"]
    assert (
        "fPP"
        not in run("enrich-cohorts", model.path, "--tags", "pp", stdin=text.replace(" ", "\0", 1)).stdout
    )


@pytest.mark.parametrize("name", STREAMS)
def test_the_tags_are_replaced_and_stripped_like_any_others(model, name):
    text = STREAMS[name]
    once = enrich(text, model, tags=ALL)
    assert [once.count(name) for name in ("<fPP", "<fCLASS", "<fsSUBJ")] == [2, 2, 2]
    assert strip(once) == text
    assert enrich(once, model, tags=ALL) == once
    assert enrich(once, model) == enrich(text, model)
