"""Figure 7: FAOM's exact hits and mean time against k."""

from experiments.outputs.exhibit import Exhibit
from experiments.outputs.style import BLUE, RED, legend_below, panels
from experiments.outputs.summary import summarise
from experiments.storage.saved import Saved


def figure7(saved: Saved) -> Exhibit | None:
    """One panel per dataset, with k on a logarithmic axis."""
    trials = saved.study("comparison")
    trials = trials[(trials["method"] == "faom") & trials["k"].notna()]
    if trials.empty:
        return None
    table = summarise(trials)[["dataset", "k", "trials", "exact_hits", "time_ms", "ratio"]]
    figure, axes = panels(list(table["dataset"].unique()), saved.unavailable())
    for panel, (_, unsorted) in zip(axes, table.groupby("dataset", sort=False), strict=True):
        rows = unsorted.sort_values("k")
        ks = rows["k"].to_numpy(int)
        hits = 100 * rows["exact_hits"].astype(float) / rows["trials"]
        panel.plot(ks, hits, "o-", color=BLUE, label="Exact hits (left axis)")
        panel.set_xscale("log", base=2)
        panel.set_xticks(ks, map(str, ks), fontsize=7.5)
        panel.minorticks_off()
        panel.set(xlabel="k", ylabel="Exact hits (% of runs)", ylim=(-4, 104))
        times = panel.twinx()
        times.plot(ks, rows["time_ms"], "s--", color=RED, label="Mean time (right axis)")
        times.set(ylabel="Mean time (ms)", ylim=(0, 1.1 * rows["time_ms"].max()))
        times.spines["right"].set_visible(True)
    legend_below(figure, 2)
    caption = "Every k starts from the same nodes. The paper does not name its figure's dataset."
    return Exhibit("Figure 7: the effect of k", table, figure=figure, caption=caption)
