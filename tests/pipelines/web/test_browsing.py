import re
import signal
from html import unescape
from urllib.request import urlopen

import pytest
from playwright.sync_api import expect

from pipelines.web.browsing import browsing_app
from tests.browser import HOSTILE, PHONE, fits_in_any_font, serving, texts
from tests.harvest.views.lexicogram.corpus import alone, model_of, objects, sentence
from tests.models import cohort
from tests.support import run

in_browser = pytest.mark.needs("chromium")

ODD_WORDS = [*HOSTILE, "..", "a/b?c#d", "100%", "תפוח"]
CORPUS = (
    objects("eat", {"apple": 8, "éclair": 2})
    + sentence(("eat", "VERB", 0, "root"), ("one", "NUM", 3, "nummod"), ("apple", "NOUN", 1, "obj"))
    + objects("peel", {"apple": 4, "éclair": 1, "onion": 4})
    + objects("quote", dict.fromkeys(ODD_WORDS, 2))
    + alone({"apple": 30, "peel": 3})
    + "1\tate\teat\tVERB\t_\tTense=Past\t0\troot\t_\t_\n\n"
)
PASTED = cohort("peel", "peel NOUN", "peel VERB") + cohort("<b>", "a<b> NOUN")


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    return model_of(tmp_path_factory.mktemp("site"), CORPUS, examples=5).path


@pytest.fixture(scope="module")
def client(model):
    return browsing_app(model).test_client()


@pytest.fixture(scope="module")
def site(model):
    with serving("serve", model) as (_, address):
        yield address


def suggested(client, **query):
    return [(each["word"], each["note"]) for each in client.get("/suggestions", query_string=query).json]


def test_search_ignores_case_and_accents_and_lists_wordforms_too(client):
    assert suggested(client, q="EC") == [("éclair", "NOUN · 3 tokens")]
    assert suggested(client, q="a")[::2] == [("apple", "NOUN · 43 tokens"), ("ate", "form of eat · 1 token")]
    assert suggested(client, q="%") == suggested(client, q=" ") == []


def test_a_word_is_compared_only_with_others_of_its_part_of_speech(client):
    assert suggested(client, q="e", lemma="peel") == [("eat", "VERB · 12 tokens")]


@pytest.mark.parametrize(("query", "address"), [(" Eat", "/lexicogram?lemma=eat"), ("ate", "/word?form=ate")])
def test_a_search_leads_to_a_lexicogram_or_else_to_readings(client, query, address):
    assert client.get("/search", query_string={"q": query}).location == address


def test_every_link_of_the_site_leads_to_a_page(client):
    seen, waiting = set(), {"/"}
    while waiting:
        seen.add(address := waiting.pop())
        with client.get(address) as response:
            assert response.status_code == 200, address
            waiting |= set(map(unescape, re.findall(r'(?:href|src)="(/[^"]*)"', response.text))) - seen
    assert {"/lexicogram", "/word", "/concordance", "/enrich"} < {address.split("?")[0] for address in seen}


@pytest.mark.parametrize(
    ("address", "status", "message"),
    [
        ("/lexicogram?lemma=aple", 404, 'href="/lexicogram?lemma=apple&pos=NOUN"'),
        ("/lexicogram?lemma=ate", 404, "is a wordform"),
        ("/lexicogram?lemma=eat&top=many", 400, "top is 'many' in the address"),
        ("/lexicogram?lemma=eat&min_score=nan", 400, "Give a number from 0 to 10"),
        ("/lexicogram?lemma=eat&versus=apple", 404, "no part of speech in common"),
        ("/word?form=%00%ff", 404, "is not in the model"),
        ("/concordance?dep=a&dep_pos=b&relation=c&head=d&head_pos=e", 404, "no dep-gram has"),
        ("/enrich?text=Just+some+words.", 400, "this looks like plain text"),
    ],
)
def test_a_page_that_cannot_be_made_says_why(client, address, status, message):
    response = client.get(address)
    assert (response.status_code, message in unescape(response.text)) == (status, True)


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"Host": "localhost:9", "Origin": "http://localhost:9"}, 200),
        ({"Host": "foreign.test"}, 400),
        ({"Host": "127.0.0.1.foreign.test"}, 400),
        ({"Origin": "http://foreign.test"}, 403),
        ({"Origin": "http://localhost:9"}, 403),
        ({"Origin": "null"}, 403),
    ],
)
def test_a_foreign_host_or_origin_is_refused(client, headers, status):
    assert client.get("/", headers=headers).status_code == status
    assert client.post("/enrich", headers=headers).status_code == status


