PYTHON ?= python3
BIN := .venv/bin
PYTEST := OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -n 2 --dist loadfile

RUN_PACKAGES := python3 python3-venv ca-certificates libpango-1.0-0 libpangoft2-1.0-0 \
	libharfbuzz-subset0 fonts-liberation fonts-dejavu-core
TEST_PACKAGES := git poppler-utils chromium fonts-noto-core fonts-wqy-microhei

.PHONY: manual report test test-fast lint bench lowest

report: .venv/.run
	$(BIN)/fishstock report reports/demo/study.toml -o reports/demo/report.pdf

test: .venv/.test
	FISHSTOCK_REQUIRE_R=1 $(PYTEST) $(ARGS)

test-fast: .venv/.dev
	$(PYTEST) -m "not (slow or r or browser)" $(ARGS)

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

manual: .venv/.dev
	$(BIN)/mkdocs build

lowest: .venv/.dev
	$(BIN)/python scripts/try_lowest_versions.py

bench: .venv/.test
	$(BIN)/python benchmarks/speed.py $(ARGS)

.venv/.run: pyproject.toml Makefile
	bash scripts/install-system.sh $(RUN_PACKAGES)
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/pip install -q -e '.[app]'
	touch $@

.venv/.dev: .venv/.run
	$(BIN)/pip install -q -e '.[app,dev,dask]'
	touch $@

.venv/.test: .venv/.dev scripts/install-r.sh
	bash scripts/install-system.sh $(TEST_PACKAGES)
	bash scripts/install-r.sh $(BIN)/python
	touch $@
