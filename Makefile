PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: run test lint clean

run: $(VENV)/.installed
	$(BIN)/heliofmu run solar-dhw --out results

test: $(VENV)/.tested-extras
	$(BIN)/pytest -n auto

# mypy cannot follow setuptools' mapping of the four folders onto one namespace, so it reads them through links.
lint: $(VENV)/.tested-extras
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	mkdir -p build/typing/heliofmu
	for folder in components fmus scenarios tools; do ln -sfn ../../../$$folder build/typing/heliofmu/$$folder; done
	$(BIN)/mypy

clean:
	rm -rf $(VENV) build results *.egg-info

$(VENV)/.installed: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet --editable .
	touch $@

$(VENV)/.tested-extras: $(VENV)/.installed
	$(BIN)/pip install --quiet --editable ".[test,cross,cluster,peers]"
	touch $@
