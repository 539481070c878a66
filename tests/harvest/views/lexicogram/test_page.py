import pytest

from harvest.views.lexicogram.build import Lexicogram
from tests.browser import HOSTILE, PHONE, fits, texts
from tests.harvest.views.lexicogram.corpus import collocates, model_of, objects
from tests.support import write

pytestmark = pytest.mark.needs("chromium")


@pytest.fixture
def address(tmp_path):
    return lambda lexicogram: write(tmp_path / "page.html", lexicogram.to_html()).as_uri()


@pytest.mark.parametrize("sort", ["score", "logDice", "count"])
def test_in_each_order_the_count_slider_shows_what_the_command_would(model, page, address, sort):
    page.goto(address(Lexicogram(model, "see", top=2, min_count=3)))
    assert texts(page, "summary .word") == ["moon", "sun"]
    page.get_by_role("radio", name=sort).check()
    for key, count in [("Home", 1), ("ArrowRight", 2), ("ArrowRight", 3), ("ArrowRight", 4), ("End", 8)]:
        page.press("#count", key)
        expected = collocates(Lexicogram(model, "see", top=2, min_count=count, similar=0, sort=sort), "ACC")
        assert (texts(page, "#count-value"), texts(page, "summary .word")) == ([str(count)], expected)


def test_the_figures_are_those_of_the_order(model, page, address):
    page.goto(address(Lexicogram(model, "eat", sort="count")))
    assert texts(page, "summary .figure") == ["8", "2"]
    page.get_by_role("radio", name="logDice").check()
    assert texts(page, "summary .figure") == ["13.30", "11.83"]


def test_the_score_slider_hides_collocates_and_then_says_that_none_is_left(model, page, address):
    page.goto(address(Lexicogram(model, "eat", min_score=7)))
    assert (texts(page, "summary .figure"), texts(page, ".empty")) == (["8.50:3", "7.00:1"], [])
    page.press("#score", "PageUp")
    assert (texts(page, "summary .word"), texts(page, "#status")) == (["apple"], ["1 collocate"])
    page.press("#score", "End")
    assert texts(page, "h4") == []
    assert "Lower the score" in texts(page, ".empty")[0]


def test_the_first_example_is_open_and_a_checkbox_opens_the_rest(model, page, address):
    page.goto(address(Lexicogram(model, "eat")))
    assert texts(page, "figure li") == ["fruit 59%", "animal 41%"]
    assert texts(page, "blockquote") == ["eat apple"]
    page.press("#examples", " ")
    assert (texts(page, "blockquote b"), texts(page, "blockquote mark")) == (
        ["eat", "eat"],
        ["apple", "mouse"],
    )


def test_a_difference_has_three_lists_and_the_neighbours_of_each_lemma(model, page, address):
    page.goto(address(Lexicogram(model, "eat", versus="peel")))
    assert texts(page, "h5, .word") == [
        *("More with eat", "mouse", "With both", "apple", "More with peel", "onion"),
        "chase",
    ]


def test_without_scripts_the_page_keeps_its_thresholds(model, browser, address):
    with browser.new_context(java_script_enabled=False) as context:
        page = context.new_page()
        page.goto(address(Lexicogram(model, "see", top=2, min_count=3)))
        assert (texts(page, "summary .word"), texts(page, "#controls")) == (["moon", "sun"], [])


def test_hostile_text_stays_text_and_fits_a_phone(tmp_path, page, address):
    first, second = HOSTILE[:2]
    nouns = dict.fromkeys([*HOSTILE, "x" * 50], 1)
    hostile = model_of(tmp_path, objects(first, nouns) + objects(second, nouns))
    requests = []
    page.on("request", lambda request: requests.append(request.url))
    page.set_viewport_size(PHONE)
    page.goto(address(Lexicogram(hostile, first, versus=second, pos="VERB", top=9)))
    page.press("#examples", " ")
    assert texts(page, "summary .word") == sorted(nouns)
    assert texts(page, "blockquote") == [
        f"{verb} {noun}" for noun in sorted(nouns) for verb in (first, second)
    ]
    assert texts(page, ".similar .word") == [second, first]
    assert page.title() == f"{first} versus {second} · lexicogram"
    assert page.evaluate("[window.ran, document.scripts.length, document.images.length]") == [None, 1, 0]
    assert requests == [page.url]
    assert fits(page)
