"""The site and the saved page in Chromium. Each test is one long visit, since a browser is slow to start."""

import re

import pytest
from playwright.sync_api import expect

from harvest.views.lexicogram.build import Lexicogram
from tests.browser import HOSTILE, PHONE, fits, fits_in_any_font, serving, texts
from tests.harvest.views.corpus import stored_objects
from tests.models import cohort
from tests.pipelines.web.dictionary import ODD_WORDS
from tests.support import write

pytestmark = pytest.mark.needs("chromium")

DESKTOP = {"width": 1280, "height": 900}
OBJECTS = ".column:first-child summary .word"
PASTED = cohort("peel", "peel NOUN", "peel VERB") + cohort("<b>", "a<b> NOUN")

# Whether each letter of a concordance line stands after the one before it, on its line or on a later one.
IS_IN_READING_ORDER = """(line) => {
    const walker = document.createTreeWalker(line, NodeFilter.SHOW_TEXT), boxes = [];
    while (walker.nextNode()) {
        for (const { index } of walker.currentNode.data.matchAll(/\\S/g)) {
            const letter = new Range();
            letter.setStart(walker.currentNode, index);
            letter.setEnd(walker.currentNode, index + 1);
            boxes.push(letter.getBoundingClientRect());
        }
    }
    const follows = (a, b) => b.top > a.top + 5 || (Math.abs(b.top - a.top) <= 5 && b.left > a.left);
    return boxes.slice(1).every((box, at) => follows(boxes[at], box));
}"""


@pytest.fixture(scope="module")
def site(dictionary_model):
    with serving("serve", dictionary_model.path) as (_, address):
        yield address


@pytest.fixture
def saved(tmp_path):
    return lambda lexicogram: write(tmp_path / "page.html", lexicogram.to_html()).as_uri()


def tab_to(page, target):
    """Move the focus to an element with the Tab key alone."""
    element = target.element_handle()
    for _ in range(200):
        page.keyboard.press("Tab")
        if element.evaluate("element => element === document.activeElement"):
            return
    pytest.fail(f"Tab does not reach {target}")


def follow(page, name):
    """Follow the first link of a name by keyboard. The page that is left must fit its window."""
    assert fits(page)
    tab_to(page, page.get_by_role("link", name=name, exact=True).first)
    with page.expect_navigation():
        page.keyboard.press("Enter")


def search(page, text):
    page.keyboard.type(f"/{text}")
    with page.expect_navigation():
        page.keyboard.press("Enter")


@pytest.mark.parametrize("window", [DESKTOP, PHONE], ids=["desktop", "phone"])
def test_a_lexicographer_works_by_keyboard_alone(page, site, dictionary_model, window):
    page.set_viewport_size(window)
    page.goto(site)
    search(page, "Ate")
    assert texts(page, "article h2") == ["eat VERB"]
    assert texts(page, ".labels .measure span") == ["score", "count"]
    assert texts(page, "figcaption") == ["Classes, in % of weight, from 11 of 11 tokens"]
    assert texts(page, "figure li") == ["fruit 56% (9 tokens)", "food 44% (2 tokens)"]
    assert texts(page, "#legend dt")[:4] == ["count", "score", "logDice", "classes"]

    follow(page, "eat up")
    assert texts(page, "blockquote b") == ["ate", "up"]
    follow(page, "eat")
    follow(page, "As a table")
    follow(page, "9: concordance")
    assert (set(texts(page, ".concordance b")), texts(page, ".concordance mark")) == (
        {"ate", "eat"},
        ["apple"] * 3,
    )
    assert texts(page, ".concordance blockquote")[-1] == "so " * 90 + "eat apple"
    assert set(texts(page, "cite")) == {"corpus.conllu"}
    assert page.locator(".concordance blockquote").last.evaluate(IS_IN_READING_ORDER)
    page.goto(f"{page.url}&layout=aligned")
    assert page.locator(".concordance blockquote").last.evaluate(IS_IN_READING_ORDER)
    assert fits_in_any_font(page)

    search(page, "make p12")
    assert (texts(page, "main h2"), texts(page, ".collocate .word")) == (["make p12 …"], ["town"])
    follow(page, "make")
    tab_to(page, page.get_by_role("radio", name="score"))
    page.keyboard.press("ArrowRight")
    by_log_dice = [word for word, *_ in stored_objects(dictionary_model, "make", "log_dice", min_count=2)]
    expect(page.locator(OBJECTS)).to_have_text(by_log_dice[:10])
    follow(page, f"All {len(by_log_dice)}")
    page.get_by_role("link", name="Next").press("Enter")
    expect(page.locator(".collocate .word")).to_have_text(by_log_dice[50:])
    tab_to(page, page.get_by_role("link", name="Download CSV"))
    with page.expect_download() as download:
        page.keyboard.press("Enter")
    assert download.value.suggested_filename == "make-ACC.csv"
    assert len(download.value.path().read_text("utf-8-sig").splitlines()) == 1 + len(by_log_dice)
    assert fits_in_any_font(page)


