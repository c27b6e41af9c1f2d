PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/.installed
# The test workers already fill the cores.
ONE_THREAD := OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1
# glibc would hand each large array's pages back, and fetch them again for the next: an eighth of the tests' time.
KEPT_MEMORY := MALLOC_MMAP_THRESHOLD_=1000000000 MALLOC_TRIM_THRESHOLD_=2000000000

.PHONY: install demo test test-slow test-install test-oldest lint docs figures gallery bench

install: $(INSTALLED)

demo: $(INSTALLED)
	$(BIN)/wavefield run tank-front

test: SELECTED := not slow
test-slow: SELECTED := slow
# Many tests start a process, which would compile the package anew wherever Python is told to write no bytecode.
test test-slow: $(INSTALLED)
	$(BIN)/python -m compileall -q sim
	$(ONE_THREAD) $(KEPT_MEMORY) $(BIN)/python -m pytest -n auto --dist worksteal -m "$(SELECTED)"

test-install:
	PYTHON=$(PYTHON) .ci/install

# Old libraries call what their own newer dependencies have deprecated.
test-oldest:
	$(PYTHON) -m venv --clear .venv/oldest
	sed -nE 's/.*"([A-Za-z0-9-]+)(\[[a-z]+\])?>=([0-9.]+)".*/\1==\3/p' pyproject.toml > .venv/oldest/bounds.txt
	.venv/oldest/bin/python -m pip install --quiet --constraint .venv/oldest/bounds.txt --editable ".[test]"
	$(ONE_THREAD) .venv/oldest/bin/python -m pytest -n auto -W ignore::DeprecationWarning

bench: $(INSTALLED)
	$(BIN)/python -m pip install --quiet --editable ".[bench]"
	$(BIN)/python -m tests.benchmarks.bench

gallery: $(INSTALLED)
	for name in tank-front group-deep orbits-deep swell-pacific rings; do $(BIN)/wavefield run $$name --no-animation || exit; done
	$(BIN)/wavefield animate outputs/tank-front --out outputs/gallery/tank-front.gif --size 768x324 --fps 12.5 --end 27 --speed 3 --hide diagram,traces,gauges
	$(BIN)/wavefield animate outputs/group-deep --out outputs/gallery/group-deep.gif --size 640x360 --fps 20 --speed 15 --follow --loop
	$(BIN)/wavefield animate outputs/orbits-deep --out outputs/gallery/orbits-deep.gif --size 640x360 --fps 12.5 --speed 3 --loop
	$(BIN)/wavefield animate outputs/swell-pacific --out outputs/gallery/swell-pacific.mp4 --size 960x540 --speed 100000
	$(BIN)/wavefield animate outputs/rings --out outputs/gallery/rings.mp4 --size 640x360 --theme dark

# EXAMPLES limits the gallery's films to those named; all of them take some minutes.
docs: $(INSTALLED)
	$(ONE_THREAD) $(BIN)/python docs/gallery.py $(EXAMPLES)
	$(BIN)/python -m sphinx --fail-on-warning --fresh-env --quiet --doctree-dir docs/_build/doctrees docs docs/_build/html

figures: $(INSTALLED)
	$(ONE_THREAD) $(BIN)/python docs/figures/draw.py

lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

$(INSTALLED): pyproject.toml
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	touch $@
