# Lints the Python package, and tests its wheel. PYTHON needs venv, NumPy, Matplotlib, packaging, flake8 and mypy.

PYTHON = python3

.PHONY: test lint
test:
	$(MAKE) -C ../.. wheel PLATFORMS=$$(go env GOHOSTOS)-$$(go env GOHOSTARCH) PYTHON='$(PYTHON)'
	$(PYTHON) -B -m unittest test_build_wheel
	tests/run '$(PYTHON)' ../../dist

# Debian's Matplotlib has no type stubs.
lint:
	$(PYTHON) -m flake8 --max-line-length 120 .
	$(PYTHON) -m mypy --strict --ignore-missing-imports --python-version 3.9 --cache-dir /dev/null .
