PYTHON ?= python3
PORT ?= 8000
BIN := .venv/bin

.PHONY: run test quick lint bench browser

run: .venv/installed  ## Serve the two shipped examples from a local Neo4j.
	@exec $(BIN)/metaplex serve --port $(PORT) --seed world-borders --seed world-languages

test: .venv/installed-dev browser  ## ARGS="-k walk" picks some tests.
	$(BIN)/pytest $(ARGS)

quick: .venv/installed-dev  ## The tests that need no server, for use between edits.
	$(BIN)/pytest -m "not slow" $(ARGS)

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

bench: .venv/installed-bench  ## ARGS="build closeness" picks some parts.
	$(BIN)/python -m benchmarks $(ARGS)

# The page's tests use the Chromium on PATH, or else Playwright's own.
browser: .venv/installed-dev
	@command -v chromium >/dev/null || command -v chromium-browser >/dev/null \
	  || command -v google-chrome >/dev/null \
	  || { [ "$$(id -u)" = 0 ] && apt-get update -qq && apt-get install -y -qq chromium; } \
	  || $(BIN)/playwright install chromium

$(BIN)/pip:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable .
	@touch $@

.venv/installed-%: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable '.[$*]'
	@touch $@ .venv/installed
