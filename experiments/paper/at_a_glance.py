"""How long FAOM, the best published exact method and our proof take, and how far off FAOM is."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from faom.core.runtime.safe_text import printable
from faom.experiments.evidence import declarations
from faom.experiments.evidence.summary import AUTO, as_asked, summarise
from faom.experiments.outputs import style
from faom.experiments.outputs.exhibit import Exhibit
from faom.experiments.outputs.output import Output
from faom.experiments.outputs.titles import dataset_title, method_title
from faom.experiments.paper.selection import is_ours
from faom.experiments.storage.saved import SavedRuns
from faom.experiments.wording import joined

CAPTION = (
    "FAOM has its default k and a random start, and its bars have 95% intervals. The published "
    "method is the quickest exact one in this run. TopCloseness needs equal lengths and weights, "
    "and the others are our implementations. Every method has one thread, and none keeps an index."
)
TICKS = {1: "1 ms", 10: "10 ms", 100: "0.1 s", 1000: "1 s", 10_000: "10 s", 100_000: "100 s"}


def at_a_glance(saved: SavedRuns) -> Exhibit | None:
    """A row for each graph on which FAOM and the proof both finished."""
    if saved.trials.empty or not (is_ours(saved, "faom") and is_ours(saved, "proven")):
        return None
    table = _table(saved)
    if table.empty:
        return None
    figure = style.new_figure(0.35 + 0.09 * len(table))
    times, errors = figure.subplots(1, 2, sharey=True, width_ratios=[5, 2])
    _times(times, table)
    places, excess = np.arange(len(table)), 100 * (table[["ratio", "ratio_low", "ratio_high"]] - 1)
    reach = np.abs(excess[["ratio_low", "ratio_high"]].to_numpy().T - excess["ratio"].to_numpy())
    bars = errors.barh(
        places,
        excess["ratio"],
        0.55,
        xerr=reach,
        color=style.BLUE,
        error_kw={"lw": 0.8, "ecolor": style.ink()},
    )
    errors.bar_label(bars, [f"{one:.1f}%" for one in excess["ratio"]], padding=3, fontsize="small")
    errors.set(title="FAOM's cost above the best", xticks=[])
    errors.set_xlim(0, 1.35 * max(1, excess.max(axis=None)))
    errors.spines["bottom"].set_visible(False)
    errors.tick_params(left=False)
    times.set_yticks(places, [printable(dataset_title(name)) for name in table["dataset"]])
    times.set_ylim(len(table) - 0.5, -0.6)
    style.legend_below(figure, 3)
    caption = CAPTION
    failed = saved.failures.loc[saved.failures["method"] == "proven", "dataset"].unique()
    if len(failed):
        caption += f" Our proof did not finish on {joined(map(dataset_title, failed))}."
    if table["may_omit_index"].any():
        caption = caption.replace("none keeps an index", "the proof's times may omit its index")
    return Exhibit(
        "FAOM beside two ways to be sure", table.drop(columns="may_omit_index"), [], figure, caption
    )


def _table(saved: SavedRuns) -> pd.DataFrame:
    rows, ours = as_asked(saved, summarise(saved)), declarations.family(saved, "proven")
    rivals = [
        name
        for name, kind in declarations.guarantees(saved).items()
        if kind == "exact" and is_ours(saved, name) and declarations.family(saved, name) != ours
    ]
    stopped = saved.failures[
        saved.failures["method"].isin(rivals) & (saved.failures["status"] == "timeout")
    ]
    lines = []
    for name, own in rows.dropna(subset="ratio").groupby("dataset", sort=False):
        faom, proof = (
            own[(own["method"] == "faom") & own["k"].isin([AUTO])],
            own[own["method"] == "proven"],
        )
        if faom.empty or proof.empty:
            continue
        line = {
            "dataset": name,
            "faom_ms": faom["time_ms"].iloc[0],
            "proof_ms": proof["time_ms"].iloc[0],
        }
        line |= {"published": None, "published_ms": np.nan, "published_over_ms": np.nan}
        if len(published := own[own["method"].isin(rivals)].sort_values("time_ms")):
            line["published"], line["published_ms"] = published[["method", "time_ms"]].iloc[0]
        else:
            line["published_over_ms"] = (
                1000 * stopped.loc[stopped["dataset"] == name, "limit"].min()
            )
        line |= faom[["trials", "ratio", "ratio_low", "ratio_high"]].iloc[0].to_dict()
        lines.append(line | {"may_omit_index": proof["may_omit_index"].any()})
    return pd.DataFrame(lines)


def _times(panel: Axes, table: pd.DataFrame) -> None:
    places, columns = (
        np.arange(len(table)),
        ["faom_ms", "proof_ms", "published_ms", "published_over_ms"],
    )
    least, most = table[columns].min(axis=1), table[columns].max(axis=1)
    panel.hlines(places, least, most, color="grey", lw=0.6, alpha=0.5)
    panel.plot(table["faom_ms"], places, "o", color=style.BLUE, ms=6.5, label="FAOM (approximate)")
    panel.plot(table["proof_ms"], places, "D", color=style.RED, ms=4.5, label="Our proof (exact)")
    panel.plot(
        table["published_ms"], places, "s", color="grey", ms=5, label="Best published exact method"
    )
    panel.plot(table["published_over_ms"], places, ">", color="grey", ms=5)
    for place, row in zip(places, table.itertuples(), strict=True):
        if pd.notna(row.published):
            text = printable(method_title(row.published))
        elif pd.notna(row.published_over_ms):
            text = f"over {row.published_over_ms / 1000:g} s"
        else:
            continue
        near: dict[str, Any] = {"xytext": (6, 0), "textcoords": "offset points", "va": "center"}
        panel.annotate(text, (most[place], place), color="grey", fontsize="small", **near)
    panel.set(xscale="log", title="Time to an answer")
    panel.set_xticks(list(TICKS), TICKS.values())
    panel.set_xlim(least.min() / 2, 8 * most.max())
    panel.minorticks_off()


CURE = "It needs faom at k=auto and proven, as in experiment=benchmark."
OUTPUT = Output("at_a_glance", at_a_glance, CURE, ("benchmark",))
