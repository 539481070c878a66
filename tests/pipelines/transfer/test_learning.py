"""What is learnt of two tagsets, and how a table corrects it."""

import pytest

from cgstream.errors import InputError
from pipelines.transfer.cases import Case, Option, Views, atoms_of
from pipelines.transfer.learning import learn
from pipelines.transfer.report import write_table
from pipelines.transfer.table import Pair, format_rows, read_corrections
from tests.support import write


def case(form, tags, *options, function="", kept=None):
    views = Views(atoms_of(tags), (), tuple(function.split()), (), ())
    offered = tuple(Option(form, option) for option in options)
    return Case(form, "", tags, views, offered, kept or (True,) * len(options))


def many(tags, *options, **more):
    return [case(f"{tags}{options}{number}", tags, *options, **more) for number in range(20)]


def best(cases, question):
    (shares,) = learn([*cases, question]).scores([question])
    assert max(shares) > 2 / 3
    return question.options[shares.index(max(shares))].tags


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
    assert learn(cases).scores(cases[:1]) == [pytest.approx([0.5, 0.5])]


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
    flags = read_corrections(write(tmp_path / "table.tsv", table)).allowed(HIS)
    assert "|".join(option.tags for option, flag in zip(HIS.options, flags, strict=True) if flag) == allowed


def test_a_table_reads_back_as_written_and_holds_no_formula(tmp_path):
    pairs = [Pair("''", "apos", ""), Pair("#", "sym", ""), Pair("-LRB-", "lpar", '="a"'), Pair(",", "cm", "")]
    text = format_rows(dict.fromkeys(pairs, 1.0), dict.fromkeys(pairs, "=1"))
    write_table(tmp_path / "table.tsv", text)
    assert {row.pair for row in read_corrections(tmp_path / "table.tsv").rows} == set(pairs)
    assert "\t=" not in text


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
