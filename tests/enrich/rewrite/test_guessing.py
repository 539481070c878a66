"""Hypothetical readings for unknown words."""

import sys

import pytest

from cgstream.formats.affixes import read_affixes
from cgstream.tagsets.loading import load_tagset
from enrich.rewrite.assembly import guessing_rewriters
from enrich.rewrite.guessing import Guesser
from enrich.rewrite.stream import filter_stream
from enrich.text import enrich, strip
from tests.models import cohort, model_of
from tests.support import run, write

TABLE = "*s\t*\tn pl\t3\n*s\t*r\tvblex p2\t1\n*ones\t*ón\tn pl\nge*t\t*en\tvblex pp\n*\t*\tnp\n"
NOUN, VERB = "<fGUESS/affix:75> n pl", "<fGUESS/affix:25> vblex p2"
GUESSED = {
    "a star": ('"<tuits>"\n\t"*tuits"\n', f'"<tuits>"\n\t"tuit" {NOUN}\n\t"tuitr" {VERB}\n'),
    "no reading": ('"<tuits>"\n<p>\n', f'"<tuits>"\n\t"tuit" {NOUN}\n\t"tuitr" {VERB}\n<p>\n'),
    "no final newline": ('"<tuits>"\n\t"*tuits"', f'"<tuits>"\n\t"tuit" {NOUN}\n\t"tuitr" {VERB}'),
    "CRLF and syntax": (
        '"<tuits>"\r\n\t"*tuits" @X #1->2\r\n: \r\n',
        f'"<tuits>"\r\n\t"tuit" {NOUN} @X #1->2\r\n\t"tuitr" {VERB} @X #1->2\r\n: \r\n',
    ),
    "visl": ("tuits \t[*tuits] @X #1->2\n", f"tuits\t[tuit] {NOUN} @X #1->2\t[tuitr] {VERB} @X #1->2\n"),
    "apertium": (
        "^tuits/*tuits$[a/b\\$] ",
        "^tuits/tuit<n><pl><fGUESS\\/affix:75>/tuitr<vblex><p2><fGUESS\\/affix:25>$[a/b\\$] ",
    ),
}


@pytest.fixture(scope="module")
def table(tmp_path_factory):
    return write(tmp_path_factory.mktemp("guessing") / "affixes.tsv", TABLE)


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    text = cohort("gatos", "gato n pl") + cohort("comes", "comer vblex p2") + cohort("tuit", "tuit n sg")
    return model_of(tmp_path_factory.mktemp("guessing"), text * 2)


def guess(text, table, warn=pytest.fail):
    return "".join(filter_stream([text], guessing_rewriters(table, None), None, "text", warn))


@pytest.mark.parametrize(
    ("form", "expected"),
    [
        pytest.param("tuits", ["tuit n pl 75", "tuitr vblex p2 25"], id="weights become percentages"),
        pytest.param("botones", ["botón n pl 100"], id="a longer ending blocks a shorter one"),
        pytest.param("gemacht", ["machen vblex pp 100"], id="an affix may have a prefix"),
        pytest.param("Botones", ["Botones np 50", "botón n pl 50"], id="a capital allows a name"),
        pytest.param("cafe\u0301s", ["café n pl 75", "cafér vblex p2 25"], id="accents are composed"),
        pytest.param("tuit", [], id="a name needs a capital"),
        pytest.param("s", [], id="a stem needs a letter"),
        pytest.param("mp3s", [], id="a code is no word"),
        pytest.param("a/bs", [], id="nor is a path"),
    ],
)
def test_the_readings_of_a_form(table, form, expected):
    guesses = Guesser(read_affixes(table), load_tagset("apertium")).guesses(form)
    assert [" ".join((r.lemma, *r.tags, tag[:-1].partition(":")[2])) for r, tag in guesses] == expected


@pytest.mark.parametrize("name", GUESSED)
def test_only_the_unknown_reading_is_replaced(table, name):
    text, expected = GUESSED[name]
    assert guess(text, table) == expected


@pytest.mark.parametrize("name", GUESSED)
def test_guessing_twice_equals_once_and_other_tags_come_and_go(table, model, name):
    text, guessed = GUESSED[name]
    once = enrich(text, model, affixes=table)
    assert "<b:" in once
    assert enrich(once, model, affixes=table) == once == enrich(guessed, model)
    assert strip(once) == strip(guessed)


def test_strip_keeps_the_guessed_readings_without_their_tag():
    assert strip(GUESSED["apertium"][1]) == "^tuits/tuit<n><pl>/tuitr<vblex><p2>$[a/b\\$] "
    assert strip(GUESSED["a star"][1]) == cohort("tuits", "tuit n pl", "tuitr vblex p2")


def test_giellas_question_mark_is_an_unknown_word(tmp_path):
    table = write(tmp_path / "a.tsv", "*at\t*a\tN Pl Nom\n")
    assert guess(cohort("bloggat", "bloggat ?"), table) == cohort(
        "bloggat", "blogga <fGUESS/affix:100> N Pl Nom"
    )


def test_known_words_and_ignored_text_stay_as_they_are(table):
    text = cohort("gatos", "gato n pl") + '<STREAMCMD:IGNORE>\n"<tuits>"\n\t"*tuits"\n<STREAMCMD:RESUME>\n'
    assert guess(text, table) == text


def test_a_malformed_line_is_reported_with_its_line_in_the_input(table):
    warnings = []
    guess(GUESSED["a star"][0] + '"<redo>"\n\tRE "do" V\n', table, warnings.append)
    assert [warning[:7] for warning in warnings] == ["text:4:"]


def test_the_last_word_is_not_lost_while_context_is_awaited(table, model):
    assert enrich(GUESSED["a star"][0], model, tags="fc", affixes=table).count("<fc:") == 2


def test_the_filter_loads_the_guesser_only_when_asked_and_nothing_heavy(table):
    script = (
        "import sys, pathlib, enrich.cli; print('enrich.rewrite.guessing' in sys.modules);"
        "enrich.cli.guessing_rewriters(pathlib.Path(sys.argv[1]), None);"
        "print({'numpy', 'duckdb', 'pyarrow', 'pandas'} & set(sys.modules))"
    )
    assert run(sys.executable, "-c", script, table).stdout.split() == ["False", "set()"]
