"""The site's pages and downloads, as a client without scripts gets them."""

import csv
import io
import re
from html import unescape
from urllib.parse import parse_qs, urlsplit

import pytest

from pipelines.web.browsing import browsing_app
from tests.harvest.views.corpus import model_of, objects, stored_objects, tree
from tests.pipelines.web.dictionary import FORMULAS
from tests.support import ROOT, run


@pytest.fixture
def client(dictionary_client):
    return dictionary_client


def suggested(client, **query):
    return [(each["word"], each["note"]) for each in client.get("/suggestions", query_string=query).json]


def links(html):
    return list(map(unescape, re.findall(r'(?:href|src)="(/[^"]*)"', html)))


def text_of(html):
    return " ".join(unescape(re.sub(r"<[^>]*>", " ", html)).split())


def table_rows(html):
    return [text_of(row).split() for row in re.findall(r'<tr class="collocate">(.*?)</tr>', html, re.S)]


def downloaded(client, address):
    response = client.get(address)
    assert (response.mimetype, response.data[:3]) == ("text/csv", b"\xef\xbb\xbf")
    return list(csv.DictReader(io.StringIO(response.data.decode("utf-8-sig"))))


def test_search_ignores_case_and_accents_and_lists_wordforms_and_phrases_too(client):
    assert suggested(client, q="EC") == [("éclair", "NOUN · 4 tokens")]
    assert suggested(client, q="at") == [("ate", "form of eat · 2 tokens")]
    assert suggested(client, q="eat u") == suggested(client, q="ate up") == [("eat up", "VERB · 1 token")]
    assert suggested(client, q="make p03") == [("make p03 …", "VERB · 3 tokens")]
    assert suggested(client, q="%") == suggested(client, q=" ") == []


def test_a_word_is_compared_only_with_others_of_its_part_of_speech(client):
    assert [word for word, _ in suggested(client, q="e", lemma="peel")] == ["eat", "eat up"]


@pytest.mark.parametrize(
    ("query", "address"),
    [
        (" Eat", "/lexicogram?lemma=eat"),
        ("ate", "/lexicogram?lemma=eat"),
        ("ate up", "/lexicogram?lemma=eat+up&pos=VERB"),
        ("make p02", "/collocates?lemma=make&pos=VERB&role=head&relation=PRP-p02"),
        ("peel onion", "/concordance?dep=onion&dep_pos=NOUN&relation=ACC&head=peel&head_pos=VERB"),
        ("so", "/word?form=so"),
    ],
)
def test_a_search_leads_to_an_entry_a_column_a_pair_or_else_to_readings(client, query, address):
    assert client.get("/search", query_string={"q": query}).location == address


def test_a_page_names_the_other_meanings_of_the_search_that_led_to_it(tmp_path):
    corpus = tree("saw/VERB/0/root/see saws/NOUN/1/obj/saw") + objects("see", {"it": 1})
    client = browsing_app(model_of(tmp_path, corpus, examples=0).path).test_client()
    page = client.get("/search?q=saw", follow_redirects=True).text
    assert "saw ” can also be see VERB · 1 token" in text_of(page)
    concordance = client.get(next(link for link in links(page) if link.startswith("/concordance")))
    assert "0 sentences are stored, of 1 occurrence." in text_of(concordance.text)
    assert "--examples 1" in concordance.text


@pytest.mark.parametrize(
    ("sort", "min_score", "min_count"), [("score", 0, 1), ("log_dice", 5.5, 1), ("count", 0, 2)]
)
def test_the_entry_the_pages_of_a_column_and_its_download_agree_with_the_table(
    client, dictionary_model, sort, min_score, min_count
):
    expected = stored_objects(dictionary_model, "make", sort, min_score, min_count)
    entry = client.get(f"/lexicogram?lemma=make&sort={sort}&min_score={min_score}&min_count={min_count}").text
    assert re.findall(r">(n\d+)</bdi>", entry) == [row[0] for row in expected[:10]]
    assert f">All {len(expected)}<" in entry

    rows, addresses = [], [next(link for link in links(entry) if link.startswith("/collocates"))]
    while addresses:
        page = client.get(addresses.pop()).text
        rows += table_rows(page)
        addresses = list(map(unescape, re.findall(r'rel="next" href="([^"]*)"', page)))
    assert len(rows) > 50
    assert [row[:6] for row in rows] == [
        [str(rank), word, "NOUN", f"{score:.2f}", f"{log_dice:.2f}", str(count)]
        for rank, (word, count, score, log_dice) in enumerate(expected, 1)
    ]

    table = downloaded(client, next(link for link in links(page) if ".csv" in link))
    assert [(r["collocate"], int(r["count"]), float(r["score"]), float(r["log_dice"])) for r in table] == [
        (word, count, round(score, 4), round(log_dice, 4)) for word, count, score, log_dice in expected
    ]


def test_a_page_beyond_the_last_leads_to_the_last(client):
    location = client.get("/collocates?lemma=make&relation=ACC&min_count=1&page=9").location
    assert parse_qs(urlsplit(location).query)["page"] == ["3"]


def test_each_rarer_relation_leads_to_its_collocates(client):
    rarer = client.get("/lexicogram?lemma=make&min_score=9").text.partition('"Rarer relations"')[2]
    pages = [client.get(link).text for link in links(rarer.partition("</nav>")[0])]
    assert [[(row[1], row[5]) for row in table_rows(page)] for page in pages] == [
        [("town", "2")],
        [("room", "1")],
        [("town", "1")],
    ]


