# Everything is installed in .venv; the system's Python is left alone.
PYTHON ?= python3
EXTRAS ?= dev
FOLDERS = $(shell find campaigns cli core drawing formats generators proofs reductions solvers testing -type d ! -name '__*')

# Type checkers follow only a strict editable install. It links each file, so it is redone when a folder changes.
INSTALL = .venv/bin/python -m pip install --quiet --disable-pip-version-check --config-settings editable_mode=strict -e

.PHONY: demo test lint docs

demo: .venv/installed
	@mkdir -p demo
	.venv/bin/fcrit reduce vertex-cover examples/towns.txt -o demo/towns.dimacs
	.venv/bin/fcrit solve demo/towns.dimacs -o demo/towns.sol
	.venv/bin/fcrit extract demo/towns.dimacs.map.json demo/towns.sol

test: .venv/installed-dev
	.venv/bin/pytest --quiet --numprocesses auto --maxprocesses 4 --dist worksteal

docs: .venv/installed-dev
	.venv/bin/sphinx-build --quiet --fail-on-warning --fresh-env docs build/manual

lint: .venv/installed-dev
	.venv/bin/ruff check
	.venv/bin/ruff format --check
	.venv/bin/mypy
	.venv/bin/lint-imports

.venv/pyvenv.cfg:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("fcrit needs Python 3.11+: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/installed: .venv/pyvenv.cfg pyproject.toml $(FOLDERS)
	$(INSTALL) .
	@touch $@

.venv/installed-dev: .venv/pyvenv.cfg pyproject.toml $(FOLDERS)
	$(INSTALL) '.[$(EXTRAS)]'
	@touch $@ .venv/installed
