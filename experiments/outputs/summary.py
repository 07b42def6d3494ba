"""Trials summarised per setting: the numbers behind Table 2 and most figures."""

from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from experiments.datasets.choice import without_seed
from experiments.published import COMPARISON
from experiments.storage.trials import SETTING


def summarise(trials: pd.DataFrame) -> pd.DataFrame:
    """One row per setting, in order of first appearance.

    Pairwise DTZ, timed on a few trials, takes its accuracy from the equal per-zone form if that
    ran more. The interval is Student's, cut at 1, below which no ratio lies.
    """
    groups: dict[tuple[Any, ...], pd.DataFrame] = {
        tuple(None if pd.isna(part) else part for part in setting): rows
        for setting, rows in trials.groupby(SETTING, dropna=False, sort=False)
    }
    lines = []
    for setting, timed in groups.items():
        dataset, method, k, d, _ = setting
        twin = groups.get((dataset, "dtz_zones", *setting[2:]), timed) if method == "dtz" else timed
        ratios = max(timed, twin, key=len)["ratio"].to_numpy()
        margin = _margin(ratios)
        published = without_seed(dataset), method, k, d
        paper_time, paper_ratio = COMPARISON.get(published, (np.nan, np.nan))
        lines.append(
            {
                **dict(zip(SETTING, setting, strict=True)),
                "trials": len(ratios),
                "time_ms": 1000 * timed["seconds"].mean(),
                "ratio": ratios.mean(),
                "ratio_low": np.maximum(1.0, ratios.mean() - margin),
                "ratio_high": ratios.mean() + margin,
                "exact_hits": None if np.isnan(ratios).any() else int((ratios == 1).sum()),
                "paper_time_ms": paper_time,
                "paper_ratio": paper_ratio,
                "timed_trials": len(timed),
            }
        )
    table = pd.DataFrame(lines).astype({"k": "Int64", "d": "Int64", "exact_hits": "Int64"})
    return table[[*table.columns.drop("options"), "options"]]


def _margin(ratios: Any) -> float:
    """Half the width of the mean's 95% interval; unknown from one trial."""
    if len(ratios) < 2 or not np.isfinite(ratios).all():
        return np.nan
    return float(stats.t.ppf(0.975, len(ratios) - 1) * ratios.std(ddof=1) / np.sqrt(len(ratios)))
