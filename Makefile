# Each target sets up .venv first, with the versions in constraints.txt.
PYTHON ?= python3
BIN := .venv/bin
READY := .venv/ready
# Python compiles the few modules that it imports, once. That is sooner than pip compiling them all.
INSTALL := $(BIN)/python -m pip install --quiet --no-compile -c constraints.txt
unexport PYTHONDONTWRITEBYTECODE

# The committed runs, and what each is told. Two add trials where 100 cannot decide a claim.
RUNS := paper more_k more_ba sensitivity frontier instances scaling
paper_ARGS := experiment=paper timed_trials=5
more_k_ARGS := experiment=figure7 'datasets=[er,astroph]' 'lineup.faom.k=[1,512]' trials=1000 seed=1000
more_ba_ARGS := experiment=table2 'datasets=[ba]' lineup.exact=null timed_trials=1 trials=1000 seed=1000

comma := ,
SOURCES := $(subst $() ,$(comma),$(RUNS:%=results/%))

.PHONY: reproduce figures results test lint benchmark

reproduce: $(READY)
	$(BIN)/python run.py experiment=paper $(ARGS)

# Redraws the committed tables, figures and report from their saved trials. Needs no dataset.
figures: $(READY)
	$(BIN)/python run.py experiment=report 'source_dir=[$(SOURCES)]' output_dir=results/paper

# Replaces the committed results with new runs. Run it on a clean commit, with nothing else running.
.NOTPARALLEL:
results: $(RUNS:%=new-%)
	for name in $(RUNS); do rm -rf results/$$name && mv results/new/$$name results/; done
	rmdir results/new
	$(MAKE) figures

# All tables and figures are drawn in results/paper, so the other runs keep only their data.
new-%: $(READY)
	$(BIN)/python run.py $(or $($*_ARGS),experiment=$*) strict=true output_dir=results/new/$*
	[ $* = paper ] || (cd results/new/$* && gzip -9n runs.csv && rm -f *.csv *.md *.tex *.png *.pdf)

test: $(READY)-dev
	$(BIN)/python -m pytest -n auto --dist worksteal $(ARGS)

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
