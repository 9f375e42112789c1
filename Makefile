PYTHON ?= python3
PORT ?= 8000
TESTS ?= not clients and not browser
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt --editable

.PHONY: run test test-browser test-clients test-flood lint bench openapi validation image

run: .venv/.runtime
	$(BIN)/winsor serve --port $(PORT)

# Two processes already fill two cores, so more threads for BLAS would only spin.
test: .venv/.dev
	$(BIN)/python -m compileall -q api migrations models service solvers
	$(BIN)/winsor compile
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest --numprocesses 2 --dist loadfile --no-loadscope-reorder -m '$(TESTS)'

test-browser: .venv/.dev
	$(BIN)/winsor compile
	$(BIN)/pytest --numprocesses 2 --dist loadfile -m browser tests/browser

test-clients: .venv/.dev
	$(BIN)/winsor compile
	$(BIN)/pytest --numprocesses 2 --dist loadfile -m clients tests/client tests/clients tests/test_packaging.py

test-flood: .venv/.dev .venv-darts/.installed
	$(BIN)/winsor compile
	$(BIN)/pytest --numprocesses 2 -m flood tests/flood

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/.bench .venv-darts/.installed
	$(BIN)/python -m benchmarks $(SECTIONS)

openapi: .venv/.runtime
	$(BIN)/python -m api > docs/openapi.json

validation: .venv/.runtime
	$(BIN)/python -m benchmarks.validation

image:
	tests/image/build.sh

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Winsor needs Python 3.11 or later. Set PYTHON.")'
	$(PYTHON) -m venv .venv

.venv/.runtime: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) .
	@touch $@

.venv/.dev: pyproject.toml client/pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) '.[dev]' --editable client
	@touch $@ .venv/.runtime

.venv/.bench: .venv/.dev
	$(INSTALL) '.[bench]'
	@touch $@

# open-DARTS takes 1.4 GB and is GPL, so it has an environment of its own.
.venv-darts/.installed: client/pyproject.toml client/constraints-darts.txt
	$(PYTHON) -m venv .venv-darts
	.venv-darts/bin/python -m pip install --quiet --disable-pip-version-check \
		--constraint client/constraints-darts.txt --editable 'client[darts]'
	@touch $@
