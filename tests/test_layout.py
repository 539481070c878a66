"""The shape of the project: which way imports run, and what every command offers."""

import ast

import pytest
from typer.main import get_command

from pipelines.cli import app
from tests.support import ROOT, run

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


@pytest.mark.parametrize(
    "command", ["enrich-cohorts", "eval-cg", *(f"cgharvest {name}" for name in get_command(app).commands)]
)
def test_help_has_an_example(command):
    assert command in run(*command.split(), "--help").stdout.partition("Example")[2]