def test_a_long_list_of_rarer_relations_leads_to_the_whole_list(client, monkeypatch):
    def rarer(address):
        return links(client.get(address).text.partition('"Rarer relations"')[2].partition("</nav>")[0])

    whole = rarer("/lexicogram?lemma=make")
    monkeypatch.setattr("pipelines.web.pages._LISTED_RELATIONS", 2)
    *listed, more = rarer("/lexicogram?lemma=make")
    assert (len(whole), listed, rarer(more)) == (3, whole[:2], whole)


def test_a_download_has_every_relation_and_is_what_the_command_writes(client, dictionary_model):
    address = "/lexicogram.csv?lemma=make&min_count=1&sort=count"
    flags = ("--min-count", 1, "--sort", "count", "--csv")
    assert (
        client.get(address).data
        == run("cgharvest", "lexicogram", dictionary_model.path, "make", *flags, stdin=b"").stdout
    )
    assert [(len(downloaded(client, address)),)] == dictionary_model.rows(
        "SELECT count(*) FROM depgrams WHERE head = 'make'"
    )


def test_the_download_of_a_difference_has_the_figures_of_both_lemmas(client):
    table = downloaded(client, "/lexicogram.csv?lemma=eat&versus=peel")
    assert {row["collocate"]: (row["side"], row["count"], row["versus_count"]) for row in table} == {
        "apple": ("both", "9", "4"),
        "éclair": ("both", "2", "1"),
        "onion": ("second", "0", "4"),
    }


def test_a_download_keeps_accents_and_no_word_is_a_formula(client):
    words = {row["collocate"] for row in downloaded(client, "/lexicogram.csv?lemma=type")}
    assert words == {"éclair", *(f"'{word}" for word in FORMULAS)}
    assert [row["form"] for row in downloaded(client, "/word.csv?form=%3D1%2B1")] == ["'=1+1"]
    (line,) = downloaded(client, "/concordance.csv?dep=@c&dep_pos=NOUN&relation=ACC&head=type&head_pos=VERB")
    assert (line["dep"], line["sentence"], line["source"]) == ("'@c", "type @c", "corpus.conllu")


@pytest.mark.parametrize(
    ("pair", "message"),
    [
        ("dep=apple&head=eat", "3 sentences are stored, of 9 occurrences.* at most 3 .* --examples 9"),
        ("dep=apple&head=peel", "1 sentence is stored, of 4 occurrences.* is repeated in the corpus"),
    ],
)
def test_a_concordance_says_how_many_sentences_it_has_and_why_not_more(client, pair, message):
    page = client.get(f"/concordance?{pair}&dep_pos=NOUN&relation=ACC&head_pos=VERB").text
    assert re.search(message, text_of(page))


@pytest.mark.parametrize("name", ["format-1", "format-1-trained"])
def test_every_link_leads_to_a_page_also_in_a_model_of_an_earlier_release(name):
    client = browsing_app(ROOT / "tests/released" / name).test_client()
    pages, waiting = {}, ["/"]
    while waiting:
        address = waiting.pop()
        kind = urlsplit(address).path, *parse_qs(urlsplit(address).query)
        if kind not in pages:
            with client.get(address, follow_redirects=True) as response:
                assert response.status_code == 200, address
                pages[kind] = response.text
                waiting += links(response.text)
    paths = {"/lexicogram", "/collocates", "/concordance", "/word", "/enrich", "/concordance.csv"}
    assert paths < {path for path, *_ in pages}
    assert all("<mark>" in html for (path, *_), html in pages.items() if path == "/concordance")


@pytest.mark.parametrize(
    ("address", "status", "message"),
    [
        ("/lexicogram?lemma=aple", 404, 'href="/lexicogram?lemma=apple&pos=NOUN"'),
        ("/lexicogram?lemma=eat&top=many", 400, "top is 'many' in the address"),
        ("/lexicogram?lemma=eat&min_score=nan", 400, "Give a number from 0 to 10"),
        ("/lexicogram?lemma=eat&versus=apple", 404, "no part of speech in common"),
        ("/lexicogram?lemma=eat&role=dependent", 404, "no dep-gram has 'eat' as its dependent"),
        ("/lexicogram", 400, "The address lacks its lemma"),
        ("/lexicogram.csv?lemma=eat&sort=size", 400, "Choose from score"),
        ("/collocates?lemma=eat&relation=ACC&page=0", 400, "Give a page number"),
        ("/collocates?lemma=eat&relation=DAT", 404, "Choose from ACC"),
        ("/word?form=%00%ff", 404, "is not in the model"),
        ("/concordance?dep=a&dep_pos=b&relation=c&head=d&head_pos=e", 404, "no dep-gram has"),
        ("/enrich?text=Just+some+words.", 400, "this looks like plain text"),
        ("/static/../server.py", 404, "no such page"),
        ("/static/%2e%2e/server.py", 404, "no such page"),
        ("/page.html", 404, "no such page"),
        ("/manifest.json", 404, "no such page"),
    ],
)
def test_a_page_that_cannot_be_made_says_why_and_leads_on(client, address, status, message):
    response = client.get(address)
    assert (response.status_code, message in unescape(response.text)) == (status, True)
    assert 'role="search"' in response.text
