PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint reference docs screenshots check-wheel check-lowest

demo: .venv/installed
	$(BIN)/traffic-opt demo

# A third worker uses the time in which two wait for PostgreSQL or Chromium.
# Python must keep its bytecode, or each command that a test starts would compile the package again.
test: .venv/installed
	PYTHONDONTWRITEBYTECODE= $(BIN)/pytest -q -n 3 --dist worksteal

lint: .venv/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/python -m scripts.reference --check

reference: .venv/installed
	$(BIN)/python -m scripts.reference

docs: .venv/installed
	$(BIN)/mkdocs build

screenshots: .venv/installed
	$(BIN)/python -m scripts.screenshots

check-wheel: .venv/installed
	$(BIN)/python -m scripts.check_wheel

check-lowest: .venv/installed
	$(BIN)/python -m scripts.check_lowest

.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[dev]'
	$(BIN)/python -m compileall -q traffic_opt adapters plugins
	touch $@
