"""Table 2: time and approximation ratio of each method, beside the published values."""

from collections.abc import Callable
from typing import Any

import pandas as pd

from experiments.evidence.summary import summarise
from experiments.outputs.exhibit import Exhibit
from experiments.outputs.sheet import Sheet
from experiments.outputs.style import (
    NOTHING,
    dataset_title,
    number,
    setting_title,
    span,
    three_digits,
)
from experiments.storage.saved import Saved


def table2(saved: Saved) -> Exhibit | None:
    """An overview in the paper's layout, then one table in full for each dataset."""
    trials = saved.study("comparison")
    if trials.empty:
        return None
    table = summarise(saved, "comparison")
    details = [_detail(saved, name, rows) for name, rows in table.groupby("dataset", sort=False)]
    brief = overview("Table 2 in brief: mean time and mean ratio to the optimum", saved, table)
    caption = (
        "The published times are for Python 2.7 in 2012, so only their ratios compare with ours. "
        "Whether a published ratio is a mismatch depends on choices that the paper leaves open, "
        "and experiment=sensitivity decides it."
    )
    return Exhibit("Table 2: Exact, DTZ and FAOM", table, [brief, *details], None, caption)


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
    return Sheet(title, header, rows, timing_sources(saved, table))


def timing_sources(saved: Saved, table: pd.DataFrame) -> list[str]:
    """Where a summary's times came from, unless from one sitting of the only run."""
    runs, notes = list(table["timed_in"].unique()), []
    if len(runs) > 1:
        notes.append(
            f"These times come from {len(runs)} separate runs, named in the CSV file's timed_in "
            "column, and the machine's speed may have differed between them."
        )
    elif (table["runs"] > 1).any():
        notes.append(f"Times are from the run {runs[0]} alone. The other runs add only answers.")
    if resumed := [run for run in runs if len(saved.runs[run]["sittings"]) > 1]:
        notes.append(f"Times may span several sittings, as {', '.join(resumed)} was resumed.")
    return notes


def _detail(saved: Saved, name: str, table: pd.DataFrame) -> Sheet:
    facts = saved.datasets[name]
    columns: dict[str, Callable[[Any], str]] = {
        "Method": setting_title,
        "Time (ms)": lambda row: three_digits(row.time_ms),
        "Time interval": lambda row: span(row.time_ms_low, row.time_ms_high),
        "Speed-up on Exact": lambda row: span(row.speed_up_low, row.speed_up_high),
        "Paper (ms)": lambda row: number(row.paper_time_ms, ",.0f"),
        "Mean ratio": lambda row: number(row.ratio, ".4f"),
        "Ratio interval": lambda row: span(row.ratio_low, row.ratio_high, ".3f"),
        "Paper ratio": lambda row: number(row.paper_ratio, ".4f"),
        "Exact hits": lambda row: (
            NOTHING if pd.isna(row.exact_hits) else f"{row.exact_hits}/{row.trials}"
        ),
    }
    if facts["published"] is None:
        del columns["Paper (ms)"], columns["Paper ratio"]
    rows = [[cell(row) for cell in columns.values()] for row in table.itertuples()]
    title = f"{dataset_title(name)}: {facts['nodes']:,} nodes, {facts['edges']:,} edges"
    notes = ["Intervals are at 95%.", *_timing_notes(table), *timing_sources(saved, table)]
    if 2 * facts["nodes"] < facts.get("nodes_in_whole", 0):
        notes.append(f"This is only the largest component of {facts['nodes_in_whole']:,} nodes.")
    return Sheet(title, list(columns), rows, [" ".join(notes)], label=name)


def _timing_notes(table: pd.DataFrame) -> list[str]:
    notes = []
    exact = table[table["method"] == "exact"]
    if len(exact):
        notes.append(f"Exact was timed on {exact['timed_trials'].min()} trial(s).")
    borrowed = table[(table["method"] == "dtz") & (table["timed_trials"] < table["trials"])]
    if len(borrowed):
        notes.append(
            f"Pairwise DTZ was timed on {borrowed['timed_trials'].min()} trial(s); its ratio and "
            f"hits are from {borrowed['trials'].min()} trials of the equal per-zone form."
        )
    return notes
