"""The shape of the project: which way imports run, and what every command offers."""

import ast
import os
import re
from collections import Counter
from importlib.metadata import version

import pytest
from typer.main import get_command
from typer.testing import CliRunner

from pipelines.cli import app
from tests.support import ROOT, run

PACKAGES = ["cgstream", "harvest", "enrich", "cgeval", "cgtune", "pipelines", "cgharvest"]
STAGES = {
    "harvest": ["model", "read", "count", "run", "score", "views"],
    "enrich": ["tags", "choice", "batch", "rewrite"],
    "pipelines": [
        "options",
        "blocks",
        "parsing",
        "training",
        "transfer",
        "harvesting",
        "review",
        "bootstrap",
        "web",
    ],
}
MAX_FILES = 13


def imports_of(folder):
    """The dotted names that the code in a folder imports."""
    imported = set()
    for path in (ROOT / folder).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import):
                imported |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                imported |= {f"{node.module}.{alias.name}" for alias in node.names}
    assert imported
    return imported


def folders_used(folder, package):
    return {name.split(".")[1] for name in imports_of(folder) if name.startswith(f"{package}.")}


@pytest.mark.parametrize("package", PACKAGES)
def test_a_package_imports_only_from_those_before_it(package):
    imported = {name.partition(".")[0] for name in imports_of(package)}
    assert not imported & {*PACKAGES[PACKAGES.index(package) + 1 :], "tests", "benchmarks"}


@pytest.mark.parametrize(
    ("package", "stage"), [(p, stage) for p in STAGES for stage in STAGES[p] if (ROOT / p / stage).is_dir()]
)
def test_a_stage_imports_only_from_those_before_it(package, stage):
    stages = STAGES[package]
    assert folders_used(f"{package}/{stage}", package) <= set(stages[: stages.index(stage) + 1])


def test_of_the_harvest_the_filter_sees_only_the_stored_model():
    assert folders_used("enrich", "harvest") == {"model"}


def test_no_source_folder_holds_more_than_about_a_dozen_modules():
    sizes = Counter(path.parent for package in PACKAGES for path in (ROOT / package).rglob("[!_]*.py"))
    assert not {folder: size for folder, size in sizes.items() if size > MAX_FILES}


@pytest.mark.parametrize("command", ["cgharvest", "enrich-cohorts", "eval-cg"])
def test_each_program_has_help_with_an_example_and_a_version(command):
    assert run(command, "--help").stdout.lower().partition("\n")[2].count(f"{command} ")
    assert run(command, "--version").stdout == f"{command} {version('cgharvest')}\n"


@pytest.mark.parametrize("name", get_command(app).commands)
def test_help_has_an_example_and_no_python_types(name):
    page = CliRunner().invoke(app, [name, "--help"]).stdout
    assert f"cgharvest {name}" in page.partition("Example")[2]
    assert not re.search(r"<(?:list|Path|str|int)\b|x[<>]=|\{[A-Z]+\}", page)


def test_help_groups_the_commands_and_the_rare_flags():
    assert re.search(r"Make a model:\n +harvest ", CliRunner().invoke(app, ["--help"]).stdout)
    everyday, _, rare = CliRunner().invoke(app, ["harvest", "--help"]).stdout.partition("Rarely needed:")
    assert ("  --parser " in everyday, "  --block-size " in rare) == (True, True)


def test_the_shell_can_complete_a_command():
    words = {"_CGHARVEST_COMPLETE": "complete_bash", "COMP_WORDS": "cgharvest lexicog", "COMP_CWORD": "1"}
    assert run("cgharvest", env=os.environ | words).stdout == "lexicogram\n"
