"""The shape of the project: which way imports run, and what every command offers."""

import ast
import re

import pytest
from typer.main import get_command
from typer.testing import CliRunner

import cgeval.cli
import enrich.cli
import pipelines.cli
from tests.support import ROOT

PACKAGES = ["cgstream", "harvest", "enrich", "cgeval", "cgtune", "pipelines", "cgharvest"]


@pytest.mark.parametrize("package", PACKAGES)
def test_a_package_imports_only_from_those_before_it(package):
    imported = set()
    for path in (ROOT / package).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import):
                imported |= {alias.name.partition(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                imported.add(node.module.partition(".")[0])
    assert imported
    assert not imported & {*PACKAGES[PACKAGES.index(package) + 1 :], "tests", "benchmarks"}


COMMANDS = {
    "enrich-cohorts": (enrich.cli.app, []),
    "eval-cg": (cgeval.cli.app, []),
    **{f"cgharvest {name}": (pipelines.cli.app, [name]) for name in get_command(pipelines.cli.app).commands},
}


@pytest.mark.parametrize("name", COMMANDS)
def test_help_has_an_example_with_flags_that_exist(name):
    app, arguments = COMMANDS[name]
    text = CliRunner().invoke(app, [*arguments, "--help"]).output
    examples = re.findall(rf"{name} [^|\n]*", text.partition("Example")[2])
    assert examples
    assert set(re.findall(r"--[a-z-]+", " ".join(examples))) <= set(
        re.findall(r"--[a-z-]+", text.rpartition("Options")[2])
    )
