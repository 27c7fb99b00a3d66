PYTHON ?= python3
NOTEBOOKS ?= $(wildcard book/*.ipynb book/*/*.ipynb)
TESTS ?= replicator tests $(NOTEBOOKS)
PYTEST := .venv/bin/pytest --nbval --nbval-sanitize-with tests/nbval.cfg
UV := .venv/bin/uv
export VIRTUAL_ENV := $(CURDIR)/.venv
export PATH := $(VIRTUAL_ENV)/bin:$(PATH)

.PHONY: book figures fresh test test-chapter test-module lab lint address outputs bench package pins
.NOTPARALLEL:

# Sphinx warns of a page only as it reads it, so after a failure it must read them all again.
book: .venv/ready
	.venv/bin/jupyter-book build . --warningiserror --keep-going \
		|| { rm -rf _build/.doctrees; exit 1; }

figures: .venv/ready
	OPENBLAS_NUM_THREADS=1 .venv/bin/python -m booktools.publishing.figures

fresh:
	rm -rf _build
	$(MAKE) book

test: .venv/ready
	$(PYTEST) --numprocesses 2 --dist loadscope $(TESTS)

test-chapter: .venv/ready
	$(PYTEST) --chapter "$(CHAPTER)" tests/book $(NOTEBOOKS)

test-module: .venv/ready
	.venv/bin/pytest --numprocesses 2 -m "not slow" --ignore tests/book replicator tests

lab: .venv/ready
	.venv/bin/jupyter lab book

lint: .venv/ready
	.venv/bin/ruff check .
	.venv/bin/ruff format --check .
	.venv/bin/mypy
	DENO_NO_UPDATE_CHECK=1 .venv/bin/deno lint
	DENO_NO_UPDATE_CHECK=1 .venv/bin/deno fmt --check

address: .venv/ready
	.venv/bin/python -m booktools.publishing.tidy

outputs: .venv/ready
	.venv/bin/python -m booktools.publishing.refresh $(NOTEBOOKS)

bench: .venv/ready
	$(UV) pip install --quiet --constraint .venv/pins.txt --only-binary heyoka --editable ".[bench]"
	OPENBLAS_NUM_THREADS=1 .venv/bin/python benchmarks/run.py

package: .venv/ready
	bash .ci/package

pins: $(UV)
	$(UV) pip compile --quiet --universal --python-version 3.11 --extra test --no-header \
		--no-annotate --output-file requirements.txt pyproject.toml book/pyproject.toml
	printf '%s\n' '-e .' '-e ./book' >> requirements.txt

$(UV):
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' || { \
		echo "This needs Python 3.11 or later, but $(PYTHON) is $$($(PYTHON) --version 2>&1)."; \
		echo "Name another, as in: make book PYTHON=python3.11"; exit 1; } >&2
	$(PYTHON) -m venv .venv
	.venv/bin/python -m pip install --quiet uv

.venv/pins.txt: requirements.txt pyproject.toml book/pyproject.toml | $(UV)
	$(UV) pip install --quiet --compile-bytecode --requirement requirements.txt
	grep -v '^-e' requirements.txt > $@

.venv/ready: .venv/pins.txt
	touch $@