@pytest.mark.parametrize("is_saved", [False, True], ids=["site", "saved"])
def test_the_controls_show_what_the_table_holds(page, site, saved, dictionary_model, is_saved):
    page.goto(
        saved(Lexicogram(dictionary_model, "make", top=3))
        if is_saved
        else f"{site}lexicogram?lemma=make&top=3"
    )
    for name, sort, min_score, key, min_count in [
        ("count", "count", 6.1, "Home", 1),
        ("count", "count", 6.8, "ArrowRight", 2),
        ("logDice", "log_dice", 6.3, "ArrowRight", 4),
        ("logDice", "log_dice", 0, "ArrowRight", 8),
        ("score", "score", 2, "Home", 1),
    ]:
        page.get_by_role("radio", name=name).check()
        page.fill("#score", str(min_score))
        page.press("#count", key)
        expected = stored_objects(dictionary_model, "make", sort, min_score, min_count)[:3]
        expect(page.locator("main[aria-busy]")).to_have_count(0)
        assert texts(page, OBJECTS) == [word for word, *_ in expected]
        _, count, score, log_dice = expected[0]
        figure = log_dice if sort == "log_dice" else score
        assert texts(page, "summary .figure")[:2] == [f"{figure:.2f}", str(count)]
    if not is_saved:
        shown = texts(page, "summary .word, #controls [aria-hidden]")
        page.reload()
        assert texts(page, "summary .word, #controls [aria-hidden]") == shown
    assert len(texts(page, ".column:first-child blockquote")) == 1
    page.locator("summary").nth(1).press("Enter")
    quotations = page.locator(".column:first-child details[open] blockquote")
    expect(quotations.locator("mark")).to_have_text([word for word, *_ in expected[:2]])
    page.press("#examples", " ")
    expect(quotations).to_have_text([f"make {word}" for word, *_ in expected])
    page.press("#score", "End")
    expect(page.locator("#status")).to_have_text("0 collocates")
    assert (texts(page, "h3:has-text('As'), h4"), len(texts(page, ".empty"))) == ([], 1)


