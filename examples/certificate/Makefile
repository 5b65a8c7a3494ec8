# Tests the checker, and lints it. PYTHON needs mpmath, flake8 and mypy.

# The tools are taken from BIN if they are there, and otherwise from PATH.
BIN = ../../bin
export PATH := $(abspath $(BIN)):$(PATH)

PYTHON = python3

.PHONY: test lint
test:
	$(PYTHON) -B -m unittest

# mpmath has no type stubs.
lint:
	$(PYTHON) -m flake8 --max-line-length 120 .
	$(PYTHON) -m mypy --strict --ignore-missing-imports --cache-dir /dev/null .
