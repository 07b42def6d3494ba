"""Table 2: time and approximation ratio of each method, beside the published values."""

import pandas as pd

from experiments.outputs.exhibit import Exhibit
from experiments.outputs.sheet import Sheet
from experiments.outputs.style import (
    METHOD_TITLES,
    NOTHING,
    dataset_title,
    number,
    setting_title,
    three_digits,
)
from experiments.outputs.summary import summarise
from experiments.published import REAL_DATASETS
from experiments.storage.saved import Saved


def table2(saved: Saved) -> Exhibit | None:
    """An overview in the paper's layout, then one table in full for each dataset."""
    trials = saved.study("comparison")
    if trials.empty:
        return None
    table = summarise(trials)
    details = [_detail(saved, name, rows) for name, rows in table.groupby("dataset", sort=False)]
    brief = overview("Table 2 in brief: mean time and mean ratio to the optimum", saved, table)
    caption = (
        "The published times are for Python 2.7 in 2012, so only their ratios compare with ours."
    )
    return Exhibit(
        "Table 2: Exact, DTZ and FAOM", table, [brief, *details], None, caption, _departures(table)
    )


def overview(title: str, saved: Saved, table: pd.DataFrame) -> Sheet:
    """A row per setting, with a time and a ratio for each dataset."""
    datasets = [*table["dataset"].unique(), *saved.unavailable()]
    cells = {
        (setting_title(row), row.dataset): [three_digits(row.time_ms), number(row.ratio, ".4f")]
        for row in table.itertuples()
    }
    absent = {name: ["unavailable", NOTHING] for name in saved.unavailable()}
    header = ["Method"]
    for name in datasets:
        header += [f"{dataset_title(name)} ms", "ratio"]
    rows = []
    for setting in dict.fromkeys(setting for setting, _ in cells):
        pairs = [cells.get((setting, name), absent.get(name, [NOTHING] * 2)) for name in datasets]
        rows.append([setting, *(cell for pair in pairs for cell in pair)])
    return Sheet(title, header, rows)


def _detail(saved: Saved, name: str, table: pd.DataFrame) -> Sheet:
    facts = saved.datasets[name]
    rows = [
        [
            setting_title(row),
            three_digits(row.time_ms),
            number(row.paper_time_ms, ",.0f"),
            number(row.ratio, ".4f"),
            NOTHING if pd.isna(row.ratio_low) else f"{row.ratio_low:.3f}–{row.ratio_high:.3f}",
            number(row.paper_ratio, ".4f"),
            NOTHING if pd.isna(row.exact_hits) else f"{row.exact_hits}/{row.trials}",
        ]
        for row in table.itertuples()
    ]
    title = f"{dataset_title(name)}: {facts['nodes']:,} nodes, {facts['edges']:,} edges"
    header = [
        "Method",
        "Time (ms)",
        "Paper (ms)",
        "Mean ratio",
        "95% interval",
        "Paper ratio",
        "Exact hits",
    ]
    return Sheet(title, header, rows, _timing_notes(table))


def _timing_notes(table: pd.DataFrame) -> list[str]:
    notes = []
    exact = table[table["method"] == "exact"]
    if len(exact):
        notes.append(f"Exact was timed on {exact['timed_trials'].min()} trial(s).")
    borrowed = table[table["timed_trials"] < table["trials"]]
    if len(borrowed):
        notes.append(
            f"Pairwise DTZ was timed on {borrowed['timed_trials'].min()} trial(s); its ratio and "
            f"hits are from {borrowed['trials'].min()} trials of the equal per-zone form."
        )
    return notes


def _departures(table: pd.DataFrame) -> list[str]:
    """Where the published ratios on the real graphs lie outside our intervals."""
    findings = []
    real = table[table["dataset"].isin(REAL_DATASETS)].dropna(subset=["paper_ratio", "ratio_low"])
    for (name, method), rows in real.groupby(["dataset", "method"], sort=False):
        sides = {
            "worse": rows["ratio_low"] > rows["paper_ratio"],
            "better": rows["ratio_high"] < rows["paper_ratio"],
        }
        counts = [f"{side} at {found.sum()}" for side, found in sides.items() if found.any()]
        if counts:
            findings.append(
                f"On {dataset_title(name)}, our {METHOD_TITLES[method]} differs from the published "
                f"ratios by more than our 95% interval: {' and '.join(counts)} "
                f"of {len(rows)} settings."
            )
    return findings
