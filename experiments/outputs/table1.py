"""Table 1: how many repetitions FAOM takes at the default k."""

import pandas as pd

from experiments.evidence.summary import at_default_k
from experiments.outputs.exhibit import Exhibit
from experiments.outputs.sheet import Sheet
from experiments.outputs.style import NOTHING, dataset_title, number
from experiments.published import REPETITIONS
from experiments.storage.saved import Saved


def table1(saved: Saved) -> Exhibit | None:
    """Runs by number of repetitions, with the published counts below."""
    trials = at_default_k(saved, saved.study("comparison", "repetitions"))
    if trials.empty:
        return None
    published_most = max(max(runs) for runs in REPETITIONS.values())
    counts = range(1, max(published_most, int(trials["iterations"].max())) + 1)
    table = pd.DataFrame(
        {
            "dataset": name,
            "iterations": count,
            "runs": int((rows["iterations"] == count).sum()),
            "paper_runs": _published_runs(saved.datasets[name]["published"], count),
        }
        for name, rows in trials.groupby("dataset", sort=False)
        for count in counts
    ).astype({"paper_runs": "Int64"})
    lines = []
    for name, rows in table.groupby("dataset", sort=False):
        title, facts = dataset_title(name), saved.datasets[name]
        sizes = [f"{facts[fact]:,}" for fact in ("nodes", "edges", "default_k")]
        lines.append([title, *sizes, *map(str, rows["runs"])])
        if rows["paper_runs"].notna().all():
            lines.append(
                [f"{title}, paper", "", "", "", *(number(n, "d") for n in rows["paper_runs"])]
            )
    for name in saved.unavailable():
        lines.append([dataset_title(name), "unavailable", *[NOTHING] * (2 + len(counts))])
    header = ["Dataset", "Nodes", "Edges", "k", *map(str, counts)]
    note = "The last repetition, which finds nothing better, counts. The paper made 100 runs."
    sheet = Sheet("Runs of FAOM by number of repetitions", header, lines, [note])
    return Exhibit("Table 1: repetitions", table, [sheet])


def _published_runs(name: str | None, count: int) -> int | None:
    published = REPETITIONS.get(name or "")
    return None if published is None else published.get(count, 0)
