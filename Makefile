# Every target sets up what it needs in .venv.
PYTHON ?= python3
BIN := .venv/bin
BUILD_INPUTS := pyproject.toml setup.py $(shell find cython -type f)
WALLS ?= 100000

# Homebrew keeps GMP where the compiler does not look.
ifeq ($(shell uname),Darwin)
export CPATH := $(shell brew --prefix)/include:$(CPATH)
export LIBRARY_PATH := $(shell brew --prefix)/lib:$(LIBRARY_PATH)
endif

.PHONY: demo test lint reference bench stress sanitize clean

demo: .venv/core
	$(BIN)/tilegamut optimize examples/dell-three-settings.csv

# The tests already use every core, and BLAS's own threads would only wait for one another.
# Each worker starts on one unbroken run of tests, so that few shared results are made twice.
test: .venv/developer
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m pytest -n auto --dist worksteal

lint: .venv/developer
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	PATH="$(CURDIR)/$(BIN):$$PATH" cython-lint cython
	$(BIN)/mypy
	$(BIN)/lint-imports

reference: .venv/developer
	$(BIN)/python -m docs.make_reference

bench: .venv/developer
	$(BIN)/python -m pytest benchmarks --benchmark-json=build/benchmarks.json \
		--benchmark-max-time=0.3 --benchmark-min-rounds=3 \
		--benchmark-columns=median,iqr,rounds --benchmark-sort=name
	$(BIN)/python -m benchmarks.publish build/benchmarks.json

stress: .venv/developer sanitize
	$(BIN)/python -m tests.stress.run --walls $(WALLS)

# The tests of the kernels and solvers, under AddressSanitizer and UBSan. Needs GCC.
sanitize: .venv/developer
	TILEGAMUT_CHECKED=1 $(BIN)/pip install -q --no-deps --upgrade --target build/checked/site .
	PYTHONPATH=build/checked/site PYTHONMALLOC=malloc ASAN_OPTIONS=detect_leaks=0 \
		LD_PRELOAD="$$(gcc -print-file-name=libasan.so) $$(gcc -print-file-name=libstdc++.so)" \
		$(BIN)/python -m pytest --capture=sys tests/kernels tests/problem tests/geometry tests/correction tests/solvers tests/stress

clean:
	rm -rf .venv build dist src/*.egg-info src/tilegamut/_kernels/*.so

$(BIN)/pip:
	PYTHON=$(PYTHON) sh .ci/system-packages
	$(PYTHON) -m venv .venv

.venv/core: $(BUILD_INPUTS) | $(BIN)/pip
	$(BIN)/pip install -q -e .
	@touch $@

.venv/developer: $(BUILD_INPUTS) | $(BIN)/pip
	$(BIN)/pip install -q -e ".[test,lint]"
	@mkdir -p build && touch $@ .venv/core
