import json

from harvest.views.lexicogram.build import Lexicogram
from tests.harvest.views.corpus import column, model_of, objects, tree
from tests.support import run


def test_a_line_has_score_log_count_bar_collocate_and_example(model):
    lines = Lexicogram(model, "eat").to_text(80).splitlines()
    assert lines[4:9] == [
        "Objects  (ACC, 10 tokens)",
        "  Classes, in % of weight, from 10 of 10 tokens: fruit 59% (8 tokens),",
        "    animal (A) 41% (2 tokens)",
        "   8.50:3 ████████    apple  eat apple",
        "   7.00:1 ███████     mouse  eat mouse",
    ]
    assert lines[12].split() == ["0.88", "chase", "shares", "apple,", "mouse"]


def test_classes_that_come_from_pronouns_alone_are_not_shown(tmp_path):
    made = Lexicogram(model_of(tmp_path, tree("she/PRON/2/nsubj runs/VERB/0/root/run") * 3), "run")
    assert column(made, "SUBJ")["classes"] == {"H": 100}
    assert "human" not in made.to_text() + made.to_html()


def test_a_difference_has_a_figure_for_each_lemma(model):
    lines = str(Lexicogram(model, "eat", versus="peel")).splitlines()
    start = lines.index("  More with eat")
    assert [line.split()[:3] for line in lines[start + 1 : start + 6]] == [
        ["7.00:1", "–", "███████"],
        ["With", "both"],
        ["8.50:3", "8.50:2", "████████"],
        ["More", "with", "peel"],
        ["–", "9.50:2", "██████████"],
    ]


def test_an_example_shrinks_to_the_width(model):
    line = next(line for line in Lexicogram(model, "stretch").to_text(70).splitlines() if "rope" in line)
    assert line.endswith("rope  … w99 stretch w101 … w199 rope w201 …")


def test_homographs_in_a_column_show_their_part_of_speech(model):
    text = str(Lexicogram(model, "meet"))
    assert "rich (ADJ)" in text
    assert "rich (NOUN)" in text


def test_control_characters_are_spelt_out_and_wide_ones_stay_aligned(tmp_path):
    text = str(Lexicogram(model_of(tmp_path, objects("eat", {"a\x1b[2jb": 1, "寿司": 1})), "eat"))
    assert "  a\\x1b[2jb  eat a\\x1b[2jb\n" in text
    assert "  寿司       eat 寿司\n" in text


def test_an_empty_result_says_why_and_is_still_json(model):
    done = run("cgharvest", "lexicogram", model.path, "eat", "--min-count", 99, "--json")
    assert json.loads(done.stdout)["entries"][0]["columns"] == []
    assert "Lower --min-score or --min-count" in done.stderr


def test_the_command_prints_the_page_of_its_options(model):
    options = ["--versus", "peel", "--pos", "VERB", "--relation", "ACC", "--min-score", 7.5, "--top", 1]
    page = Lexicogram(model, "eat", versus="peel", pos="VERB", relations=["ACC"], min_score=7.5, top=1)
    assert run("cgharvest", "lexicogram", model.path, "eat", *options, "--html").stdout == page.to_html()


def test_two_output_formats_are_refused(model):
    assert (
        "Choose one" in run("cgharvest", "lexicogram", model.path, "eat", "--json", "--html", status=1).stderr
    )
