"""Whether the published ER and BA ratios lie within the spread over generated graphs."""

import numpy as np
import pandas as pd

from experiments.datasets.choice import family_of
from experiments.outputs.exhibit import Exhibit
from experiments.outputs.sheet import Sheet
from experiments.outputs.style import (
    BLUE,
    NOTHING,
    RED,
    dataset_title,
    legend_below,
    number,
    panels,
    setting_title,
)
from experiments.outputs.summary import summarise
from experiments.published import COMPARISON
from experiments.storage.saved import Saved
from faom.text import printable


def instances(saved: Saved) -> Exhibit | None:
    """Each graph's mean ratio as a dot, and the published one as a bar."""
    trials = saved.study("instances").dropna(subset="ratio")
    if trials.empty:
        return None
    table = summarise(trials)[["dataset", "method", "k", "d", "options", "trials", "ratio"]]
    table.insert(0, "family", table["dataset"].map(family_of))
    table["paper_ratio"] = [
        _published(row.family, row.method, row.k, row.d) for row in table.itertuples()
    ]
    titled = table.assign(setting=[setting_title(row) for row in table.itertuples()])
    figure, axes = panels(list(table["family"].unique()))
    lines, inside = [], {}
    for panel, (family, rows) in zip(axes, titled.groupby("family", sort=False), strict=True):
        for place, (setting, group) in enumerate(rows.groupby("setting", sort=False)):
            ratios, paper = group["ratio"], group["paper_ratio"].iloc[0]
            panel.plot(
                ratios,
                [place] * len(ratios),
                "o",
                color=BLUE,
                alpha=0.4,
                label="One generated graph",
            )
            panel.plot(
                paper, place, "|", color=RED, markersize=13, markeredgewidth=2, label="Published"
            )
            verdict = NOTHING
            if pd.notna(paper):
                within = inside[f"{setting} on {dataset_title(family)}"] = (
                    ratios.min() <= paper <= ratios.max()
                )
                verdict = "yes" if within else "no"
            spread = (f"{value:.4f}" for value in (ratios.min(), ratios.median(), ratios.max()))
            lines.append(
                [
                    dataset_title(family),
                    setting,
                    str(len(ratios)),
                    *spread,
                    number(paper, ".4f"),
                    verdict,
                ]
            )
        panel.set_yticks(range(rows["setting"].nunique()), map(printable, rows["setting"].unique()))
        panel.set(xlabel="Mean ratio", ylim=(rows["setting"].nunique() - 0.5, -0.5))
    legend_below(figure, 2)
    header = ["Dataset", "Method", "Graphs", "Least", "Median", "Greatest", "Paper", "Within"]
    note = f"Each mean is over {table['trials'].min()} trials. The paper's are over 100."
    sheet = Sheet("Mean ratios over generated graphs", header, lines, [note], text_columns=2)
    outside = [case for case, within in inside.items() if not within]
    finding = (
        f"Of {len(inside)} published ratios on generated graphs, {len(inside) - len(outside)} lie "
        f"within our spread{'. Outside it: ' + '; '.join(outside) if outside else ''}."
    )
    return Exhibit(
        "The spread over generated graphs",
        table,
        [sheet],
        figure,
        findings=[finding] * bool(inside),
    )


def _published(family: str, method: str, k: int, d: int) -> float:
    """Both forms of DTZ give the same answers, so either stands beside the paper's."""
    setting = (None if pd.isna(value) else int(value) for value in (k, d))
    key = (family, method.removesuffix("_zones"), next(setting), next(setting))
    return COMPARISON.get(key, (np.nan, np.nan))[1]
