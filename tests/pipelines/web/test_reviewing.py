import json
import signal
from urllib.error import HTTPError
from urllib.request import Request, urlopen

import pytest
from playwright.sync_api import expect

from pipelines.review.answer_file import read_answers
from tests.browser import HOSTILE, PHONE, fits, serving, texts
from tests.models import cohort
from tests.pipelines.review.texts import SENTENCES, analysed, nouns_only
from tests.support import write

in_browser = pytest.mark.needs("chromium")


@pytest.fixture(scope="module")
def base(tmp_path_factory):
    return nouns_only(tmp_path_factory.mktemp("review"))


@pytest.fixture
def reviewing(base, tmp_path):
    def start(text, *flags, port=0):
        path = write(tmp_path / "text.cg", text)
        return serving("review", path, "--model", base, "--answers", tmp_path / "answers", *flags, port=port)

    return start


def press(page, key):
    """Press a key, and wait until the page shows what the server made of it."""
    turn = page.locator("main").get_attribute("data-turn")
    page.keyboard.press(key)
    expect(page.locator("main")).not_to_have_attribute("data-turn", turn)


def open_review(page, address):
    page.goto(address)
    expect(page.locator("#sentence")).to_be_visible()


@in_browser
def test_answers_outlast_an_undo_and_a_killed_server(page, reviewing, tmp_path):
    def saved():
        return [answer.choice for answer in read_answers(tmp_path / "answers").values()]

    with reviewing(analysed(SENTENCES)) as (server, address):
        open_review(page, address)
        first = page.locator("#options button").nth(1).get_attribute("title")
        press(page, "2")
        assert saved() == [first]
        assert texts(page, "#agreement") == ["The model agreed on 0 of the last 1"]
        press(page, "0")
        press(page, "s")
        mistaken = texts(page, "#sentence")
        press(page, "1")
        assert len(saved()) == 4
        press(page, "u")
        assert (saved(), texts(page, "#sentence")) == ([first, "none", "skip"], mistaken)
        second = page.locator("#options button").nth(1).get_attribute("title")
        press(page, "2")
        server.kill()
        server.wait()
        page.keyboard.press("1")
        expect(page.get_by_role("alert")).to_contain_text("The server does not answer")

    with reviewing(analysed(SENTENCES), port=int(address.rstrip("/").rpartition(":")[2])):
        expect(page.get_by_role("alert")).to_be_hidden()
        assert (saved(), texts(page, "#count")) == ([first, "none", "skip", second], ["3 of 500"])
        press(page, "Backspace")
        assert (saved(), texts(page, "#sentence")) == ([first, "none", "skip"], mistaken)
        for _ in range(4):
            press(page, "1")
        expect(page.locator("#end")).to_contain_text("cgharvest train --input")
    assert len({answer[2:4] for answer in read_answers(tmp_path / "answers").values()}) == len(saved()) == 7


@pytest.fixture(scope="module")
def server(base, tmp_path_factory):
    """One review for several tests, since it follows its file: its address, and that file."""
    folder = tmp_path_factory.mktemp("served")
    long_way = "one two three four five six seven eight she saw one two three four five six seven eight"
    text = write(folder / "text.cg", analysed([*SENTENCES, f"early {long_way} .", f"late {long_way} ."]))
    with serving("review", text, "--model", base, "--answers", folder / "answers") as (_, address):
        yield address, folder / "answers"


@pytest.fixture
def answers(page, server):
    """The file of a review that is open in `page`, and has no answers yet."""
    write(server[1], "")
    open_review(page, server[0])
    return server[1]


def choices(path):
    return [answer.choice for answer in read_answers(path).values()]


@in_browser
def test_a_double_click_or_a_held_key_answers_one_question(page, answers):
    page.locator("#options button").first.hover()
    for clicks in (1, 2):  # the server is done long before the second click
        page.mouse.down(click_count=clicks)
        page.mouse.up(click_count=clicks)
        expect(page.locator("#answers li")).to_have_count(1)
    page.locator("#none").focus()
    for key, count in (("Enter", 2), ("s", 3)):
        for _ in range(3):
            page.keyboard.down(key)
            expect(page.locator("#answers li")).to_have_count(count)
        page.keyboard.up(key)
    press(page, "0")
    assert choices(answers)[1:] == ["none", "skip", "none"]


