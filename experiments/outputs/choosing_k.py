"""The paper's open question: is time better spent on a larger k, or on restarts?"""

import numpy as np
import pandas as pd

from experiments.outputs.exhibit import Exhibit
from experiments.outputs.sheet import Sheet
from experiments.outputs.style import dataset_title, three_digits
from experiments.outputs.summary import summarise
from experiments.storage.saved import Saved

# Mean ratios closer than this count as equal.
NEGLIGIBLE = 0.001


def choosing_k(saved: Saved) -> Exhibit | None:
    """Each k above 1, beside restarts at k = 1 that take the same time."""
    trials = saved.study("frontier").dropna(subset="ratio")
    if trials.empty:
        return None
    lines = []
    for name, rows in summarise(trials).dropna(subset="k").groupby("dataset", sort=False):
        ours = rows[rows["method"].isin(["faom", "faom_restarts"])]
        restarts = ours[ours["k"] == 1].sort_values("time_ms")
        if len(restarts) < 2:
            continue
        for row in ours[(ours["method"] == "faom") & (ours["k"] > 1)].itertuples():
            # Outside the range measured, the nearest measured value stands.
            rival = np.interp(np.log(row.time_ms), np.log(restarts["time_ms"]), restarts["ratio"])
            gap = row.ratio - rival
            better = "neither" if abs(gap) < NEGLIGIBLE else "restarts" if gap > 0 else "larger k"
            lines.append((name, row.k, row.time_ms, row.ratio, rival, better))
    if not lines:
        return None
    table = pd.DataFrame(
        lines, columns=["dataset", "k", "time_ms", "ratio", "restarts_ratio", "better"]
    )
    cells = [
        [dataset_title(name), str(k), three_digits(time), f"{ratio:.4f}", f"{rival:.4f}", better]
        for name, k, time, ratio, rival, better in lines
    ]
    header = ["Dataset", "k", "Time (ms)", "Mean ratio", "Restarts' ratio", "Better"]
    note = (
        f"The restarts' ratio is interpolated in log time. A gap under {NEGLIGIBLE} counts as none."
    )
    sheet = Sheet("One run at k, against restarts at k = 1 in the same time", header, cells, [note])
    return Exhibit("How to choose k", table, [sheet], findings=[_advice(table)])


def _advice(table: pd.DataFrame) -> str:
    """Each dataset goes to the side that wins more of its comparisons."""
    sides: dict[str, list[str]] = {}
    for name, rows in table.groupby("dataset", sort=False):
        restarts, larger = ((rows["better"] == side).sum() for side in ("restarts", "larger k"))
        advice = "it makes no difference"
        if restarts > larger:
            advice = "keep k = 1 and spend any spare time on restarts"
        elif larger > restarts:
            advice = "a larger k is worth its time"
        sides.setdefault(advice, []).append(f"{dataset_title(name)} ({restarts} to {larger})")
    parts = [f"on {', '.join(names)}, {advice}" for advice, names in sides.items()]
    lead = "How to choose k, by wins at equal time for restarts and for a larger k"
    return f"{lead}: {'; '.join(parts)}."
