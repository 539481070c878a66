import pytest

from harvest.views.lexicogram.build import Lexicogram
from tests.harvest.views.lexicogram.browser import chromium
from tests.harvest.views.lexicogram.corpus import collocates, model_of, objects
from tests.support import write

pytestmark = pytest.mark.needs("chromium")

HOSTILE = [
    "</title></script><script>window.ran=1</script>",
    '"><img/src=x/onerror=window.ran=1>',
    "<!--",
    "&lt;b&gt;",
    "${entries}$title",
]


@pytest.fixture(scope="module")
def tab(tmp_path_factory):
    with chromium(tmp_path_factory.mktemp("profile")) as opened:
        yield opened


@pytest.fixture
def show(tab, tmp_path):
    def open_page(lexicogram, **size):
        tab.open(write(tmp_path / "page.html", lexicogram.to_html()), **size)
        assert tab.seen("Runtime.exceptionThrown") == tab.seen("Log.entryAdded") == []

    return open_page


def test_the_count_slider_shows_what_the_command_would_at_each_step(model, tab, show):
    show(Lexicogram(model, "see", top=2, min_count=3))
    assert tab.texts("summary .word") == ["moon", "sun"]
    for key, count in [("Home", 1), ("ArrowRight", 2), ("ArrowRight", 3), ("ArrowRight", 4), ("End", 8)]:
        tab.press("#count", key)
        expected = collocates(Lexicogram(model, "see", top=2, min_count=count, similar=0), "ACC")
        assert (tab.texts("#count-value"), tab.texts("summary .word")) == ([str(count)], expected)


def test_the_score_slider_hides_collocates_and_then_says_that_none_is_left(model, tab, show):
    show(Lexicogram(model, "eat", min_score=7))
    assert (tab.texts("summary .figure"), tab.texts(".empty")) == (["8.50:3", "7.00:1"], [])
    tab.press("#score", "PageUp")
    assert (tab.texts("summary .word"), tab.texts("#status")) == (["apple"], ["1 collocate"])
    tab.press("#score", "End")
    assert tab.texts("h4") == []
    assert "Lower the score" in tab.texts(".empty")[0]


def test_the_first_example_is_open_and_a_checkbox_opens_the_rest(model, tab, show):
    show(Lexicogram(model, "eat"))
    assert tab.texts("blockquote") == ["eat apple"]
    tab.press("#examples", " ")
    assert (tab.texts("blockquote b"), tab.texts("blockquote mark")) == (["eat", "eat"], ["apple", "mouse"])


def test_a_difference_has_three_lists_and_the_neighbours_of_each_lemma(model, tab, show):
    show(Lexicogram(model, "eat", versus="peel"))
    assert tab.texts("h5, .word") == [
        *("More with eat", "mouse", "With both", "apple", "More with peel", "onion"),
        "chase",
    ]


def test_without_scripts_the_page_keeps_its_thresholds(model, tab, show):
    tab.call("Emulation.setScriptExecutionDisabled", value=True)
    try:
        show(Lexicogram(model, "see", top=2, min_count=3))
        assert (tab.texts("summary .word"), tab.texts("#controls")) == (["moon", "sun"], [])
    finally:
        tab.call("Emulation.setScriptExecutionDisabled", value=False)


def test_hostile_text_stays_text_and_fits_a_phone(tmp_path, tab, show):
    first, second = HOSTILE[:2]
    nouns = dict.fromkeys([*HOSTILE, "x" * 50], 1)
    hostile = model_of(tmp_path, objects(first, nouns) + objects(second, nouns))
    show(Lexicogram(hostile, first, versus=second, pos="VERB", top=9), width=320)
    tab.press("#examples", " ")
    assert tab.texts("summary .word") == sorted(nouns)
    assert tab.texts("blockquote") == [f"{verb} {noun}" for noun in sorted(nouns) for verb in (first, second)]
    assert tab.texts(".similar .word") == [second, first]
    assert tab.evaluate("document.title") == f"{first} versus {second} · lexicogram"
    assert tab.evaluate("[window.ran, document.scripts.length, document.images.length]") == [None, 1, 0]
    assert len(tab.seen("Network.requestWillBeSent")) == 1
    assert tab.evaluate("document.documentElement.scrollWidth <= document.documentElement.clientWidth")
