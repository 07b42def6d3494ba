"""Reading a run folder. Tables and figures are drawn from this alone."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from experiments.storage.trials import COLUMNS, read_table
from faom import InputError

# Raise this with any change that older code could misread, and migrate in `read_manifest`.
FORMAT_VERSION = 1
MANIFEST, TRIALS, BOUNDS = "run.json", "runs.csv", "bounds.csv"
BOUND_COLUMNS = {
    "dataset": str,
    "seed": "int64",
    "k": "int64",
    "trials": "int64",
    "bound": str,
    "ratio_from": float,
    "ratio_to": float,
    "count": "int64",
    "ratio_sum": float,
}


@dataclass(frozen=True, eq=False)
class Saved:
    """The data of one or more runs.

    Attributes:
        trials: The rows of runs.csv.
        bounds: The rows of bounds.csv: Figure 6's histograms.
        datasets: Each dataset's facts, or just "unavailable".
        manifests: Each run's run.json.
    """

    trials: pd.DataFrame
    bounds: pd.DataFrame
    datasets: dict[str, dict[str, Any]]
    manifests: list[dict[str, Any]]

    def study(self, *names: str) -> pd.DataFrame:
        """The trials that were run for these purposes."""
        return self.trials[self.trials["study"].isin(names)]

    def has_default_k(self, table: pd.DataFrame) -> pd.Series:
        """Whether each row's k is its dataset's ⌊∛m⌋."""
        default = [self.datasets[name]["default_k"] for name in table["dataset"]]
        return (table["k"] == default).fillna(False)

    def unavailable(self) -> list[str]:
        """The datasets that could not be had."""
        return [name for name, facts in self.datasets.items() if "unavailable" in facts]


def read_manifest(folder: Path) -> dict[str, Any]:
    """A run's run.json."""
    path = folder / MANIFEST
    try:
        manifest: dict[str, Any] = json.loads(path.read_text(encoding="utf-8"))
        newer = manifest["format_version"] > FORMAT_VERSION
    except (ValueError, KeyError, TypeError):
        raise InputError(
            f"{path} is damaged, or is not ours. Restore it or move it away."
        ) from None
    if newer:
        raise InputError(
            f"{folder} has format version {manifest['format_version']}, and this release reads "
            f"up to {FORMAT_VERSION}. Upgrade faom."
        )
    return manifest


def read_run(folder: Path) -> Saved:
    """All that a run has saved so far."""
    manifest = read_manifest(folder)
    trials, bounds = (
        read_table(folder / TRIALS, COLUMNS),
        read_table(folder / BOUNDS, BOUND_COLUMNS),
    )
    return Saved(trials, bounds, manifest["datasets"], [manifest])
