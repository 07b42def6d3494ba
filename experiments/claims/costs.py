"""The evidence on FAOM's time and memory."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from experiments.claims.verdict import Evidence, above, below
from experiments.evidence import intervals, times
from experiments.evidence.summary import as_published, at_default_k, by_setting, growth
from experiments.published import COMPARISON, DTZ_SETTINGS, KS
from experiments.storage.saved import Saved

OVERWHELMING, CLAIMED_SPEED_UP, MOST_EXPONENT = 10, 100, 1.2
# An exponent from graphs of like size says little about growth.
LEAST_SPAN = 10

Measure = Callable[[Saved, str, float], Evidence | None]


def _timed(saved: Saved, dataset: str) -> pd.DataFrame:
    rows = saved.every_trial
    return as_published(rows[(rows["dataset"] == dataset) & (rows["study"] == "comparison")])


def time_with_k(saved: Saved, dataset: str, error: float) -> Evidence | None:
    """FAOM's time at the greatest k over that at the least."""
    rows = _timed(saved, dataset)
    rows = rows[rows["method"] == "faom"].dropna(subset="k")
    spans = rows.groupby("run", sort=False)["k"].agg(["min", "max"])
    spans = spans[spans["min"] < spans["max"]]
    if spans.empty:
        return None
    small, large = spans.loc[(spans["max"] / spans["min"]).idxmax()]
    found = times.across_runs(
        saved, rows, lambda run: (run[run["k"] == large], run[run["k"] == small]), error
    )
    assert found is not None
    text = f"k={large} takes {_times(found)} as long as k={small}{found.sources()}"
    evidence = Evidence(above(found.interval, 1), found.interval, text)
    whole = small <= KS[0] and large >= KS[-1]
    return evidence if whole else evidence.unrefuted("The paper's k runs from 1 to 512")


def faster_than(rival: str, factor: float) -> Measure:
    """The test that `rival` takes over `factor` times as long as FAOM at small k."""
    return partial(_speed, rival=rival, factor=factor)


def _speed(saved: Saved, dataset: str, error: float, rival: str, factor: float) -> Evidence | None:
    rows = _timed(saved, dataset)
    most_k = saved.datasets[dataset]["default_k"]
    rivals = [(None, None)] if rival == "exact" else DTZ_SETTINGS
    wanted = {(rival, *pair) for pair in rivals} | {("faom", k, None) for k in KS if k <= most_k}
    # Means over other settings are other quantities, and count only if no run has the paper's.
    settings = by_setting(rows, ["run", "method", "k", "d"])
    whole = [run for run in saved.runs if all((run, *one) in settings for one in wanted)]
    if whole:
        rows = pd.concat([settings[run, *one] for run in whole for one in sorted(wanted, key=str)])

    def sides(run: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
        return run[run["method"] == rival], run[(run["method"] == "faom") & (run["k"] <= most_k)]

    found = times.across_runs(saved, rows, sides, error)
    if found is None:
        return None
    text = f"{_times(found)}{found.sources()}"
    if rival == "dtz" and (cheaper := _cheaper_than_published(saved, dataset, error)):
        text += (
            f". Against Exact, our DTZ is {cheaper.estimate:.1f} times cheaper than the authors'"
        )
    evidence = Evidence(above(found.interval, factor), found.interval, text)
    return evidence if whole else evidence.unrefuted("Some of the paper's settings were not run")


def _cheaper_than_published(saved: Saved, dataset: str, error: float) -> intervals.Interval | None:
    """Exact's time over pairwise DTZ's here, divided by the same in the paper."""
    rows = _timed(saved, dataset)
    rows = rows[rows["method"].isin(["exact", "dtz"])]
    complete = [
        run
        for run, own in rows.groupby("run", sort=False)
        if set(by_setting(own, ["k", "d"])) == {(None, None), *DTZ_SETTINGS}
    ]
    found = times.across_runs(
        saved,
        rows[rows["run"].isin(complete)],
        lambda run: (run[run["method"] == "exact"], run[run["method"] == "dtz"]),
        error,
    )
    dearness = _published_dtz_over_exact(saved, dataset)
    return found.interval.times(dearness) if found and dearness else None


def _published_dtz_over_exact(saved: Saved, dataset: str) -> float | None:
    if (name := saved.datasets[dataset]["published"]) is None:
        return None
    dtz = np.mean([COMPARISON[name, "dtz", *setting][0] for setting in sorted(DTZ_SETTINGS)])
    return float(dtz) / COMPARISON[name, "exact", None, None][0]


def speed_at_published_price(saved: Saved, dataset: str, error: float) -> Evidence | None:
    """The speed-up over a DTZ that takes the share of our Exact's time that the authors' took."""
    dearness = _published_dtz_over_exact(saved, dataset)
    over_exact = dearness and _speed(saved, dataset, error, "exact", CLAIMED_SPEED_UP / dearness)
    if not dearness or not over_exact:
        return None
    scaled = over_exact.interval.times(dearness)
    text = f"{scaled.text(',.0f')} times, from DTZ at {dearness:.0%} of Exact's time"
    return replace(over_exact, interval=scaled, text=text)


def _times(found: times.Measured) -> str:
    return f"{found.interval.text(',.0f' if found.interval.estimate >= 20 else '.1f')} times"


def families(saved: Saved) -> list[str]:
    """The kinds of graph that were run at several sizes."""
    names = saved.study("scaling")["dataset"].unique()
    return list(dict.fromkeys(saved.datasets[name]["family"] for name in names))


def grows_linearly(cost: str, size: str) -> Measure:
    """The test that the column `cost` grows no faster than the column `size`."""
    return partial(_growth, cost=cost, size=size)


def _growth(saved: Saved, family: str, error: float, cost: str, size: str) -> Evidence | None:
    table = growth(saved, at_default_k(saved, saved.study("scaling")))
    rows = table[(table["family"] == family) & (table[cost] > 0)]
    if len(rows) < 2:
        return None
    rows = rows[rows["timed_in"] == rows["timed_in"].mode().iloc[0]]
    found = intervals.exponent(rows[size], rows[cost], error)
    if rows[size].max() < LEAST_SPAN * rows[size].min():
        found = intervals.Interval(found.estimate)
    edges = f"{rows['edges'].min():,} to {rows['edges'].max():,} edges"
    return Evidence(
        below(found, MOST_EXPONENT), found, f"Exponent {found.text('.2f')}, from {edges}"
    )
