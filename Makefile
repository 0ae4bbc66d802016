PYTHON ?= python3
BIN = .venv/bin
# One more than the cores, since the tests of real servers often wait.
WORKERS ?= $(shell $(BIN)/python -c 'import os; print(min((os.cpu_count() or 1) + 1, 4))')

.PHONY: install demo test fuzz bench constraints

install: .venv/installed

demo: install
	@exec $(BIN)/fcp demo $(ARGS)

test: install
	$(BIN)/pytest --numprocesses=$(WORKERS) --dist=load --maxschedchunk=1 $(ARGS)

# For about this many seconds, on one core. SEED repeats an earlier run.
TIME ?= 300
fuzz: install
	FUZZ_SECONDS=$(TIME) FUZZ_SEED=$(SEED) nice $(BIN)/pytest --quiet --capture=no --tb=no tests/fuzz/*.py $(ARGS)

bench: install
	$(BIN)/python -m benchmarks.run $(ARGS)

# Pin the newest releases that pyproject.toml allows.
constraints:
	rm -rf .venv/fresh
	$(PYTHON) -m venv .venv/fresh
	.venv/fresh/bin/pip install --quiet --editable '.[test]'
	.venv/fresh/bin/pip list --format=freeze --exclude-editable --exclude pip --exclude setuptools > constraints.txt
	rm -rf .venv/fresh

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("Python 3.11 or later is needed: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml constraints.txt | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --constraint constraints.txt --editable '.[test]' $(PIP_ARGS)
	@$(BIN)/python -m compileall -q fcp units reviews
	@touch $@
