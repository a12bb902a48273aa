PYTHON ?= $(shell for one in python3 python3.13 python3.12 python3.11; do \
  $$one -c '$(NEW_ENOUGH)' 2>/dev/null && { echo $$one; exit; }; done; echo python3)
NEW_ENOUGH := import sys; sys.exit(sys.version_info < (3, 11))
PORT ?= 8000
BIN := .venv/bin
# tests/conftest.py says which tests share a worker. WORKERS=0 runs them all in one process.
WORKERS ?= 2
PARALLEL = --numprocesses $(WORKERS) --dist loadgroup
# How many random examples a property test gets: see tests/conftest.py. `test-all` gives it more.
EXAMPLES = short
OLDEST := .venv-minimum
# The tests start Python dozens of times, and each start would compile the package's source anew.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: run test test-all test-slow minimum-versions newest-neo4j compose-check quick lint docs bench browser python

run: .venv/installed  ## Serve the three shipped examples from a local Neo4j.
	@exec $(BIN)/metaplex serve --port $(PORT) --seed world-borders --seed world-languages --seed city-letters

test: .venv/installed-dev browser  ## Every feature. ARGS="-k walk" picks some tests.
	$(BIN)/pytest $(PARALLEL) -m "not slow" --hypothesis-profile $(EXAMPLES) $(ARGS)

test-all: EXAMPLES = seeded
test-all: test test-slow minimum-versions compose-check  ## Every test.

test-slow: .venv/installed-dev  ## What `test` leaves out: kills, soaks, fuzzing, Dask, large data.
	$(BIN)/pytest $(PARALLEL) -m slow $(ARGS)

quick: .venv/installed-dev  ## The short tests, on fewer random examples, for use between edits.
	$(BIN)/pytest $(PARALLEL) -m "not (slow or server or thorough)" --hypothesis-profile quick $(ARGS)

minimum-versions: | python  ## The library, the command and the routes, on the oldest versions that we allow.
	$(BIN)/python -m venv $(OLDEST)
	sed -nE '/^dependencies/,/^]/s/^ *"([a-z0-9-]+)>=([0-9.]+).*/\1==\2/p' pyproject.toml > $(OLDEST)/pins
	$(OLDEST)/bin/pip install --quiet --constraint $(OLDEST)/pins --editable '.[test]'
	NUMBA_CACHE_DIR=$$PWD/$(OLDEST)/kernels $(OLDEST)/bin/pytest $(PARALLEL) \
	  --ignore tests/web --ignore tests/runtime/test_cluster.py -m "not slow" \
	  -k "not server or test_routes.py or test_errors.py or test_commands.py"

newest-neo4j: .venv/installed-dev  ## The tests that use a shared Neo4j, on the newest and Cypher 25.
	$(BIN)/pytest $(PARALLEL) --newest-neo4j --ignore tests/web -m server --hypothesis-profile short $(ARGS)

compose-check: | python  ## docker compose, from up to down, if a Docker engine answers.
	$(BIN)/python scripts/check_compose.py --if-engine

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

docs: .venv/installed-docs  ## The manual, as a site in site/. A broken link or docstring fails it.
	PATH="$$PWD/$(BIN):$$PATH" mkdocs build

bench: .venv/installed-bench  ## ARGS="build closeness" picks some parts.
	$(BIN)/python -m benchmarks $(ARGS)

# The page's tests use the Chromium on PATH, or else Playwright's own.
browser: .venv/installed-dev
	@command -v chromium-headless-shell >/dev/null \
	  || { [ "$$(id -u)" = 0 ] && apt-get update -qq && apt-get install -y -qq chromium-headless-shell; } \
	  || command -v chromium >/dev/null || command -v chromium-browser >/dev/null \
	  || command -v google-chrome >/dev/null || $(BIN)/playwright install chromium

# A .venv that an older Python made, or that was left half made, is made again.
python:
	@$(BIN)/python -c 'import pip; $(NEW_ENOUGH)' 2>/dev/null || { \
	  $(PYTHON) -c '$(NEW_ENOUGH)' 2>/dev/null || { \
	    echo "metaplex needs Python 3.11 or later, and $(PYTHON) is older or missing."; \
	    echo "Install one, such as with 'brew install python@3.12' or from python.org."; \
	    echo "If it is not found, name it: make run PYTHON=/path/to/python3.12"; exit 1; }; \
	  $(PYTHON) -m venv --clear .venv; }

INSTALL = @echo "Installing into .venv. The first time takes a minute or two."; \
  $(BIN)/pip install --constraint constraints.txt --editable

.venv/installed: pyproject.toml constraints.txt | python
	$(INSTALL) .
	@touch $@

.venv/installed-%: pyproject.toml constraints.txt | python
	$(INSTALL) '.[$*]'
	@touch $@ .venv/installed
