# Everything is installed in .venv; the system's Python is left alone.
PYTHON ?= python3
FOLDERS = $(shell find campaigns cli core drawing examples formats generators proofs reductions solvers testing -type d ! -name '__*')

# Type checkers follow only a strict editable install. It links each file, so it is redone when a folder changes.
INSTALL = .venv/bin/python -m pip install --quiet --disable-pip-version-check --config-settings editable_mode=strict -e

# Many tests wait for a time limit, so two cores keep more than two workers busy.
PYTEST = .venv/bin/pytest --quiet --numprocesses 3 --dist worksteal
# These leave out the campaigns, the engines, the manual and most outside programs.
QUICK_TESTS = tests/cli tests/core tests/formats tests/generators tests/reductions tests/solvers/test_answers.py \
	tests/test_docstrings.py -k "not other_writers and not outside_solvers"

.PHONY: demo test quick lint docs

demo: .venv/installed
	@mkdir -p demo
	.venv/bin/fcrit reduce vertex-cover examples/towns.txt -o demo/towns.dimacs
	.venv/bin/fcrit solve demo/towns.dimacs -o demo/towns.sol
	.venv/bin/fcrit extract demo/towns.dimacs.map.json demo/towns.sol
	.venv/bin/fcrit draw demo/towns.dimacs.map.json --solution demo/towns.sol -o demo/towns.svg
	@echo "To go on with the command fcrit, run: . .venv/bin/activate"

test: .venv/installed-dev
	$(PYTEST)

quick: .venv/installed-dev
	$(PYTEST) $(QUICK_TESTS)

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
	@echo "Installing fcrit and its solvers into .venv. The first time, that takes a minute or two."
	@$(INSTALL) '.[plot]'
	@touch $@

.venv/installed-dev: .venv/pyvenv.cfg pyproject.toml $(FOLDERS)
	@echo "Installing fcrit and the tools for its tests into .venv. The first time, that takes a minute or two."
	@$(INSTALL) '.[dev]'
	@touch $@ .venv/installed
