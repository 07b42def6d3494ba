"""Table 2's times: the published ones against those of the same methods in plain Python."""

from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from faom.experiments.evidence.summary import by_setting
from faom.experiments.outputs import style
from faom.experiments.outputs.exhibit import Exhibit
from faom.experiments.outputs.output import Output, Place
from faom.experiments.outputs.sheet import NOTHING, TextTable
from faom.experiments.outputs.style import number, three_digits
from faom.experiments.outputs.titles import dataset_title, method_title, setting_title
from faom.experiments.paper.evidence import plain_times
from faom.experiments.paper.evidence.plain_times import CELL, FAR, NEAR, SHARE_NEAR, Match
from faom.experiments.paper.measuring.repeats import InPlainPython
from faom.experiments.paper.selection import (
    lineup_trials,
    under_reading,
    without_replaced,
)
from faom.experiments.storage.saved import SavedRuns
from faom.experiments.wording import share_of

TITLE = "Table 2's times, in plain Python"
CAPTION = (
    "The authors timed Python 2.7 in 2012. Ours is a program of the same kind, with dictionaries "
    "and a heap, and it was not tuned towards their times."
)
RULE = (
    "Each graph gets one factor for the machine, which is the geometric mean of the published "
    f"times over ours. The times match if {SHARE_NEAR:.0%} of the cells are then within {NEAR} "
    f"times of the published ones, and all within {FAR} times."
)


def times(saved: SavedRuns) -> Exhibit | None:
    """A row for each cell of Table 2, and the check that the times match."""
    saved = without_replaced(saved)
    timed = plain_times.cells(saved)
    table = timed[timed["method"] != "dtz_zones"].reset_index(drop=True)
    if table.empty:
        return None
    match = Match.of(table, table["ms"])
    table = table.assign(machine_factor=match.factor, over_published=match.relative)
    table["compiled_ms"] = _column(table, _compiled_ms(saved))
    findings, headlines = _agreement(saved), []
    # One method alone has nothing to be in proportion to.
    if table.loc[match.relative.index, "method"].nunique() > 1:
        verb = "are" if match.holds else "are not"
        headlines = [
            f"The methods' relative times {verb} roughly as published. With one factor for the "
            f"machine on each graph, ours in plain Python are {_distances(match)}."
        ]
        if sampled := int(table["estimated"].sum()):
            timings = share_of(sampled, len(table), "timing")
            headlines[0] += f" We scaled up {timings} from samples."
        findings = [RULE, *_controls(table, timed), *findings]
    return Exhibit(
        TITLE, table, [_sheet(table)], _figure(table), CAPTION, findings, headlines=headlines
    )


def _compiled_ms(saved: SavedRuns) -> dict[Any, float]:
    rows = under_reading(saved, lineup_trials(saved)).dropna(subset="seconds")
    rows = rows[~rows["run"].map(saved.in_plain_python).astype(bool)]
    rows = rows[rows["run"] == rows.groupby("dataset")["run"].transform("first")]
    return {cell: 1000 * own["seconds"].mean() for cell, own in by_setting(rows, CELL).items()}


def _column(table: pd.DataFrame, by_cell: dict[Any, float]) -> pd.Series:
    return pd.Series([by_cell.get(cell) for cell in by_setting(table, CELL)], table.index, float)


def _distances(match: Match) -> str:
    return f"within {NEAR} times in {share_of(match.within(NEAR), len(match.relative), 'cell')}"


def _controls(table: pd.DataFrame, timed: pd.DataFrame) -> list[str]:
    """The same check on times that should fail it."""
    per_zone = timed[timed["method"] == "dtz_zones"].assign(method="dtz")
    swapped = _column(table, {c: r["ms"].iloc[0] for c, r in by_setting(per_zone, CELL).items()})
    controls = {"our compiled times": table["compiled_ms"]}
    if swapped.notna().any():
        controls["our plain times with DTZ summed per zone"] = swapped.fillna(table["ms"])
    is_dtz = table["method"] == "dtz"
    if is_dtz.any():  # This shows how coarse the rule is.
        controls["our plain times with DTZ's halved"] = table["ms"].mask(is_dtz, table["ms"] / 2)
    return [
        f"The same rule {'accepts' if match.holds else 'rejects'} {name}, "
        f"which are {_distances(match)}."
        for name, ms in controls.items()
        if len((match := Match.of(table, ms)).relative)
    ]


