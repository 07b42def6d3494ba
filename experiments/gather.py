"""`experiment=report`: the runs under some folders, as one set of data."""

import json
from collections import defaultdict
from pathlib import Path
from typing import Any

import pandas as pd

from experiments.console import say
from experiments.outputs import OUTPUTS, REPORT, write_outputs
from experiments.settings import Gathering
from experiments.storage.folder import ELSEWHERE, locked, require_nothing_to_overwrite
from experiments.storage.saved import FORMAT_VERSION, MANIFEST, TRIALS, Saved, read_run
from experiments.storage.trials import SETTING
from faom import InputError
from faom.errors import listed
from faom.files import write_atomically, write_csv

# Marks a folder as written by this experiment, which may therefore overwrite it.
GATHERED = "gathered.json"


def redraw(gathering: Gathering) -> None:
    """Write one runs.csv, and every table and figure that the data allows."""
    if gathering.unused:
        say(f"Warning: a report draws on all saved trials, and ignores {listed(gathering.unused)}.")
    folders = _run_folders(gathering.source_dirs)
    saved, every_row = _combine({name: read_run(folder) for name, folder in folders.items()})
    output, names = gathering.output_dir, [*OUTPUTS, REPORT]
    is_run = (output / MANIFEST).exists()
    if is_run and output.resolve() not in folders.values():
        raise InputError(f"{output} holds a run that is not under source_dir. {ELSEWHERE}.")
    with locked(output):
        if not is_run:  # A run's own runs.csv is its data, and stays as it is.
            if not (output / GATHERED).exists():
                require_nothing_to_overwrite(output, names)
            listing = {"format_version": FORMAT_VERSION, "runs": list(folders)}
            write_atomically(output / GATHERED, json.dumps(listing, indent=1) + "\n")
            write_csv(output / TRIALS, every_row)
        write_outputs(saved, names, output)
    say(f"Gathered {len(every_row):,} trials from {len(folders)} run(s). Results are in {output}")


def _run_folders(sources: list[Path]) -> dict[str, Path]:
    """Each run folder, under a name that holds no path of this machine."""
    folders: dict[str, Path] = {}
    for source in sources:
        found = [manifest.parent for manifest in source.rglob(MANIFEST)]
        if not found:
            raise InputError(
                f"There is no run under {source}. source_dir takes a run's or a sweep's folder."
            )
        # By length first, so that a sweep's job 10 comes after job 9.
        for folder in sorted(found, key=lambda path: [(len(part), part) for part in path.parts]):
            name = Path(source.resolve().name, folder.relative_to(source)).as_posix()
            if folder.resolve() not in folders.values():
                folders[f"{name} ({len(folders)})" if name in folders else name] = folder.resolve()
    return folders


def _combine(runs: dict[str, Saved]) -> tuple[Saved, pd.DataFrame]:
    """The data with each trial once, and all the rows with the run that each came from."""
    _warn(runs)
    names = _distinct_names(runs)
    datasets: dict[str, dict[str, Any]] = {}
    trials: list[pd.DataFrame] = []
    bounds: list[pd.DataFrame] = []
    for run, saved in runs.items():
        for name, facts in saved.datasets.items():
            if "unavailable" in datasets.get(names[run][name], {"unavailable": True}):
                datasets[names[run][name]] = facts
        for parts, table in ((trials, saved.trials), (bounds, saved.bounds)):
            parts.append(table.assign(dataset=table["dataset"].map(names[run]), run=run))
    every_row, histograms = (
        pd.concat(trials, ignore_index=True),
        pd.concat(bounds, ignore_index=True),
    )
    # Two runs with one seed share their start nodes, so only the longer one counts.
    longest = histograms.sort_values("trials", kind="stable").groupby(["dataset", "seed"])["run"]
    histograms = histograms[histograms["run"] == longest.transform("last").sort_index()]
    once = every_row.drop_duplicates([*SETTING, "study", "seed", "trial"])
    manifests = [saved.manifests[0] for saved in runs.values()]
    return Saved(once, histograms, datasets, manifests), every_row


def _distinct_names(runs: dict[str, Saved]) -> dict[str, dict[str, str]]:
    """For each run, its datasets' names, extended where runs used one name for different graphs."""
    graphs: dict[str, dict[str, dict[str, Any]]] = defaultdict(dict)
    for saved in runs.values():
        for name, facts in saved.datasets.items():
            if "fingerprint" in facts:
                graphs[name][facts["fingerprint"]] = saved.manifests[0]["config"]["datasets"][name]

    def distinct(name: str, fingerprint: str | None) -> str:
        if fingerprint is None or len(graphs[name]) == 1:
            return name
        own, others = (
            graphs[name][fingerprint],
            [c for f, c in graphs[name].items() if f != fingerprint],
        )
        differing = [
            f"{key}={value}"
            for key, value in own.items()
            if any(c.get(key) != value for c in others)
        ]
        return f"{name}({','.join(differing + [fingerprint[:8]] * (own in others))})"

    return {
        run: {
            name: distinct(name, facts.get("fingerprint")) for name, facts in saved.datasets.items()
        }
        for run, saved in runs.items()
    }


def _warn(runs: dict[str, Saved]) -> None:
    versions = defaultdict(set)
    for run, saved in runs.items():
        if not saved.manifests[0]["complete"]:
            say(f"Warning: {run} is unfinished. Its {len(saved.trials):,} saved trials are used.")
        for name, checksum in saved.manifests[0]["code"].items():
            versions[name].add(checksum)
    if mixed := [name for name, checksums in versions.items() if len(checksums) > 1]:
        say(f"Warning: these runs were made with different code for {', '.join(mixed)}.")
