"""Time and memory against the size of the graph."""

from itertools import cycle

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from experiments.datasets.choice import family_of
from experiments.outputs.exhibit import Exhibit
from experiments.outputs.sheet import Sheet
from experiments.outputs.style import (
    BLUE,
    GREEN,
    ORANGE,
    PURPLE,
    RED,
    SKY,
    dataset_title,
    legend_below,
    log_scale,
    number,
    setting_title,
    three_digits,
)
from experiments.storage.saved import Saved
from experiments.storage.trials import SETTING
from faom.text import printable

AXIS_LABELS = {"time_ms": "Mean time (ms)", "memory_mb": "Peak memory allocated (MB)"}


def growth(saved: Saved, trials: pd.DataFrame) -> pd.DataFrame:
    """A row for each dataset and setting, with the graph's size."""
    table = trials.groupby(SETTING, sort=False, as_index=False, dropna=False).agg(
        trials=("seconds", "size"),
        time_ms=("seconds", "mean"),
        repetitions=("iterations", "mean"),
        memory_mb=("memory_mb", "max"),
    )
    table["time_ms"] *= 1000
    table["repetition_ms"] = table["time_ms"] / table["repetitions"].astype(float)
    for place, fact in enumerate(("nodes", "edges"), 1):
        table.insert(place, fact, [saved.datasets[name][fact] for name in table["dataset"]])
    table["m_log_n"] = table["edges"] * np.log2(table["nodes"])
    return table


def exponent(sizes: pd.Series, values: pd.Series) -> float:
    """The slope of a least-squares line through log `values` against log `sizes`."""
    usable = (sizes > 0) & (values > 0)
    if sizes[usable].nunique() < 2:
        return np.nan
    return float(np.polyfit(np.log(sizes[usable]), np.log(values[usable].astype(float)), 1)[0])


def _fixed_k(saved: Saved, table: pd.DataFrame) -> pd.Series:
    """Each row's k, left blank where it follows the graph's size as `k: auto` does."""
    chosen = ~saved.has_default_k(table)
    alike = chosen.groupby([table["method"], table["k"]], dropna=False)
    return table["k"].where(alike.transform("any").astype(bool))


def scaling(saved: Saved) -> Exhibit | None:
    """A line per kind of graph and setting, with its fitted exponents."""
    trials = saved.study("scaling")
    if trials.empty:
        return None
    table = growth(saved, trials)
    table.insert(0, "family", table["dataset"].map(family_of))
    figure = Figure(figsize=(7, 3), layout="constrained")
    measured = [column for column in AXIS_LABELS if (table[column] > 0).any()]
    axes = {
        column: figure.add_subplot(1, len(measured), place)
        for place, column in enumerate(measured, 1)
    }
    looks = cycle(zip("os^vDp", (BLUE, RED, GREEN, ORANGE, PURPLE, SKY), strict=True))
    lines = []
    by_line = table.assign(k=_fixed_k(saved, table))
    for (family, *_), rows in by_line.groupby(["family", *SETTING[1:]], sort=False, dropna=False):
        title = f"{setting_title(next(rows.itertuples()))} on {dataset_title(family)}"
        marker, colour = next(looks)
        for column, panel in axes.items():
            panel.plot(
                rows["nodes"], rows[column], marker=marker, color=colour, label=printable(title)
            )
        fits = {
            "time_exponent": exponent(rows["nodes"], rows["time_ms"]),
            "repetition_exponent": exponent(rows["m_log_n"], rows["repetition_ms"]),
            "memory_exponent": exponent(rows["nodes"], rows["memory_mb"]),
        }
        table.loc[rows.index, list(fits)] = list(fits.values())
        largest = rows.loc[rows["nodes"].idxmax()]
        at_largest = (
            f"{largest.nodes:,}",
            three_digits(largest.time_ms),
            three_digits(largest.memory_mb),
        )
        lines.append([title, *at_largest, *(number(fit, ".2f") for fit in fits.values())])
    for column, panel in axes.items():
        panel.set(xlabel="Nodes", ylabel=AXIS_LABELS[column])
        log_scale(panel.xaxis)
        log_scale(panel.yaxis)
    legend_below(figure, 3)
    header = [
        "Method",
        "Most nodes",
        "Time (ms)",
        "Memory (MB)",
        "Time in n",
        "Repetition in m log n",
        "Memory in n",
    ]
    note = "The last three columns are fitted exponents. Memory leaves out the graph itself."
    return Exhibit(
        "Scaling", table, [Sheet("At the largest size, and growth", header, lines, [note])], figure
    )
