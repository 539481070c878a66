"""How long a user waits in Chromium: for a lexicogram, and for the next question of a review.

The model is that of 10 million tokens grown from Bosque, and the review has a million Spanish cohorts to
choose from. Run it on an idle machine.
"""

import shutil
import subprocess
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import median, quantiles
from tempfile import TemporaryDirectory
from typing import Annotated
from urllib.parse import urlencode

import typer
from playwright.sync_api import Page, sync_playwright

from benchmarks.inputs import grown, read_sentences
from benchmarks.outside import CORPORA, GOLD, require
from benchmarks.speed import SCRIPTS
from cgstream.commandline.console import format_table, run, warn
from cgstream.commandline.options import new_app
from harvest.build import harvest
from harvest.model.queries import Model
from harvest.read.sources import Corpus

TOKENS, COHORTS = 10_000_000, 1_000_000
LEMMAS, ANSWERS = 30, 100
PAUSE = 0.3  # seconds between answers: faster than anyone reads, so the learner is always at work

# The more dep-grams a lemma has, the longer its lexicogram takes.
_BUSIEST = f"""
    SELECT lemma FROM (SELECT head AS lemma FROM depgrams UNION ALL SELECT dep FROM depgrams)
    GROUP BY lemma ORDER BY count(*) DESC, lemma LIMIT {LEMMAS}
"""
_LOADED = "performance.getEntriesByType('navigation')[0].domContentLoadedEventEnd / 1000"
# From the key until the page has the next question.
_ANSWER = """() => new Promise((done) => {
    const start = performance.now();
    new MutationObserver(() => done((performance.now() - start) / 1000))
        .observe(document.querySelector("main"), { attributeFilter: ["data-turn"] });
    document.dispatchEvent(new KeyboardEvent("keydown", { key: "1", code: "Digit1" }));
})"""

app = new_app()


@app.command(help=__doc__)
def pages(
    model: Annotated[Path | None, typer.Option(help="Time the lexicograms of this model instead.")] = None,
    cohorts: Annotated[int, typer.Option(min=1000, help="The size of the reviewed text.")] = COHORTS,
) -> None:
    with TemporaryDirectory() as name, sync_playwright() as playwright:
        folder = Path(name)
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        if model is None:
            harvest(
                _grown(CORPORA / "portuguese-bosque/bosque.visl", TOKENS, "visl"), model := folder / "big"
            )
        harvest(require(GOLD / "spanish/train.gold.cg"), folder / "spanish")
        text = _grown(GOLD / "spanish/train.ambiguous.cg", cohorts, "cohorts")
        rows = [
            _row("lexicogram", *_lexicograms(page, model)),
            _row("next question", *_questions(page, text, folder)),
        ]
    print(format_table(("wait for", "times", "median ms", "95% ms", "longest ms", "server start s"), rows))


def _lexicograms(page: Page, model: Path) -> tuple[list[float], float]:
    waits = []
    with _serving("serve", model) as (address, start):
        page.goto(address)
        for (lemma,) in Model(model).rows(_BUSIEST):
            page.goto(f"{address}lexicogram?{urlencode({'lemma': lemma})}")
            page.wait_for_selector(".collocates")
            waits.append(page.evaluate(_LOADED))
    warn(f"The slowest lexicogram was number {1 + waits.index(max(waits))} in order of dep-grams.")
    return waits, start


def _questions(page: Page, text: Path, folder: Path) -> tuple[list[float], float]:
    waits = []
    flags = ("--model", folder / "spanish", "--answers", folder / "answers.tsv")
    with _serving("review", text, *flags) as (address, start):
        page.goto(address)
        for _ in range(ANSWERS):
            page.wait_for_selector("#options button")
            time.sleep(PAUSE)
            waits.append(page.evaluate(_ANSWER))
    return waits, start


@contextmanager
def _serving(*arguments: object) -> Iterator[tuple[str, float]]:
    """The address of a command's page, and the seconds until it was ready."""
    started = time.perf_counter()
    command = [str(SCRIPTS / "cgharvest"), *map(str, arguments), "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            yield next(iter(server.stdout or ())).strip(), time.perf_counter() - started
        finally:
            server.terminate()


def _grown(source: Path, tokens: int, format_name: str) -> Path:
    return grown(read_sentences(Corpus([require(source)])), tokens, format_name)


def _row(name: str, waits: list[float], start: float) -> tuple[object, ...]:
    figures = median(waits), quantiles(waits, n=20, method="inclusive")[-1], max(waits)
    return name, len(waits), *(round(1000 * seconds) for seconds in figures), start


if __name__ == "__main__":
    run(app)
