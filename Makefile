# `make` replicates the paper; `make test` runs the tests. Pass Snakemake options as ARGS="...".
PYTHON ?= python3
CORES ?= all
BIN := .venv/bin
PIP := $(BIN)/pip install --quiet --disable-pip-version-check

.PHONY: paper install test test-slurm lint benchmark clean

paper: .venv/.installed
	@$(BIN)/igf reproduce --cores $(CORES) $(ARGS)

install: .venv/.installed-dev

test: .venv/.installed-dev
	$(BIN)/pytest --numprocesses 2 --dist loadfile $(ARGS)

test-slurm: .venv/.installed-dev
	IGF_TEST_SLURM=1 $(BIN)/pytest tests/paper/test_slurm.py

lint: .venv/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/snakefmt --check Snakefile workflow/rules
	$(BIN)/snakemake --lint

benchmark: .venv/.installed
	PYTHONPATH=tests $(BIN)/python tests/benchmarks/benchmark.py $(ARGS)

# Keeps the price cache and the reference run.
clean:
	find results figures -mindepth 1 -maxdepth 1 ! -name reference ! -name cache -exec rm -r {} +

.venv/.installed: envs/requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("igf needs Python 3.11 or newer: run make PYTHON=python3.11")'
	@echo "Installing into .venv, which takes a minute or two"
	@test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	@$(PIP) --requirement envs/requirements.txt --editable .
	@touch $@

.venv/.installed-dev: envs/requirements-dev.txt .venv/.installed
	@$(PIP) --requirement envs/requirements-dev.txt
	@touch $@
