PYTHON ?= $(shell command -v python3.11 || command -v python3)
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt
# A file's tests stay on one worker, so that its servers start once.
WORKERS := --numprocesses 2 --dist loadfile
PYTEST := $(BIN)/pytest $(WORKERS)
# Tests start Python many times, and each start would compile the source again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: run demo install test-quick test test-long test-backends coverage upgrade faults bench lint lint-scripts openapi manifests pins

run: .venv/installed
	RFIFO_DATA_DIR="$${RFIFO_DATA_DIR:-.rfifo}" exec $(BIN)/rfifo serve $(ARGS)

demo: .venv/installed
	exec $(BIN)/rfifo demo $(ARGS)

install: .venv/installed

# The store's tests that run thousands of scripts each are left to `make test`.
test-quick: .venv/installed-dev
	$(PYTEST) tests/unit tests/store tests/api --ignore tests/store/exhaustive $(ARGS)

test: .venv/installed-dev
	$(PYTEST) $(ARGS)

test-long: .venv/installed-dev
	$(PYTEST) tests/long $(ARGS)

test-backends: .venv/installed-dev
	$(PYTEST) --backends others tests/store $(ARGS)

# Measuring slows the service down, so a test that fails here does not fail the target.
coverage: .venv/installed-dev
	$(BIN)/coverage erase
	-$(BIN)/coverage run -m pytest $(WORKERS) --quiet --tb=no $(ARGS)
	$(BIN)/coverage combine --quiet
	$(BIN)/coverage report

upgrade: .venv/installed-dev
	$(BIN)/pytest tests/compatibility/upgrade $(ARGS)

faults: .venv/installed-dev
	$(BIN)/python -m tests.faults $(ARGS)

bench: .venv/installed-dev
	$(BIN)/python -m benchmarks $(ARGS)

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# Needs luacheck and npm.
lint-scripts: node_modules/.package-lock.json
	luacheck --quiet dispatch/store/lua
	node_modules/.bin/eslint --max-warnings 0 .

openapi: .venv/installed-dev
	$(BIN)/python -m tests.compatibility.release.openapi

# Needs Helm.
manifests:
	PATH="$(CURDIR)/.programs/tools/bin:$$PATH" deploy/helm/render-manifests.sh

# Needs uv.
pins:
	uv pip compile pyproject.toml --all-extras --universal --python-version 3.11 \
		--no-header --no-annotate --quiet --output-file constraints.txt

node_modules/.package-lock.json: package.json package-lock.json
	npm ci --ignore-scripts --no-audit --no-fund

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) --editable '.[replay]'
	touch $@

.venv/installed-dev: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) --editable '.[replay,otel,dev]'
	touch .venv/installed $@
