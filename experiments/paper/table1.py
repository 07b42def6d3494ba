"""Table 1: how many repetitions FAOM takes at the default k."""

import pandas as pd

from faom.experiments.evidence.intervals import ERROR
from faom.experiments.outputs.exhibit import Exhibit
from faom.experiments.outputs.output import Output, Place
from faom.experiments.outputs.sheet import NOTHING, TextTable
from faom.experiments.outputs.style import number
from faom.experiments.outputs.titles import dataset_title
from faom.experiments.paper.evidence.fit import repetitions_p
from faom.experiments.paper.measuring.default_faom import OfDefaultFaom
from faom.experiments.paper.published import REAL_DATASETS, REPETITIONS
from faom.experiments.paper.selection import (
    at_default_k,
    is_ours,
    published_name,
)
from faom.experiments.running.schedule import Batch, Stage
from faom.experiments.storage.saved import SavedRuns
from faom.experiments.wording import joined

TEST = (
    "p is from a χ² test that our counts and the paper's have one distribution. Our BA and ER are "
    "not the authors' graphs, so a small p there contradicts nothing. The real graphs share a "
    f"{ERROR:.0%} chance of error, by Bonferroni's rule."
)


class Repetitions(OfDefaultFaom):
    """FAOM's trials at its default k, unless the lineup has them."""

    def trials(self, stage: Stage) -> Batch:
        return stage.batch(stage.entries([stage.settings.needed_methods["faom"]], "repetitions"))


def table1(saved: SavedRuns) -> Exhibit | None:
    """Runs by number of repetitions, with the published counts below."""
    trials = at_default_k(saved, saved.trials).dropna(subset="iterations")
    if trials.empty:
        return None
    in_paper = {
        name: published_name(saved, name) for name in saved.datasets if is_ours(saved, "faom")
    }
    published_most = max(max(runs) for runs in REPETITIONS.values())
    counts = range(1, max(published_most, int(trials["iterations"].max())) + 1)
    table = pd.DataFrame(
        {
            "dataset": name,
            "iterations": count,
            "runs": int((rows["iterations"] == count).sum()),
            "paper_runs": _published_runs(in_paper.get(name), count),
        }
        for name, rows in trials.groupby("dataset", sort=False)
        for count in counts
    ).astype({"paper_runs": "Int64"})
    p_values = {
        name: repetitions_p(published, rows["iterations"])
        for name, rows in trials.groupby("dataset", sort=False)
        if (published := in_paper.get(name))
    }
    table["p_value"] = table["dataset"].map(p_values)
    lines = []
    for name, rows in table.groupby("dataset", sort=False):
        title, facts = dataset_title(name), saved.datasets[name]
        sizes = [f"{facts[fact]:,}" for fact in ("nodes", "edges", "default_k")]
        lines.append([title, *sizes, *map(str, rows["runs"]), number(p_values.get(name), ".2g")])
        if rows["paper_runs"].notna().all():
            lines.append(
                [f"{title}, paper", "", "", "", *(number(n, "d") for n in rows["paper_runs"]), ""]
            )
    for name in saved.unavailable():
        lines.append([dataset_title(name), "unavailable", *[NOTHING] * (3 + len(counts))])
    header = ["Dataset", "Nodes", "Edges", "k", *map(str, counts), "p"]
    notes = ["The last repetition, which finds nothing better, counts."]
    if p_values:
        notes += ["The paper made 100 runs.", TEST]
    sheet = TextTable("Runs of FAOM by number of repetitions", header, lines, notes)
    return Exhibit("Table 1: repetitions", table, [sheet], headlines=_headlines(saved, p_values))


def _headlines(saved: SavedRuns, p_values: dict[str, float]) -> list[str]:
    """Only the real graphs are the authors' own, so only they can contradict the table."""
    real = {
        name: p
        for name, p in p_values.items()
        if published_name(saved, name) in REAL_DATASETS and pd.notna(p)
    }
    if not real:
        return []
    threshold = ERROR / len(real)
    verb = "differ" if min(real.values()) < threshold else "do not clearly differ"
    found = joined(f"{p:.2g}" for p in real.values())
    return [
        f"FAOM's repetitions {verb} from Table 1's. On the real graphs, a χ² test gives "
        f"p = {found}, and our threshold is {threshold:.2g}."
    ]


def _published_runs(name: str | None, count: int) -> int | None:
    published = REPETITIONS.get(name or "")
    return None if published is None else published.get(count, 0)


OUTPUT = Output(
    "table1",
    table1,
    "Run experiment=table1, with a faom that counts its `iterations`.",
    ("comparison", "repetitions"),
    needs=(Repetitions(),),
    place=Place.LEADING,
)
