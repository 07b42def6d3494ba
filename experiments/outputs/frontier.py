"""Accuracy against time, for the paper's methods and those it lacks."""

import pandas as pd

from experiments.outputs import style
from experiments.outputs.exhibit import Exhibit
from experiments.outputs.style import METHOD_TITLES, dataset_title, legend_below, log_scale, panels
from experiments.outputs.summary import summarise
from experiments.outputs.table2 import overview
from experiments.storage.saved import Saved
from faom.text import printable

LOOKS = {
    "faom": ("o-", style.BLUE),
    "faom_restarts": ("s--", style.SKY),
    "faom_from_degree": ("D", style.PURPLE),
    "degree": ("^", style.ORANGE),
    "sampling": ("v-.", style.GREEN),
    "dtz": ("x:", "grey"),
    "dtz_zones": ("+:", "black"),
    "proven": ("*", style.RED),
}


def frontier(saved: Saved) -> Exhibit | None:
    """One panel per dataset: lower is more accurate, and further left is faster."""
    trials = saved.study("frontier").dropna(subset="ratio")
    if trials.empty:
        return None
    table = summarise(trials).drop(columns=["paper_time_ms", "paper_ratio"])
    figure, axes = panels(list(table["dataset"].unique()), saved.unavailable())
    for panel, (_, rows) in zip(axes, table.groupby("dataset", sort=False), strict=True):
        for method, points in rows.groupby("method", sort=False):
            look, colour = LOOKS.get(method, ("p-", None))
            label = printable(METHOD_TITLES.get(method, method))
            size = 10 if method == "proven" else 4.5
            excess = 100 * (points["ratio"] - 1)
            panel.plot(
                points["time_ms"],
                excess,
                look,
                color=colour,
                label=label,
                markersize=size,
                clip_on=False,
            )
        # Linear near zero, so that exact answers have a place on the axis.
        panel.set_yscale("symlog", linthresh=0.1, linscale=0.5)
        panel.yaxis.set_major_formatter("{x:g}")
        panel.set(xlabel="Mean time (ms)", ylabel="Cost above optimum (%)")
        panel.set_ylim(0, max(100, panel.get_ylim()[1]))
        log_scale(panel.xaxis)
    legend_below(figure, 4)
    return Exhibit(
        "Accuracy against time",
        table,
        [overview("Mean time and mean ratio to the optimum", saved, table)],
        figure,
        "A line joins one method's settings in the order of the table. All ran on one thread.",
        [*_degree_finding(table), *_proven_finding(table)],
    )


def _degree_finding(table: pd.DataFrame) -> list[str]:
    """The highest-degree node against FAOM at its best k, which favours FAOM."""
    best = table.pivot_table(
        index="dataset", columns="method", values="ratio", aggfunc="min", sort=False
    )
    if not {"degree", "faom"} <= set(best.columns):
        return []
    parts = []
    as_good = best["degree"] <= best["faom"]
    for verb, rows in (("matches or beats", best[as_good]), ("is worse than", best[~as_good])):
        cases = [
            f"{dataset_title(name)} ({row.degree:.4f} against {row.faom:.4f})"
            for name, row in rows.iterrows()
        ]
        if cases:
            parts.append(f"{verb} FAOM's mean ratio at its best k on {', '.join(cases)}")
    return [f"The highest-degree node, which takes no search, {'. It '.join(parts)}."]


def _proven_finding(table: pd.DataFrame) -> list[str]:
    cases = []
    for name, rows in table.groupby("dataset", sort=False):
        proven, heuristic = (
            rows.loc[rows["method"] == method, "time_ms"] for method in ("proven", "faom")
        )
        if len(proven) and len(heuristic):
            cases.append(f"{proven.min() / heuristic.min():.1f} on {dataset_title(name)}")
    lead = "A proven optimum takes this many times as long as FAOM at its fastest k"
    return [f"{lead}: {', '.join(cases)}."] if cases else []
