"""Measure how long a user waits in Chromium: for the dictionary's pages, and for a review's next question.

Run it on an idle machine.
"""

import shutil
import subprocess
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from random import Random
from statistics import median, quantiles
from tempfile import TemporaryDirectory
from typing import Annotated
from urllib.parse import urlencode
from urllib.request import urlopen

import typer
from playwright.sync_api import Page, sync_playwright

from benchmarks.inputs import grown, read_sentences
from benchmarks.outside import GOLD, require
from benchmarks.speed.harvest import SCRIPTS
from cgstream.commandline.console import format_table, run
from cgstream.commandline.options import new_app
from harvest.build import harvest
from harvest.model.queries import Model
from harvest.model.schema import PAIR
from harvest.read.sources import Corpus

LEMMAS = 30
READERS, PAGES_PER_READER = 20, 10
COHORTS, ANSWERS = 1_000_000, 100
PAUSE = 0.3  # seconds between answers: faster than anyone reads, so the learner is always at work

# The more dep-grams a lemma has, the longer its pages take. So these are the model's slowest.
_LARGEST_ENTRIES = f"""
    SELECT lemma, mode(pos) FROM (
        SELECT head AS lemma, head_pos AS pos FROM depgrams UNION ALL SELECT dep, dep_pos FROM depgrams
    )
    GROUP BY lemma ORDER BY count(*) DESC, lemma LIMIT {LEMMAS}
"""
_LONGEST_COLUMNS = f"""
    SELECT head, head_pos, relation FROM depgrams GROUP BY ALL ORDER BY count(*) DESC, 1, 2, 3 LIMIT {LEMMAS}
"""
_COMMONEST_PAIRS = f"SELECT {', '.join(PAIR)} FROM depgrams ORDER BY count DESC, 1, 2, 3, 4, 5 LIMIT {LEMMAS}"
_COMMONEST_PHRASES = f"""
    SELECT head || ' ' || relation[5:] FROM depgrams WHERE starts_with(relation, 'PRP-')
    GROUP BY ALL ORDER BY sum(count) DESC, 1 LIMIT {LEMMAS}
"""
# From the request, with any redirect: until the page has arrived, and until it is built and ready.
_LOADED = """() => {
    const [{ responseEnd, domContentLoadedEventEnd }] = performance.getEntriesByType("navigation");
    return [responseEnd / 1000, domContentLoadedEventEnd / 1000];
}"""
# From the key until the page has the next question.
_ANSWER = """() => new Promise((done) => {
    const start = performance.now();
    new MutationObserver(() => done((performance.now() - start) / 1000))
        .observe(document.querySelector("main"), { attributeFilter: ["data-turn"] });
    document.dispatchEvent(new KeyboardEvent("keydown", { key: "1", code: "Digit1" }));
})"""
_HEADER = ("wait for", "times", "median ms", "95% ms", "longest ms")

app = new_app(__doc__)


@app.command()
def dictionary(model: Annotated[Path, typer.Argument(help="A large model with dep-grams.")]) -> None:
    """Time a model's largest pages of each kind, and then let twenty readers ask for them at once."""
    kinds = _largest_pages(Model(model))
    with _serving("serve", model) as site, _browser_tab() as page:
        page.goto(site + kinds["entry"][-1])  # a new browser has yet to load its fonts
        loads = {kind: [_load(page, site + path) for path in paths] for kind, paths in kinds.items()}
        paths = [path for each in kinds.values() for path in each]
        asked = [site + path for path in Random(0).choices(paths, k=READERS * PAGES_PER_READER)]
        with ThreadPoolExecutor(READERS) as readers:
            crowded = list(readers.map(_fetch, asked))
    waits = {kind: [loaded for _, loaded in own] for kind, own in loads.items()}
    rows = [_row(kind, seconds) for kind, seconds in waits.items()]
    rows += [_row(f"{kind}, until it has arrived", [sent for sent, _ in own]) for kind, own in loads.items()]
    rows.append(_row(f"the server, with {READERS} readers who never pause", crowded))
    print(format_table(_HEADER, rows))
    entries = sorted(zip(waits["entry"], kinds["entry"], strict=True), reverse=True)
    print("The slowest entries:", ", ".join(f"{path} {1000 * wait:.0f} ms" for wait, path in entries[:5]))


