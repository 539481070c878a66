"""What the docs tell a user to do works."""

import os
import re
import shutil
import sys

import pytest

import cgharvest
from tests.support import ROOT, SCRIPTS, run

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", (ROOT / page).read_text(encoding="utf-8"), re.S | re.M)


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
    documented = re.findall(r"^\| `(\w+)", (ROOT / "docs/reference/api.md").read_text(encoding="utf-8"), re.M)
    assert sorted(documented) == sorted(cgharvest.__all__)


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
