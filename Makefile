PYTHON ?= python3
BIN := .venv/bin
QUICK := -n auto --maxprocesses 8 --dist worksteal --ignore tests/browser

.PHONY: run quick test lowest lint bench

run: .venv/.app
	$(BIN)/mq-lab $(ARGS)

# Without a cache each worker would compile every test on every run.
quick test: export PYTHONDONTWRITEBYTECODE =

quick: .venv/.dev
	$(BIN)/pytest $(QUICK) $(ARGS)

test: .venv/.dev
	$(BIN)/pytest -n 2 --dist worksteal $(ARGS)

lowest: .venv/lowest/.ready
	.venv/lowest/bin/pytest $(QUICK) $(ARGS)

lint: .venv/.dev .venv/.eslint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache --no-logo
	NODE_PATH=.venv/node_modules .venv/node_modules/.bin/eslint mq_ui eslint.config.cjs

bench: .venv/.peers
	$(BIN)/python -m benchmarks $(ARGS)

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "MQ Lab needs Python 3.11 or later: make PYTHON=python3.11 ...")'
	$(PYTHON) -m venv .venv

.venv/.app: pyproject.toml requirements.txt | $(BIN)/python
	$(BIN)/pip install --quiet --editable .
	touch $@

.venv/.dev: pyproject.toml requirements.txt | $(BIN)/python
	$(BIN)/pip install --quiet --editable '.[dev]'
	touch $@

.venv/.eslint: Makefile | $(BIN)/python
	npm install --silent --no-package-lock --prefix .venv eslint@10 @eslint/js@10 globals@17
	touch $@

.venv/lowest/.ready: pyproject.toml requirements.txt | $(BIN)/python
	$(PYTHON) -m venv --clear .venv/lowest
	sed 's/>=/==/' requirements.txt > .venv/lowest/pins.txt
	.venv/lowest/bin/pip install --quiet --constraint .venv/lowest/pins.txt --editable '.[dev]'
	touch $@

.venv/.peers: .venv/.dev
	$(BIN)/pip install --quiet --editable '.[peers]'
	$(BIN)/pip install --quiet --no-deps line-solver
	touch $@