def _agreement(saved: SavedRuns) -> list[str]:
    both, same = plain_times.same_answers(saved)
    sentence = (
        f"Plain and compiled code gave the same node and repetitions in "
        f"{share_of(same, both, 'trial')} that ran in full in both."
    )
    return [sentence] if both else []


def _sheet(table: pd.DataFrame) -> TextTable:
    header, columns = ["Method"], []
    titles = [setting_title(row, "") for row in table.itertuples()]
    for name, rows in table.assign(title=titles).groupby("dataset", sort=False):
        own = rows.set_index("title")
        ours = own["ms"].map(three_digits) + own["estimated"].map({True: "*", False: ""})
        if own["published_ms"].isna().all():
            header.append(dataset_title(name))
            columns.append(ours.to_dict())
            continue
        header += [f"{dataset_title(name)}: paper", "ours", "scaled"]
        columns += [
            own["published_ms"].map(lambda ms: number(ms, ",.0f")).to_dict(),
            ours.to_dict() | {"Machine factor": f"{own['machine_factor'].max():.2f}"},
            own["over_published"].map(lambda ratio: number(ratio, ".2f")).to_dict(),
        ]
    lines = [
        [title, *(one.get(title, NOTHING) for one in columns)] for title in dict.fromkeys(titles)
    ]
    notes = ["FAOM's time is that of a repetition, times its mean number of repetitions."]
    if table["machine_factor"].notna().any():
        lines.append(["Machine factor", *(one.get("Machine factor", "") for one in columns)])
        notes.append("“Scaled” is our time, times the machine factor, over the paper's.")
    if table["estimated"].any():
        notes.append(style.ESTIMATED)
    return TextTable("Mean times in ms", header, lines, [" ".join(notes)])


def _figure(table: pd.DataFrame) -> Figure:
    """Ours against the published times, or against the compiled ones on other graphs."""
    figure, axes = style.panels(list(table["dataset"].unique()))
    looks = style.method_looks(table["method"].unique())
    for panel, (_, rows) in zip(axes, table.groupby("dataset", sort=False), strict=True):
        published = rows["published_ms"].notna().any()
        x = rows["published_ms"] if published else rows["compiled_ms"].fillna(rows["ms"])
        for method, own in rows[x.notna()].groupby("method", sort=False):
            label = method_title(method)
            style.error_bars(panel, x[own.index], own, "ms", label, ls="none", **looks[method])
        if published:
            ends = pd.Series([x.min() / NEAR, x.max() * NEAR])
            line = ends / (factor := rows["machine_factor"].max())
            panel.plot(ends, line, color="grey", lw=0.8, label="Published ÷ machine factor")
            band, label = (line / NEAR, line * NEAR), f"Within {NEAR} times"
            panel.fill_between(ends, *band, color="grey", alpha=0.15, lw=0, label=label)
            panel.set_title(f"{panel.get_title()}, machine factor {factor:.1f}")
        ours = "Compiled" if rows["compiled_ms"].any() else "Plain"
        panel.set(xlabel=f"{'Published' if published else ours} time (ms)")
        panel.set_ylabel("Plain Python (ms)")
        style.log_scale(panel.xaxis)
        style.log_scale(panel.yaxis)
    style.legend_below(figure, 5)
    return figure


OUTPUT = Output(
    "times",
    times,
    "Run experiment=times.",
    ("comparison",),
    needs=(InPlainPython(),),
    place=Place.LEADING,
)
