"""What the docs tell a user to do works."""

import inspect
import math
import os
import re
import shutil
import sys

import pytest

import cgharvest
from tests.support import ROOT, SCRIPTS, run, write

PAGES = [
    *(ROOT / name for name in ("README.md", "CONTRIBUTING.md", "CHANGELOG.md")),
    *sorted((ROOT / "docs").rglob("*.md")),
]


def read(page):
    return (ROOT / page).read_text(encoding="utf-8")


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", read(page), re.S | re.M)


def spelled(name, function):
    """A signature as the API page has it, without types."""
    parameters = inspect.signature(function).parameters.values()
    bare = [each.replace(annotation=each.empty) for each in parameters if each.name != "self"]
    return f"{name}{inspect.Signature(bare)}"


@pytest.mark.needs("vislcg3", "cg-conv", "lt-proc", "apertium-eng-cat")
def test_the_tutorial_runs_and_prints_what_it_shows(tmp_path):
    shutil.copytree(ROOT / "data/tutorial", tmp_path / "data/tutorial")
    script = "set -euo pipefail\n" + "".join(blocks("docs/tutorial.md", "sh"))
    environment = os.environ | {"PATH": f"{SCRIPTS}{os.pathsep}{os.environ['PATH']}"}
    printed = run("bash", "-c", script, cwd=tmp_path, env=environment).stdout.splitlines()
    shown = "".join(blocks("docs/tutorial.md", "text")).splitlines()
    assert shown
    assert {line.rstrip() for line in shown} <= {line.rstrip() for line in printed}


def test_the_api_example_runs_and_the_page_has_every_public_name(tmp_path):
    shutil.copytree(ROOT / "data/corpora/sample", tmp_path / "data/corpora/sample")
    assert (
        "apple" in run(sys.executable, "-c", *blocks("docs/reference/api.md", "python"), cwd=tmp_path).stdout
    )
    assert sorted(re.findall(r"^## `(\w+)`", read("docs/reference/api.md"), re.M)) == sorted(
        cgharvest.__all__
    )


@pytest.mark.parametrize("name", cgharvest.__all__)
def test_the_api_page_has_every_parameter_and_default(name):
    section = read("docs/reference/api.md").partition(f"## `{name}`")[2].partition("\n## ")[0]
    public = getattr(cgharvest, name)
    first_cells = " ".join(re.findall(r"^\| (.*?) \|", section, re.M))
    assert [each for each in inspect.signature(public).parameters if f"`{each}`" not in first_cells] == []
    if "| Parameter |" in section:
        assert spelled(name, public) in " ".join(section.split())
    for method, function in inspect.getmembers(public, inspect.isfunction):
        assert method.startswith("_") or f"`{spelled(method, function)}`" in first_cells


def test_the_worked_probabilities_add_up_to_what_the_filter_writes(tmp_path):
    page = "docs/reference/probabilities.md"
    corpus, shown = blocks(page, "text")
    cgharvest.harvest(write(tmp_path / "corpus.visl", corpus), tmp_path / "model")
    assert cgharvest.enrich(cgharvest.strip(shown), tmp_path / "model", tags="fe,fc") == shown
    steps = re.findall(r"^    (.+?): +(.+) = ([\d.]+)$", read(page), re.M)
    operators = str.maketrans({"·": "*", "−": "-", "^": "**", "√": "sqrt"})
    for name, formula, value in steps:
        assert eval(formula.translate(operators), {"sqrt": math.sqrt}) == pytest.approx(
            float(value), rel=2e-3
        ), name
    results = [f"<{name[-2:]}:{float(value):g}>" for name, _, value in steps if name.endswith((" fe", " fc"))]
    assert len(results) == 3
    assert [tag for tag in results if tag not in shown] == []


def test_the_readme_takes_its_scores_from_the_results_page():
    scores = set(re.findall(r"\b\d\d\.\d\d\b", read("README.md")))
    assert scores
    assert scores <= set(re.findall(r"\b\d\d\.\d\d\b", read("docs/results.md")))


def test_the_walk_through_the_code_names_files_that_exist():
    steps = re.findall(r"^\| \d+ \| `(\S+)` \| (.*)", read("docs/architecture.md"), re.M)
    paths = [
        ROOT / folder / name
        for folder, text in steps
        for name in ("", *re.findall(r"`(\w+\.(?:py|toml))`", text))
    ]
    assert paths
    assert [path for path in paths if not path.exists()] == []


def test_the_readme_shows_what_the_filter_writes(tmp_path):
    cgharvest.harvest(ROOT / "data/corpora/sample/sample.visl", tmp_path / "model")
    before, after = blocks("README.md", "text")
    assert cgharvest.enrich(before, tmp_path / "model") == after


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [page.name for page in PAGES[1:] if f"({page.relative_to(ROOT)})" not in readme] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(
        r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", page.read_text(encoding="utf-8")
    ):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-") for text in headings]
