# Each target sets up .venv first, with the versions in constraints.txt.
PYTHON ?= python3
BIN := .venv/bin
READY := .venv/ready

RESULTS := results/paper,results/frontier,results/instances,results/scaling

.PHONY: reproduce figures results test lint benchmark

reproduce: $(READY)
	$(BIN)/python run.py experiment=paper $(ARGS)

# Redraws the committed tables, figures and report from their saved trials. Needs no dataset.
figures: $(READY)
	$(BIN)/python run.py experiment=report 'source_dir=[$(RESULTS)]' output_dir=results/paper

# Replaces the committed results with new runs. Run it on a clean commit, with nothing else running.
results: $(READY)
	for name in paper frontier instances scaling; do \
	  $(BIN)/python run.py experiment=$$name strict=true output_dir=results/new/$$name || exit; \
	done
	for name in paper frontier instances scaling; do \
	  rm -rf results/$$name && mv results/new/$$name results/; \
	done
	rmdir results/new
	$(MAKE) figures

test: $(READY)-dev
	$(BIN)/python -m pytest -n auto $(ARGS)

lint: $(READY)-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

benchmark: $(READY)-dev
	$(BIN)/python -m benchmarks $(ARGS)

$(READY): pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet -c constraints.txt -e .
	touch $@

$(READY)-dev: $(READY)
	$(BIN)/python -m pip install --quiet -c constraints.txt -e ".[dev]"
	touch $@