@app.command()
def review(
    cohorts: Annotated[int, typer.Option(min=1000, help="The size of the reviewed text.")] = COHORTS,
) -> None:
    """Time the next question of a review of Spanish text."""
    text = grown(read_sentences(Corpus([require(GOLD / "spanish/train.ambiguous.cg")])), cohorts, "cohorts")
    waits = []
    with TemporaryDirectory() as name:
        model, answers = Path(name, "model"), Path(name, "answers.tsv")
        harvest(require(GOLD / "spanish/train.gold.cg"), model)
        with _serving("review", text, "--model", model, "--answers", answers) as site, _browser_tab() as page:
            page.goto(site)
            for _ in range(ANSWERS):
                page.wait_for_selector("#options button")
                time.sleep(PAUSE)
                waits.append(page.evaluate(_ANSWER))
    print(format_table(_HEADER, [_row("next question", waits)]))


def _largest_pages(model: Model) -> dict[str, list[str]]:
    entries = model.rows(_LARGEST_ENTRIES)
    rivals = [
        {"lemma": lemma, "versus": rival[0], "pos": pos}
        for at, (lemma, pos) in enumerate(entries)
        if (rival := next((other for other in entries[at + 1 :] if other[1] == pos), None))
    ]
    columns = [
        {"lemma": lemma, "pos": pos, "role": "head", "relation": relation, "min_count": 1, "page": 2}
        for lemma, pos, relation in model.rows(_LONGEST_COLUMNS)
    ]
    kinds = {
        "entry": ("lexicogram", [{"lemma": lemma} for lemma, _ in entries]),
        "comparison": ("lexicogram", rivals),
        "column": ("collocates", columns),
        "concordance": (
            "concordance",
            [dict(zip(PAIR, row, strict=True)) for row in model.rows(_COMMONEST_PAIRS)],
        ),
        "search for a phrase": ("search", [{"q": phrase} for (phrase,) in model.rows(_COMMONEST_PHRASES)]),
        "readings": ("word", [{"form": lemma} for lemma, _ in entries if lemma.islower()]),
    }
    return {
        kind: [f"{page}?{urlencode(each)}" for each in queries] for kind, (page, queries) in kinds.items()
    }


def _load(page: Page, address: str) -> list[float]:
    response = page.goto(address)
    if response is None or not response.ok:
        raise RuntimeError(f"{address} failed")
    return list(page.evaluate(_LOADED))


def _fetch(address: str) -> float:
    """Time one request. Any status but 200 raises an error, and so ends the benchmark."""
    started = time.perf_counter()
    with urlopen(address) as response:
        response.read()
    return time.perf_counter() - started


@contextmanager
def _browser_tab() -> Iterator[Page]:
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()


@contextmanager
def _serving(*arguments: object) -> Iterator[str]:
    """Start a command that serves pages, say how long that took, and give its address."""
    started = time.perf_counter()
    command = [str(SCRIPTS / "cgharvest"), *map(str, arguments), "--port", "0", "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            address = next(iter(server.stdout or ())).strip()
            print(f"The server started in {time.perf_counter() - started:.1f} s.")
            yield address
        finally:
            server.terminate()


def _row(name: str, waits: list[float]) -> tuple[object, ...]:
    figures = median(waits), quantiles(waits, n=20, method="inclusive")[-1], max(waits)
    return name, len(waits), *(round(1000 * seconds) for seconds in figures)


if __name__ == "__main__":
    run(app)
