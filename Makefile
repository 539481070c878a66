# Every target sets up its own environment in .venv. Variables reach commands through the environment,
# so that the shell never reads a corpus name as code.
PYTHON ?= python3
CORPUS ?= sample
ROUNDS ?= 3
export CORPUS ROUNDS TEXT GRAMMAR TOKENS

BIN := .venv/bin
READY := .venv/.ready

.PHONY: harvest bootstrap test lint table bench

harvest: $(READY)
	@extra=$$($(BIN)/python -m pipelines.extras "$$CORPUS") && \
		if [ -n "$$extra" ]; then $(MAKE) --no-print-directory "$(READY)-$$extra"; fi
	$(BIN)/cgharvest harvest --corpus "$$CORPUS" --out "data/models/$$CORPUS"
ifeq ($(CORPUS),sample)
	@printf '\nA cohort of data/examples/sentence.cg, enriched:\n\n'
	@$(BIN)/enrich-cohorts data/models/sample < data/examples/sentence.cg | grep -A2 '^"<costs>"'
	@printf '\nTry next:\n\n    $(BIN)/cgharvest lexicogram data/models/sample eat\n'
else
	@printf '\nTry next:\n\n    $(BIN)/enrich-cohorts data/models/%s < COHORTS\n' "$$CORPUS"
	@printf '    $(BIN)/cgharvest serve data/models/%s\n' "$$CORPUS"
endif

bootstrap: $(READY)
	$(BIN)/cgharvest bootstrap --corpus "$$CORPUS" --rounds "$$ROUNDS" --out "data/models/$$CORPUS-rounds"

test: $(READY)-test
	$(BIN)/pytest -n auto

lint: $(READY)-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

table: $(READY)
	$(BIN)/python -m benchmarks.tagging.table

# Only a CORPUS that the user gave is passed on, since the benchmark has a default of its own.
bench: $(READY)-dev
	$(BIN)/python -m benchmarks.speed.harvest $(if $(filter file,$(origin CORPUS)),,--corpus "$$CORPUS") \
		$${TEXT:+--text "$$TEXT"} $${GRAMMAR:+--grammar "$$GRAMMAR"} $${TOKENS:+--tokens "$$TOKENS"}

$(READY): pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --editable .
	touch $@

$(READY)-%: $(READY)
	$(BIN)/pip install --quiet --editable '.[$*]'
	touch $@
