"""What is learnt of two tagsets, and how a table corrects it."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
import pytest

from cgstream.columnar.arrays import labels_of
from cgstream.errors import InputError
from pipelines.transfer.learn.candidates import Candidates, Views
from pipelines.transfer.learn.correspondence import learn_correspondence
from pipelines.transfer.learn.table import Pair, format_rows, read_corrections
from pipelines.transfer.report import write_table
from tests.support import write


class Case(NamedTuple):
    """A cohort, with the corpus's tags and function for it."""

    form: str
    tags: str
    candidates: tuple
    function: str
    kept: tuple


def case(form, tags, *candidates, function="", kept=None):
    return Case(form, tags, candidates, function, kept or (True,) * len(candidates))


def candidates_of(*cases):
    cohort = np.repeat(np.arange(len(cases)), [len(each.candidates) for each in cases])
    forms, tags, candidates, functions, kept = zip(*cases, strict=True)
    form, tags, function, nothing = (
        labels_of(c).at(cohort) for c in (forms, tags, functions, [""] * len(cases))
    )
    offered = labels_of([candidate for own in candidates for candidate in own])
    views = Views(tags, nothing, function, nothing, nothing)
    return Candidates(cohort, form, form, offered, np.zeros(len(cohort), bool), np.concatenate(kept), views)


def many(tags, *candidates, **more):
    return [case(f"{tags}{candidates}{number}", tags, *candidates, **more) for number in range(20)]


def best(cases, question):
    probabilities = learn_correspondence(candidates_of(*cases, question)).probabilities(
        candidates_of(question)
    )
    assert probabilities.max() > 2 / 3
    return question.candidates[probabilities.argmax()]


def test_single_tags_correspond_also_in_a_combination_that_was_never_seen():
    cases = many("A X", "n one") + many("A Y", "n two") + many("B X", "v one")
    assert best(cases, case("q", "B Y", "n two", "v one", "v two")) == "v two"


def test_similar_names_decide_where_no_word_is_unambiguous():
    cases = many("V Person=1", "v p1", "v p3") + many("V Person=3", "v p1", "v p3")
    assert best(cases, case("q", "V Person=3", "v p1", "v p3")) == "v p3"


def test_the_function_decides_where_the_tags_do_not():
    cases = many("PRON", "prn x", function="@nsubj") + many("PRON", "prn y", function="@obj")
    assert best(cases, case("it", "PRON", "prn x", "prn y", function="@obj")) == "prn y"


def test_a_frequent_word_on_which_the_grammar_errs_does_not_teach_its_error():
    wrong = case("más", "R", "adv", "adj rare", kept=(False, True))
    assert best(many("R", "adv") + many("J", "adj") + [wrong] * 500, wrong) == "adv"


def test_readings_that_nothing_tells_apart_stay_tied():
    cases = many("V", "v x", "v y")
    assert learn_correspondence(candidates_of(*cases)).probabilities(
        candidates_of(cases[0])
    ) == pytest.approx([0.5, 0.5])


HIS = case("his", "PRON Poss=Yes", "adj pos", "det pos sp", "prn")


@pytest.mark.parametrize(
    ("table", "allowed"),
    [
        pytest.param("PRON Poss=Yes\tdet pos sp\t\t9\n", "det pos sp", id="a changed row"),
        pytest.param("PRON Poss=Yes\tprn\t\t9\nPRON Poss=Yes\tadj pos\this\t2\n", "adj pos", id="form first"),
        pytest.param("PRON Poss=Yes\tadj pos\this\t2\nPoss=Yes\tdet\n", "det pos sp", id="added rows first"),
        pytest.param("*\t<det><pos>\tHis\n", "det pos sp", id="any tags, in Apertium's spelling"),
        pytest.param("corpus;analyser\r\nPRON;pos\r\n", "adj pos|det pos sp", id="from a spreadsheet"),
        pytest.param("PRON\tdet\t\t9\nNOUN\tprn\nPRON\tn\n", "adj pos|det pos sp|prn", id="no row applies"),
    ],
)
def test_a_table_says_which_readings_a_word_may_get(tmp_path, table, allowed):
    flags = read_corrections(write(tmp_path / "table.tsv", table)).allowed(
        candidates_of(case("a", "X", "n"), HIS)
    )
    assert "|".join(np.array(["n", *HIS.candidates])[flags]) == f"n|{allowed}"


def test_a_table_reads_back_as_written_and_holds_no_formula(tmp_path):
    pairs = [Pair("''", "apos", ""), Pair("#", "sym", ""), Pair("-LRB-", "lpar", '="a"'), Pair(",", "cm", "")]
    text = format_rows(dict.fromkeys(pairs, 1.0), dict.fromkeys(pairs, "=1"))
    write_table(tmp_path / "table.tsv", text)
    assert {row.pair for row in read_corrections(tmp_path / "table.tsv").rows} == set(pairs)
    assert "\t=" not in text


@pytest.mark.parametrize(
    "table",
    [
        pytest.param("corpus\tanalyser\tcount\tshare\nNOUN\tn\t134\t99\n", id="no column of wordforms"),
        pytest.param(
            "corpus,analyser,example,count,share,wordform\nNOUN,n,dog,134,99,\n", id="swapped columns"
        ),
        pytest.param("Count;Analyser;Corpus\n1.34E+02;n;NOUN\n", id="a count with an exponent"),
        pytest.param("corpus\tanalyser\tremark\tcount\nNOUN\tn\tfine, I think\t134\n", id="remarks"),
        pytest.param('"corpus","analyser","wordform","count"\n"NOUN","n","","134"\n', id="all cells quoted"),
    ],
)
def test_columns_are_found_by_their_names(tmp_path, table):
    (row,) = read_corrections(write(tmp_path / "table.tsv", table)).rows
    assert (row.pair, row.is_added) == (Pair("NOUN", "n", ""), False)


def test_a_table_that_an_earlier_release_wrote_still_reads():
    rows = read_corrections(Path(__file__).with_name("released.correspondence.tsv")).rows
    assert [row.pair.corpus for row in rows] == [
        "''",
        "POS",
        "VBZ",
        "CD",
        "#",
        ",",
        "-LRB-",
        ".",
        "HYPH",
        "NNS",
        "PRP",
    ]
    assert [row.pair.form for row in rows if row.pair.form] == ["'", "'s", "plans"]
    assert not any(row.is_added for row in rows)


@pytest.mark.parametrize("row", ["NOUN\n", "NOUN\t\tdog\n", "NOUN\tn\tdog\tmany\n"])
def test_a_bad_row_is_named(tmp_path, row):
    with pytest.raises(InputError, match=r"table\.tsv:3: "):
        read_corrections(write(tmp_path / "table.tsv", "VERB\tv\nADJ\tadj\n" + row))


def test_only_an_edited_table_is_kept_when_a_new_one_is_written(tmp_path):
    path = tmp_path / "table.tsv"
    assert [write_table(path, "N\tn\n"), write_table(path, "V\tv\n")] == [None, None]
    for edit in ("first", "second"):
        write(path, path.read_text() + f"A\t{edit}\n")
        write_table(path, "V\tv\n")
    assert ["first" in own.read_text() for own in sorted(tmp_path.glob("*edited*"))] == [True, False]


def test_a_table_in_a_legacy_encoding_is_to_be_saved_anew(tmp_path):
    with pytest.raises(InputError, match=r"table\.tsv:1: not valid UTF-8\. Save the file as UTF-8"):
        read_corrections(write(tmp_path / "table.tsv", "NOUN\tn\tcafé\n".encode("cp1252")))