def test_a_reader_wanders_from_a_suggestion_to_a_comparison_and_the_order_follows(page, site):
    page.goto(site)
    page.keyboard.type("/écl")
    expect(page.get_by_role("option")).to_have_text([re.compile("^éclair")])
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    page.get_by_role("radio", name="count").check()
    expect(page).to_have_url(re.compile("sort=count"))
    page.locator("summary").get_by_role("link", name="peel").click()
    expect(page.locator("article h2")).to_have_text("peel VERB")
    expect(page.get_by_role("radio", name="count")).to_be_checked()
    page.get_by_label("Compare with").fill("eat")
    page.get_by_role("option").first.click()
    expect(page.locator("article h2")).to_have_text("peel versus eat VERB")
    lists = ["More with peel", "onion", "With both", "apple", "éclair"]
    assert texts(page, "h5, summary .word") == lists
    shared = page.locator("details", has=page.get_by_role("link", name="apple"))
    shared.locator("summary").press("Enter")
    expect(shared.locator(".first b, .second b")).to_have_text(["peel", re.compile("ate|eat")])
    page.get_by_role("link", name="As a table").click()
    expect(page.locator("[scope=rowgroup], .collocate .word")).to_have_text(lists)
    page.get_by_role("link", name="Readings").click()
    expect(page.locator(".readings .tags")).to_have_text(["VERB", "NOUN"])
    assert texts(page, "td.number:not(.wide)") == ["9", "75%", "3", "25%"]


def test_pasted_cohorts_are_enriched_and_explained_and_too_many_lead_back(page, site):
    page.goto(f"{site}enrich")
    for copies in (1, 150):
        page.get_by_label("Paste").fill(PASTED * copies)
        page.get_by_role("button").click()
        expect(page.locator(".choices mark")).to_have_count(copies)
        expect(page.locator("#enriched")).to_contain_text('"peel" <fr:75>')
        assert ("?text=" in page.url) == (copies == 1)
        assert any("the counts of this word" in reason for reason in texts(page, ".reasons li"))
        assert page.get_by_label("Paste").input_value() == PASTED * copies
    page.evaluate("""() => {
        const { text } = document.getElementById("paste").elements;
        Object.assign(text, { hidden: true, value: "x".repeat(3 << 20) });
    }""")
    page.get_by_role("button").click()
    expect(page.get_by_role("alert")).to_contain_text("The text is over 2 MB")
    page.get_by_role("link", name="Paste another text").click()
    expect(page.get_by_label("Paste")).to_be_empty()


def test_odd_words_stay_text_on_every_page_and_fit_a_phone(page, site, saved, dictionary_model):
    def check():
        assert page.evaluate("[window.ran, document.images.length]") == [None, 0]
        assert fits_in_any_font(page)

    page.set_viewport_size(PHONE)
    page.goto(f"{site}lexicogram?lemma=quote")
    assert sorted(texts(page, "summary .word")) == sorted(ODD_WORDS)
    for word in (HOSTILE[0], HOSTILE[1], "a/b?c#d"):
        page.locator("#site").get_by_role("combobox").fill(word[:3])
        page.get_by_role("option").filter(has_text=word).first.click()
        expect(page.locator("article h2 bdi")).to_have_text(word)
        check()
        for link in ("Readings", word, "As a table", ": concordance"):
            with page.expect_navigation():
                page.get_by_role("link", name=link).first.click()
            expect(page.locator("h1")).to_contain_text(word)
            check()

    requests = []
    page.on("request", lambda request: requests.append(request.url))
    page.goto(saved(Lexicogram(dictionary_model, HOSTILE[0], versus="quote", top=9)))
    page.press("#examples", " ")
    assert set(texts(page, "summary .word")) == {*ODD_WORDS, "x" * 50}
    assert {f"{HOSTILE[0]} {word}" for word in HOSTILE} < set(texts(page, "blockquote"))
    assert texts(page, ".similar .word") == ["quote", HOSTILE[0]]
    assert (page.title(), requests) == (f"{HOSTILE[0]} versus quote · lexicogram", [page.url])
    check()


def test_without_scripts_a_saved_page_keeps_its_thresholds(browser, saved, dictionary_model):
    with browser.new_context(java_script_enabled=False) as context:
        page = context.new_page()
        page.goto(saved(Lexicogram(dictionary_model, "make", top=2, min_count=3)))
        expected = [word for word, *_ in stored_objects(dictionary_model, "make", "score", min_count=3)[:2]]
        assert (texts(page, OBJECTS), texts(page, "#controls")) == (expected, [])
