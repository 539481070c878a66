"""Who may read the site, and what it does while its model is replaced."""

import re
import shutil
import signal
from concurrent.futures import ThreadPoolExecutor
from urllib.error import HTTPError
from urllib.request import Request, urlopen

import pytest

from cgstream.errors import InputError
from harvest.views import dictionary
from pipelines.web.browsing import browsing_app
from pipelines.web.server import PublicUrl, listen
from tests.browser import serving
from tests.harvest.views.corpus import alone, model_of, objects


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
def test_a_foreign_host_or_origin_is_refused_with_a_page_that_says_so(dictionary_client, headers, status):
    response = dictionary_client.get("/", headers=headers)
    assert (response.status_code, "--public-url" in response.text) == (status, status != 200)
    assert dictionary_client.post("/enrich", headers=headers).status_code == status


@pytest.mark.parametrize(
    ("url", "expected"),
    [
        ("https://Example.test:443/my%20words/", ("example.test", "https://example.test", "/my words")),
        ("http://bücher.test:8080", ("xn--bcher-kva.test", "http://xn--bcher-kva.test:8080", "")),
    ],
)
def test_a_public_url_is_spelt_as_a_browser_spells_it(url, expected):
    assert PublicUrl.parse(url) == expected


@pytest.mark.parametrize(
    "url", ["", "example.test/en", "ftp://a.test", "https://.test", "http://a.test:x", "http://a.test/?b"]
)
def test_what_is_not_the_address_of_a_site_is_refused(url):
    with pytest.raises(InputError, match="Write one such as https://"):
        PublicUrl.parse(url)


def test_a_published_dictionary_answers_under_its_name_and_path_until_ctrl_c(dictionary_model):
    def fetch(path, data=None, **headers):
        try:
            with urlopen(Request(address + path, data, {"Host": "words.test"} | headers)) as response:
                assert "default-src 'none'" in response.headers["Content-Security-Policy"]
                return response.status, response.read().decode()
        except HTTPError as error:
            with error:
                return error.code, error.read().decode()

    with serving("serve", dictionary_model.path, "--public-url", "https://words.test/en/") as (
        server,
        address,
    ):
        status, page = fetch("search?q=ate", Origin="https://words.test")
        targets = re.findall(r'(?:href|src|action|data-source)="(/[^"]*)"', page)
        assert (status, {target[:4] for target in targets}) == (200, {"/en/"})
        assert "enrich" not in page.lower()
        assert [fetch("enrich", b"text=a")[0], fetch("search", b"q=a")[0]] == [404, 405]
        assert [fetch("", Host="other.test")[0], fetch("", Origin="http://words.test:9")[0]] == [400, 403]
        with pytest.raises(InputError, match="is in use"):
            listen(int(address.split("/")[2].partition(":")[2]), 0)
        server.send_signal(signal.SIGINT)
        assert server.wait(timeout=120) == 0


@pytest.mark.parametrize("is_huge", [False, True])
def test_no_request_fails_while_a_harvest_replaces_the_model(tmp_path, monkeypatch, is_huge):
    if is_huge:
        monkeypatch.setattr(dictionary, "_MAX_LOADED_DEPGRAMS", 0)
    app = browsing_app(model_of(tmp_path, objects("eat", {"plum": 3})).path)
    statuses = set()
    with ThreadPoolExecutor(1) as pool:
        harvesting = pool.submit(model_of, tmp_path, objects("eat", {"pear": 5}) + alone({"fig": 2}))
        while not harvesting.done():
            statuses.add(app.test_client().get("/lexicogram?lemma=eat").status_code)
    assert statuses == {200}
    assert "pear" in app.test_client().get("/lexicogram?lemma=eat").text

    shutil.rmtree(harvesting.result().path)
    assert app.test_client().get("/lexicogram?lemma=eat").status_code == (503 if is_huge else 200)
    assert app.test_client().get("/word?form=pear").status_code == (503 if is_huge else 200)


def test_a_damaged_replacement_is_reported_and_the_model_before_it_stays(tmp_path):
    client = browsing_app(model_of(tmp_path, objects("eat", {"plum": 3})).path).test_client()
    (model_of(tmp_path, objects("eat", {"pear": 3})).path / "forms.parquet").unlink()
    with pytest.warns(UserWarning, match="forms.parquet is missing.* still shows the model as it was"):
        assert "plum" in client.get("/lexicogram?lemma=eat").text


def test_a_model_without_dependencies_says_how_to_get_them(tmp_path):
    client = browsing_app(model_of(tmp_path, alone({"plum": 1})).path).test_client()
    assert "--parser" in client.get("/").text
    assert client.get("/search?q=Plum").location == "/word?form=plum"