@in_browser
def test_an_answer_five_back_is_changed_and_the_later_ones_stay(page, answers):
    first = texts(page, "#sentence")
    second_option = page.locator("#options button").nth(1).get_attribute("title")
    for _ in range(5):
        press(page, "1")
    before, question = choices(answers), texts(page, "#sentence")
    for key, expected in (("Escape", before), ("2", [second_option, *before[1:]])):
        page.locator("#answers button").last.click()
        expect(page.locator("#options [aria-current=true]")).to_have_attribute("title", before[0])
        assert texts(page, "#sentence") == first
        press(page, key)
        assert (choices(answers), texts(page, "#sentence")) == (expected, question)


@in_browser
def test_progress_counts_toward_the_goal_without_the_skips(page, answers):
    assert texts(page, "#count") == ["0 of 500"]
    for key in "1s0":
        press(page, key)
    assert texts(page, "#count") == ["2 of 500"]
    assert page.locator("#goal").evaluate("bar => [bar.value, bar.max]") == [2, 500]


@in_browser
def test_the_page_follows_edits_to_the_file_and_keeps_one_answer_for_a_word(page, answers):
    press(page, "0")
    line, question = answers.read_text(), texts(page, "#sentence")
    press(page, "0")
    both = answers.read_text()
    press(page, "u")
    write(answers, f"# mine\n{both}{line.replace('none', 'skip')}")
    expect(page.locator("#answers .reading")).to_have_text(["skipped", "none of these"])
    assert texts(page, "#count") == ["1 of 500"]
    assert texts(page, "#sentence") != question
    press(page, "u")
    assert answers.read_text() == f"# mine\n{both.removeprefix(line)}"

    write(answers, "saw\tsee vblex\n")
    expect(page.get_by_role("alert")).to_contain_text("answers:1: 'see vblex' is no answer")
    write(answers, "owl\tnone\n")
    expect(page.get_by_role("alert")).to_be_hidden()
    expect(page.locator("#lost")).to_contain_text("Line 1: 'owl' is not in")


@in_browser
def test_the_same_word_in_the_same_context_is_asked_once(page, answers):
    for _ in range(len(SENTENCES) + 1):
        expect(page.locator("#sentence")).to_be_visible()
        press(page, "1")
    expect(page.locator("#end")).to_be_visible()
    assert sum("eight" in answer.before for answer in read_answers(answers).values()) == 1


@in_browser
def test_right_to_left_and_hostile_text_is_shown_as_it_is_on_a_phone(page, reviewing):
    hebrew = (
        analysed(["IBM קנתה"]) + cohort("ספרים", "ספר n m pl abs", "ספר n m pl cons") + analysed(["רבים ."])
    )
    hostile = cohort(HOSTILE[0], "a<img/src=x> n sg", "a<b> vblex inf") + analysed([f"{HOSTILE[1]} ."])
    page.set_viewport_size(PHONE)
    shown = {}
    with reviewing(hebrew + hostile) as (_, address):
        open_review(page, address)
        for _ in range(2):
            direction = page.locator("#sentence").get_attribute("dir")
            shown[texts(page, "#word")[0]] = (
                direction,
                texts(page, "#shared"),
                texts(page, "#options .reading"),
            )
            assert (page.evaluate("[window.ran, document.images.length]"), fits(page)) == ([None, 0], True)
            press(page, "1")
    assert shown == {
        "ספרים": ("rtl", ["ספר n m pl"], ["abs", "cons"]),
        HOSTILE[0]: ("ltr", [], ["a<b> vblex inf", "a<img/src=x> n sg"]),
    }


def test_visls_dollar_before_punctuation_is_not_shown(reviewing):
    text = cohort("costs", "cost n pl", "cost vblex pres") + cohort("$5", "$5 num") + cohort("$.", "$. sent")
    with reviewing(text) as (_, address), urlopen(f"{address}state") as response:
        assert json.load(response)["question"]["after"].rstrip() == " $5."


def test_only_the_pages_own_answer_to_the_open_question_is_saved(reviewing, tmp_path):
    def post(message, **headers):
        request = Request(
            f"{address}answer", json.dumps(message).encode(), {"Content-Type": "application/json"} | headers
        )
        try:
            with urlopen(request) as response:
                return response.status
        except HTTPError as error:
            with error:
                return error.code

    with reviewing(analysed(SENTENCES), "--limit", 1) as (server, address):
        with urlopen(f"{address}state") as response:
            none = {"place": json.load(response)["question"]["place"], "choice": "none"}
        assert post(none, Origin="http://foreign.test") == 403
        assert post(none | {"choice": '"other" n'}) == 400
        assert (post(none), post(none)) == (200, 409)
        with urlopen(f"{address}state") as response:
            assert json.load(response)["question"] is None
        server.send_signal(signal.SIGINT)
        assert server.wait() == 0
    assert len(read_answers(tmp_path / "answers")) == 1