@pytest.mark.parametrize(
    "address", ["/static/../server.py", "/static/%2e%2e/server.py", "/page.html", "/manifest.json"]
)
def test_only_the_sites_own_files_are_served(client, address):
    assert client.get(address).status_code == 404


def test_a_model_that_is_harvested_again_is_shown_as_it_is_now(tmp_path):
    client = browsing_app(model_of(tmp_path, alone({"plum": 1})).path).test_client()
    assert "no lexicograms" in client.get("/").text
    model_of(tmp_path, objects("eat", {"plum": 3}))
    assert suggested(client, q="pl") == [("plum", "NOUN · 3 tokens")]


def test_a_port_in_use_is_refused_and_ctrl_c_stops_the_server(model):
    with serving("serve", model) as (server, address):
        port = address.rstrip("/").rpartition(":")[2]
        assert f"--port {port} is in use" in run("cgharvest", "serve", model, "--port", port, status=1).stderr
        with urlopen(address) as response:
            assert "default-src 'none'" in response.headers["Content-Security-Policy"]
        server.send_signal(signal.SIGINT)
        assert server.wait(timeout=120) == 0


@in_browser
def test_a_reader_wanders_from_a_search_through_collocates_to_a_comparison(page, site):
    page.goto(site)
    page.keyboard.type("/ea")
    expect(page.get_by_role("option")).to_have_text([re.compile("^eat")])
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    page.locator("summary").get_by_role("link", name="éclair").click()
    expect(page.locator("h2")).to_have_text("éclair NOUN")
    page.locator("summary").get_by_role("link", name="peel").click()
    expect(page.locator("h2")).to_have_text("peel VERB")
    page.get_by_label("Compare with").fill("e")
    page.get_by_role("option").click()
    expect(page.locator("h2")).to_have_text("peel versus eat VERB")
    page.go_back()
    page.get_by_role("link", name="Readings").click()
    expect(page.locator(".readings .tags")).to_have_text(["VERB", "NOUN"])
    assert texts(page, "td.number:not(.wide)") == ["9", "75%", "3", "25%"]


@in_browser
def test_the_order_and_thresholds_are_in_the_address_and_the_order_follows_links(page, site):
    page.goto(f"{site}lexicogram?lemma=eat")
    page.get_by_role("radio", name="count").check()
    page.press("#count", "End")
    page.reload()
    assert (texts(page, "summary .word"), texts(page, "summary .figure")) == (["apple"], ["9"])
    page.locator("summary").get_by_role("link", name="apple").click()
    expect(page.locator("h2")).to_have_text("apple NOUN")
    expect(page.get_by_role("radio", name="count")).to_be_checked()


@in_browser
def test_a_collocate_leads_to_its_concordance(page, site):
    page.goto(f"{site}lexicogram?lemma=eat&sort=count")
    page.get_by_role("link", name="More examples").first.click()
    expect(page.locator(".concordance mark")).to_have_text(["apple", "apple"])
    assert sorted(texts(page, ".concordance li")) == ["eat apple", "eat one apple"]


@in_browser
@pytest.mark.parametrize("copies", [1, 150])
def test_pasted_cohorts_are_enriched_and_explained(page, site, copies):
    page.goto(f"{site}enrich")
    page.get_by_label("Paste").fill(PASTED * copies)
    page.get_by_role("button").click()
    expect(page.locator("#enriched")).to_contain_text('"peel" <fr:75>')
    assert ("?text=" in page.url) == (copies == 1)
    assert len(texts(page, ".choices mark")) == copies
    assert any("the counts of this word" in reason for reason in texts(page, ".reasons li"))
    assert page.get_by_label("Paste").input_value() == PASTED * copies


@in_browser
def test_odd_words_stay_text_on_every_page_and_fit_a_phone(page, site):
    page.set_viewport_size(PHONE)
    page.goto(f"{site}lexicogram?lemma=quote")
    assert sorted(texts(page, "summary .word")) == sorted(ODD_WORDS)
    for word in (HOSTILE[0], HOSTILE[1], "a/b?c#d"):
        page.locator("#site").get_by_role("combobox").fill(word[:3])
        page.get_by_role("option").filter(has_text=word).click()
        expect(page.locator("h2 bdi")).to_have_text(word)
        assert fits_in_any_font(page)
        page.get_by_role("link", name="Readings").click()
        expect(page.locator("h1")).to_have_text(word)
        assert page.evaluate("[window.ran, document.images.length]") == [None, 0]
        assert fits_in_any_font(page)
