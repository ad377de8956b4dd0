PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test lint lock

# Options go in ARGS: make run ARGS="--port 9000", make test ARGS=tests/text
run: .venv/installed
	$(BIN)/najimi serve $(ARGS)

test: .venv/installed-dev
	$(BIN)/pytest --numprocesses=2 $(ARGS)

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# Needs uv. The pins hold for every supported Python and platform.
lock:
	uv pip compile --quiet --universal --python-version 3.11 --extra dev \
		--no-header --no-annotate --output-file requirements.lock pyproject.toml

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' || \
		{ echo "Najimi needs Python 3.11 or later. Name one: make PYTHON=python3.12"; exit 1; }
	$(PYTHON) -m venv .venv || { rm -rf .venv; exit 1; }

.venv/installed: pyproject.toml requirements.lock | $(BIN)/python
	$(BIN)/python -m pip install --constraint requirements.lock --editable .
	$(BIN)/python -m compileall -q najimi app workers
	touch $@

.venv/installed-dev: .venv/installed
	$(BIN)/python -m pip install --quiet --constraint requirements.lock --editable '.[dev]'
	touch $@
