PYTHON ?= python3
BIN := .venv/bin

# Third-party data sets are read in place when they lie beside the checkout.
ifneq ($(wildcard ../shared/datasets),)
export IFDA_DATA_DIR ?= $(abspath ../shared/datasets)
endif

.PHONY: app lab test test-all lint bench pictures oldest colab wine browser servers hosts nbgrader

app: .venv/.app
	$(BIN)/ifda-widgets app $(ARGS)

lab: .venv/.app
	$(BIN)/ifda-widgets lab $(ARGS)

# Hundreds of kernels start in the tests, and each would compile the package again.
unexport PYTHONDONTWRITEBYTECODE
test test-all bench pictures oldest colab wine: export IFDA_OFFLINE = 1
test test-all bench oldest colab wine: export OMP_NUM_THREADS = 1

test: lint browser
	$(BIN)/pytest -q -n 2 -m "not (browser or slow or notebooks or hosts or wheels or wine)"
	$(BIN)/pytest -q -m quick

# The last tests often wait for a server or a download, so three at a time keep two cores busy.
test-all: test servers hosts nbgrader
	$(BIN)/pytest -q -n 2 -m "slow or notebooks"
	$(BIN)/pytest -q -n 3 --dist loadfile -m "(browser or hosts or wheels) and not quick"

lint: .venv/.test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports --no-logo
	$(BIN)/mypy

bench: browser
	$(BIN)/python -m benchmarks $(ARGS)

pictures: browser
	$(BIN)/python -m docs.make_pictures

# The tests, with every dependency at the lower bound that pyproject.toml states. The browser tests
# get ipywidgets 8: version 7.7.1 is admitted for Colab, and installs a front end that Voilà cannot
# use with it.
oldest: browser nbgrader
	$(PYTHON) -m venv --clear build/oldest
	$(BIN)/python -c 'import tomllib; print(*tomllib.load(open("pyproject.toml", "rb"))["project"]["dependencies"], sep="\n")' \
		| sed 's/>=/==/' > build/oldest/pins.txt
	build/oldest/bin/pip install -q -c build/oldest/pins.txt -e '.[test]'
	build/oldest/bin/pytest -q -n 2 -m "not (browser or hosts or wheels or wine)"
	build/oldest/bin/pip install -q ipywidgets==8.1.5
	build/oldest/bin/pytest -q -m "browser and not hosts" --ignore tests/browser/test_packaging.py \
		--ignore tests/browser/test_deployment.py

# Every tutorial with Colab's Python and packages. `make test-all` runs only the first in this way.
colab: browser hosts
	IFDA_EVERY_TUTORIAL=1 $(BIN)/pytest -q tests/browser/hosts/test_colab.py

# The kit on Windows' Python, under Wine. The first run fills WINE_DIR, and later ones reuse it.
WINE_DIR ?= build/wine
wine: browser
	sh tests/wine/install "$(WINE_DIR)" $(BIN)/uv
	IFDA_WINE_DIR="$(abspath $(WINE_DIR))" $(BIN)/pytest -q -m wine tests/wine $(ARGS)

browser: .venv/.test
	sh .ci/install-browser $(BIN)/python

servers: .venv/.test
	sh .ci/install-servers .venv

hosts:
	sh .ci/install-hosts build/hosts

nbgrader: .venv/.test
	sh .ci/install-nbgrader build/nbgrader $(BIN)

$(BIN)/python:
	$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: try make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv

.venv/.app: pyproject.toml | $(BIN)/python
	$(BIN)/pip install -e .
	touch $@

.venv/.test: pyproject.toml | $(BIN)/python
	$(BIN)/pip install -q -e '.[test]'
	touch $@ .venv/.app
