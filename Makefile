PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
BENCHMARKS ?= outbreaks scaling commands calibration app
FOLDERS := calibration networks agents models batch viz cli

.PHONY: reproduce app test lint types manual benchmark bundle

reproduce: $(VENV)/installed
	$(BIN)/interage reproduce --out report

app: $(VENV)/installed
	$(BIN)/interage app

test: $(VENV)/installed-dev
	$(BIN)/pytest -n auto --maxprocesses 4 $(TESTS)

lint: $(VENV)/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .

# mypy cannot follow the mapping of folders to packages, so it reads a tree of links.
types: $(VENV)/installed-dev
	mkdir -p build/typed/interage
	for folder in $(FOLDERS); do ln -sfn ../../../$$folder build/typed/interage/$$folder; done
	MYPYPATH=build/typed $(BIN)/mypy -p interage

manual: $(VENV)/installed-dev
	$(BIN)/python docs/tools/reference.py
	$(BIN)/mkdocs build --strict

benchmark: $(VENV)/installed-dev
	$(BIN)/uv pip install --quiet --compile-bytecode --python $(BIN)/python --editable ".[benchmark]"
	for name in $(BENCHMARKS); do $(BIN)/python benchmarks/$$name.py || exit; done

# RAW holds polymod/ and population/: see docs/files.md.
bundle: $(VENV)/installed
	$(BIN)/python -m interage.calibration.bundle $(RAW)

$(BIN)/uv:
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet --disable-pip-version-check uv

$(VENV)/installed: pyproject.toml | $(BIN)/uv
	$(BIN)/uv pip install --quiet --compile-bytecode --python $(BIN)/python --editable .
	touch $@

$(VENV)/installed-dev: pyproject.toml | $(BIN)/uv
	$(BIN)/uv pip install --quiet --compile-bytecode --python $(BIN)/python --editable ".[dev]" $(PINS)
	touch $@
