PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
STUBS := $(VENV)/stubs
STUBS_VERSION := 1.28.*
MAKE_VENV ?= $(PYTHON) -m venv
PIP_INSTALL ?= $(BIN)/pip install --quiet
# The tests import the same modules in many processes, and again after each unloading.
unexport PYTHONDONTWRITEBYTECODE

SIGN ?= boards/banner
ON_PORT := $(if $(PORT),--port "$(PORT)")
# Unexpanded, so that a $ in the message stays one.
override TEXT := $(value TEXT)
export TEXT
WITH_TEXT := $(if $(TEXT),--text="$$TEXT")

.PHONY: test pytest bytecode lint types test-pico test-all
.PHONY: demo bench sim deploy image say detect doctor clean

test: lint types pytest

# A file stays with one worker, which so starts its sign, broker or browser only once. In their
# own order the network's files come first, and their waiting overlaps the others' work.
pytest: bytecode
	$(BIN)/pytest -n auto --dist loadfile --no-loadscope-reorder -m "not slow"

# Once, or else each worker would compile it all at the same time. The run itself reports errors.
bytecode: $(VENV)/dev
	-$(BIN)/pytest --collect-only >/dev/null

lint: $(VENV)/dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	PYTHONPATH="firmware:$$PYTHONPATH" $(BIN)/lint-imports --no-cache

types: $(VENV)/dev $(STUBS)/done
	$(BIN)/mypy
	$(BIN)/mypy --config-file mypy-board.ini

test-pico: $(VENV)/dev
	$(BIN)/python -m stpsign_lab.pico
	$(BIN)/pytest -n auto --dist loadgroup -m pico

test-all: lint types
	$(BIN)/python -m stpsign_lab.pico
	$(BIN)/pytest -n auto --dist loadgroup

demo: $(VENV)/run
	$(BIN)/stpsign demo

bench: $(VENV)/run
	$(BIN)/python -m stpsign_lab.pico
	$(BIN)/python -m stpsign_lab.bench

sim: $(VENV)/run
	$(BIN)/stpsign sim "$(SIGN)" $(WITH_TEXT)

deploy: $(VENV)/run
	$(BIN)/stpsign deploy "$(SIGN)" $(ON_PORT) $(WITH_TEXT)

doctor: $(VENV)/run
	$(BIN)/stpsign doctor "$(SIGN)" $(ON_PORT)

image: $(VENV)/run
	$(BIN)/stpsign image "$(SIGN)" --firmware "$(or $(UF2),$(error set UF2 to a MicroPython .uf2 file))" --out sign.uf2 $(WITH_TEXT)

say: $(VENV)/run
	$(BIN)/stpsign say $(ON_PORT) -- "$$TEXT"

detect: $(VENV)/run
	$(BIN)/stpsign detect $(ON_PORT)

clean:
	rm -rf $(VENV) build dist

$(VENV)/run: pyproject.toml
	$(MAKE_VENV) $(VENV)
	$(PIP_INSTALL) --editable .
	touch $@

$(VENV)/dev: $(VENV)/run
	$(PIP_INSTALL) --editable ".[dev]"
	touch $@

# The stubs shadow CPython's modules, so they stay out of site-packages.
$(STUBS)/done: $(VENV)/run
	$(PIP_INSTALL) --upgrade --target $(STUBS)/rp2 "micropython-rp2-stubs==$(STUBS_VERSION)"
	$(PIP_INSTALL) --upgrade --target $(STUBS)/esp32 "micropython-esp32-stubs==$(STUBS_VERSION)"
	touch $@
