# Every target does its own set-up, and needs only Python 3.11+ and make.
PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.ready

.PHONY: run check test report ui study lint docs install clean

run: $(READY)
	$(BIN)/dsmcal run

check: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/python -m compileall -q dsmcal dsmcore pipelines
	$(BIN)/pytest -n 2 --dist loadfile -q tests/unit

# The tests start Python some hundred times. Compiling first spares each start that, even where Python keeps no bytecode.
# Many tests wait for a server or a disk, so three processes keep two cores busy.
test: $(READY)
	$(BIN)/python -m compileall -q dsmcal dsmcore pipelines
	$(BIN)/pytest -n 3 --dist loadgroup --durations=25

report ui: $(READY)
	$(BIN)/dsmcal $@

# Hours of computing, from a frozen copy of the code, so that work on the checkout cannot change the loads: docs/reports/study.md.
STUDY ?= data_raw/perforated_study
COMMIT ?= $(shell cat "$(STUDY)/design/commit" 2>/dev/null || echo HEAD)
study: FROZEN = $(or $(shell git rev-parse -q --verify '$(COMMIT)^{commit}'),$(error This clone has no commit $(COMMIT): fetch it, or give COMMIT=HEAD))
study: $(READY)
	@test -d .study/$(FROZEN) || (mkdir -p .study && rm -rf .study/part && git archive --prefix=part/ -o .study/part.tar $(FROZEN) dsmcore pipelines \
		&& tar -xf .study/part.tar -C .study && mv .study/part .study/$(FROZEN))
	@echo $(FROZEN) > "$(STUDY)/design/commit"
	out=$$(cd "$(STUDY)" && pwd) && cd .study/$(FROZEN) && exec nice -n 19 "$(abspath $(BIN))/python" -m pipelines.simulate.study run --out "$$out" $(ARGS)

# Deno formats and lints the report's JavaScript. It is large, so only this target installs it.
DENO := deno==2.9.8
SCRIPTS := pipelines/report/html/static/*.js
lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports --no-cache
	$(BIN)/mypy
	$(BIN)/python -m pip install --quiet --disable-pip-version-check $(DENO)
	DENO_NO_UPDATE_CHECK=1 $(BIN)/deno fmt --check $(SCRIPTS)
	DENO_NO_UPDATE_CHECK=1 $(BIN)/deno lint $(SCRIPTS)

docs: $(READY)
	$(BIN)/python -m pipelines.schema.dictionary > docs/reference/tables.md
	$(BIN)/sphinx-build --quiet --fail-on-warning --fresh-env --conf-dir docs --doctree-dir site/.doctrees . site

install: $(READY)

$(READY): pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "dsmcal needs Python 3.11 or newer: make PYTHON=python3.11")'
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt uv
	@# uv is far faster, but does not read pip's settings: behind a proxy or a mirror, pip may be the one that works.
	$(BIN)/uv pip install --quiet --python $(BIN)/python --compile-bytecode --constraint constraints.txt --editable '.[dev]' \
		|| $(BIN)/python -m pip install --quiet --constraint constraints.txt --editable '.[dev]'
	touch $@

clean:
	rm -rf .venv .mypy_cache .ruff_cache .pytest_cache .hypothesis dist site
