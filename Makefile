# Every target sets up its own environment in .venv. Variables reach commands through the environment,
# so that the shell never reads a corpus name as code.
PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.ready

.PHONY: test lint

test: $(READY)
	$(BIN)/pytest -n auto

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

$(READY): pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --editable '.[dev]'
	touch $@
