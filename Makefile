# Each target sets up .venv first, with the versions in constraints.txt.
PYTHON ?= python3
BIN := .venv/bin
READY := .venv/ready
# Python compiles the few modules that it imports, once. That is sooner than pip compiling them all.
INSTALL := $(BIN)/python -m pip install --quiet --no-compile -c constraints.txt
unexport PYTHONDONTWRITEBYTECODE

# The committed runs besides the paper's own.
EXTENSIONS := benchmark sensitivity reasoning frontier instances scaling
RUNS := paper $(EXTENSIONS)

QUICK_TESTS := tests/api tests/test_released.py tests/io/columns tests/cli tests/core/paths \
	tests/solvers/heuristic tests/io/reading/test_tables.py tests/io/reading/test_directions.py

comma := ,
SOURCES := $(subst $() ,$(comma),$(EXTENSIONS:%=results/%))

.PHONY: table2 reproduce figures results test test-quick test-thorough test-lowest lint benchmark

table2: $(READY)
	$(BIN)/python run.py experiment=table2 $(ARGS)

reproduce: $(READY)
	$(BIN)/python run.py experiment=paper $(ARGS)

# Redraws the committed tables, figures and reports from their saved trials. Needs no dataset.
# The paper's come last, so that they stay on the screen.
figures: $(READY)
	$(BIN)/python run.py experiment=report 'source_dir=[$(SOURCES)]' output_dir=results/extensions
	$(BIN)/python run.py experiment=report source_dir=results/paper output_dir=results/paper

# Replaces the committed results with new runs. Run it on a clean commit, with nothing else running.
.NOTPARALLEL:
results: $(RUNS:%=new-%)
	for name in $(RUNS); do rm -rf results/$$name && mv results/new/$$name results/; done
	rmdir results/new
	$(MAKE) figures

# `figures` draws the tables and figures again, so each run keeps only its data.
new-%: $(READY)-dev
	$(BIN)/python run.py experiment=$* strict=true output_dir=results/new/$*
	cd results/new/$* && gzip -9n *runs.csv && \
		find . -type f ! -name '*run*' ! -name failures.csv ! -name prepare_times.csv \
			! -name 'bound*' ! -name reasoning_starts.csv -delete

# Each core has a worker, so OpenBLAS's own threads would only spin.
test test-quick test-thorough test-lowest: export OPENBLAS_NUM_THREADS = 1
test: $(READY)-dev
	$(BIN)/python -m pytest -n auto --dist worksteal $(ARGS)

# The property tests and simulations again, with six times the examples.
test-thorough: $(READY)-dev
	FAOM_TEST_EXAMPLES=150 $(BIN)/python -m pytest -n auto --dist worksteal \
		-m "hypothesis or simulation" $(ARGS)

test-quick: $(READY)-dev
	$(BIN)/python -m pytest -n auto --dist worksteal $(QUICK_TESTS) $(ARGS)

# In an environment of its own, with each `>=` of pyproject.toml's dependencies read as `==`.
test-lowest:
	$(PYTHON) -m venv --clear .venv-lowest
	sed -n '/^dependencies/,/^dev =/p' pyproject.toml | grep -o '"[a-z0-9-]*>=[0-9.]*' | \
		sed 's/"//; s/>=/==/' > .venv-lowest/lowest.txt
	.venv-lowest/bin/python -m pip install --quiet -c .venv-lowest/lowest.txt -e ".[test]"
	.venv-lowest/bin/python -m pytest -n auto --dist worksteal $(ARGS)

lint: $(READY)-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

benchmark: $(READY)
	$(INSTALL) -e ".[benchmark]"
	$(BIN)/python -m benchmarks $(ARGS)

$(READY): pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(INSTALL) -e .
	touch $@

$(READY)-dev: $(READY)
	$(INSTALL) -e ".[dev]"
	touch $@
