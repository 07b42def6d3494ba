"""Runs the trials that a folder still lacks, then draws its tables and figures."""

import time
from dataclasses import dataclass
from typing import Any

import pandas as pd
from threadpoolctl import threadpool_limits

from experiments.console import progress_bars, say
from experiments.datasets.instance import Instance, Unavailable
from experiments.methods import Method
from experiments.outputs import write_outputs
from experiments.scoring import Scorer
from experiments.settings import Settings
from experiments.storage.folder import RunFolder, open_run
from experiments.storage.provenance import library_checksum, method_checksum
from experiments.storage.saved import Saved, read_run
from experiments.storage.trials import SETTING
from experiments.tightness import bound_histograms
from experiments.trial import peak_memory_mb, run_trial, warm_up
from faom import InputError
from faom.text import printable

SECONDS_BETWEEN_REDRAWS = 0.1


@dataclass(frozen=True)
class Batch:
    """The trials still to run of one method. `columns` are the same in all their rows."""

    method: Method
    columns: dict[str, Any]
    trials: list[int]


def execute(settings: Settings) -> None:
    """Carry out a run, or what is left of it."""
    instances = {name: _load(name, settings) for name in settings.sources}
    # A sweep's other jobs may have their datasets, and its report should show what is missing.
    if not settings.in_sweep and all(isinstance(one, Unavailable) for one in instances.values()):
        raise InputError("None of the datasets is available, so there is nothing to run.")
    code = {"the faom library": library_checksum()}
    code |= {method.name: method_checksum(method.function) for method in settings.methods}
    path = settings.output_dir
    identity = {"experiment": settings.experiment, "config": settings.identity, "code": code}
    facts = {
        name: instance.facts() if isinstance(instance, Instance) else {"unavailable": True}
        for name, instance in instances.items()
    }
    with open_run(path, identity, facts) as folder:
        earlier = read_run(path)
        if len(earlier.trials):
            say(f"Resuming: {len(earlier.trials):,} trials are already in {path}.")
        for name, instance in instances.items():
            if isinstance(instance, Instance):
                _measure(name, instance, settings, folder, earlier)
        folder.manifest["complete"] = True
        folder.save()
        write_outputs(read_run(path), settings.outputs, path)
    say(f"Results are in {path}")


def _load(name: str, settings: Settings) -> Instance | Unavailable:
    try:
        return settings.sources[name].load(settings.library)
    except Unavailable as reason:
        message = f"The dataset {name} is unavailable: {reason}"
        if settings.strict:
            raise InputError(message) from None
        say(f"Warning: {message}")
        return reason


def _measure(
    name: str, instance: Instance, settings: Settings, folder: RunFolder, earlier: Saved
) -> None:
    batches = _batches(name, instance, settings, earlier.trials)
    needs_bounds = "figure6" in settings.outputs and name not in set(earlier.bounds["dataset"])
    total = sum(len(batch.trials) for batch in batches) + needs_bounds * settings.trials
    if not total:
        return
    scorer = Scorer(instance, settings.cache_dir, settings.optimum_up_to)
    with progress_bars(settings.shares_terminal) as bars, threadpool_limits(1):
        bar = bars.add_task(printable(name).ljust(8), total=total)
        redrawn = 0.0

        def advance() -> None:
            nonlocal redrawn
            bars.advance(bar)
            if time.monotonic() > redrawn + SECONDS_BETWEEN_REDRAWS:
                bars.refresh()
                redrawn = time.monotonic()

        for batch in batches:
            warm_up(batch.method, instance)
            for trial in batch.trials:
                measured = run_trial(batch.method, instance, scorer, settings.seed, trial)
                if settings.measure_memory and trial == 0:
                    measured["memory_mb"] = peak_memory_mb(
                        batch.method, instance, settings.seed, trial
                    )
                folder.journal.append({**batch.columns, "trial": trial, **measured})
                advance()
        if needs_bounds:
            seed, trials = settings.seed, settings.trials
            histograms = bound_histograms(instance, scorer.all_costs, seed, trials, advance)
            histograms.insert(0, "dataset", name)
            folder.add_bounds(histograms)


def _batches(name: str, instance: Instance, settings: Settings, saved: pd.DataFrame) -> list[Batch]:
    """What is wanted and not yet saved. A setting that is wanted twice runs once."""
    wanted = [(method, settings.study) for method in settings.methods]
    if "table1" in settings.outputs:
        wanted.append((settings.repetitions, "repetitions"))
    rows = saved.loc[saved["dataset"] == name, [*SETTING, "trial"]].astype(object)
    taken = set(rows.where(rows.notna(), None).itertuples(index=False, name=None))
    batches = []
    for unresolved, study in wanted:
        method = unresolved.with_k(instance.default_k)
        columns = {"dataset": name, **method.columns(), "seed": settings.seed, "study": study}
        setting = tuple(columns[column] for column in SETTING)
        count = settings.timed_trials if method.slow else settings.trials
        trials = [trial for trial in range(count) if (*setting, trial) not in taken]
        taken.update((*setting, trial) for trial in trials)
        if trials:
            batches.append(Batch(method, columns, trials))
    return batches
