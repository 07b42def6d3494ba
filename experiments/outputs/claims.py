"""A verdict on each of the paper's empirical claims, computed by a stated rule."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import log2

import pandas as pd
from scipy import stats

from experiments.datasets.choice import family_of, is_er
from experiments.outputs.exhibit import Exhibit
from experiments.outputs.figure6 import mean_ratios
from experiments.outputs.scaling import exponent, growth
from experiments.outputs.sheet import Sheet
from experiments.outputs.style import dataset_title, three_digits
from experiments.outputs.summary import summarise
from experiments.outputs.table1 import at_default_k
from experiments.published import REAL_DATASETS
from experiments.storage.saved import Saved

LEAST_TIGHTENING, SIGNIFICANCE, CLAIMED_SPEED_UP, EXPONENT_RANGE = 0.01, 0.05, 100, (0.8, 1.2)

# A dataset, whether the claim holds there (None: it does not apply), and the evidence.
Case = tuple[str, bool | None, str]


@dataclass(frozen=True)
class Verdict:
    """A claim, the rule that tests it, and the outcome on each dataset."""

    claim: str
    rule: str
    cases: list[Case]

    @property
    def outcome(self) -> str:
        """Over all datasets."""
        told = [holds for _, holds, _ in self.cases if holds is not None]
        if not told:
            return "not tested"
        return "holds" if all(told) else "holds in part" if any(told) else "does not hold"


def verdicts(saved: Saved) -> list[Verdict]:
    """The claims, in the paper's order."""
    trials = saved.study("comparison")
    by_dataset = dict(list(summarise(trials).groupby("dataset", sort=False))) if len(trials) else {}
    speed_rule = (
        "On the real datasets, the mean time of DTZ's settings is over 100 times the mean time of "
        "FAOM's with k up to the cube root of m."
    )
    return [
        Verdict(
            "The bounds tighten in order",
            "The core's edges, and then the shortcuts, each remove at least 1% of the mean excess "
            "over the true cost. By construction, neither can add to it.",
            list(_tightening(saved)),
        ),
        Verdict("Repetitions are few", "No run takes more than log2 n.", list(_repetitions(saved))),
        Verdict(
            "Larger k gives more exact answers",
            "From the same starts, the largest k is exact more often than the smallest, by a "
            "one-sided sign test at 5%. A dataset that is always exact leaves no room to test it.",
            list(_effect_of_k(trials)),
        ),
        Verdict(
            "FAOM is more accurate than DTZ, except on ER",
            "FAOM's worst mean ratio over k is below DTZ's best, on each dataset but ER; "
            "on ER it is not.",
            list(_accuracy(by_dataset)),
        ),
        Verdict(
            "FAOM is over 100 times faster than pairwise DTZ",
            speed_rule,
            list(_speed(saved, by_dataset, "dtz")),
        ),
        Verdict(
            "FAOM is over 100 times faster than DTZ per zone",
            speed_rule,
            list(_speed(saved, by_dataset, "dtz_zones")),
        ),
        Verdict(
            "Time grows as m log n",
            "The fitted exponent of a repetition's time in m log n is between 0.8 and 1.2, over "
            "three or more graphs that span a factor of 10.",
            list(_growth(saved)),
        ),
    ]


def claims(saved: Saved) -> Exhibit | None:
    """The verdicts as tables."""
    found = verdicts(saved)
    words = {True: "yes", False: "no", None: "not counted"}
    rows = [
        (verdict.claim, verdict.outcome, verdict.rule, name, words[holds], evidence)
        for verdict in found
        for name, holds, evidence in verdict.cases
    ]
    if not rows:
        return None
    table = pd.DataFrame(rows, columns=["claim", "verdict", "rule", "dataset", "holds", "evidence"])
    summary = [[verdict.claim, verdict.outcome] for verdict in found]
    sheets = [Sheet("The paper's claims", ["Claim", "Verdict"], summary, text_columns=2)]
    for verdict in found:
        lines = [
            [dataset_title(name), words[holds], evidence] for name, holds, evidence in verdict.cases
        ]
        title, header = f"{verdict.claim}: {verdict.outcome}", ["Dataset", "Holds", "Evidence"]
        sheets.append(Sheet(title, header, lines, [f"Rule: {verdict.rule}"], text_columns=3))
    return Exhibit("Verdicts", table, sheets)


def _tightening(saved: Saved) -> Iterator[Case]:
    for name, means in mean_ratios(saved.bounds).iterrows() if len(saved.bounds) else ():
        tree, core, shortcuts = means - 1
        holds = core <= (1 - LEAST_TIGHTENING) * tree and shortcuts <= (1 - LEAST_TIGHTENING) * core
        yield (
            name,
            bool(holds) if tree > 1e-9 else None,
            "Mean ratios " + ", then ".join(f"{m:.3f}" for m in means),
        )


def _repetitions(saved: Saved) -> Iterator[Case]:
    trials = at_default_k(saved, saved.study("comparison", "repetitions"))
    for name, counts in trials.groupby("dataset", sort=False)["iterations"]:
        limit = log2(saved.datasets[name]["nodes"])
        yield (
            name,
            bool(counts.max() <= limit),
            f"Mean {counts.mean():.1f}, most {counts.max()}; log2 n is {limit:.1f}",
        )


def _effect_of_k(trials: pd.DataFrame) -> Iterator[Case]:
    for name, rows in trials[trials["method"] == "faom"].groupby("dataset", sort=False):
        ratios = rows.pivot_table(index=["seed", "trial"], columns="k", values="ratio").dropna()
        if ratios.shape[1] < 2:
            continue
        smallest, largest = ratios.columns[[0, -1]]
        before, after = ratios[smallest] == 1, ratios[largest] == 1
        gained, lost = int((after & ~before).sum()), int((before & ~after).sum())
        p = stats.binomtest(gained, gained + lost, alternative="greater").pvalue if gained else 1.0
        evidence = f"{before.sum()} of {len(before)} exact at k={smallest}, "
        evidence += f"{after.sum()} at k={largest} (p = {p:.2g})"
        yield name, None if before.all() and after.all() else bool(p < SIGNIFICANCE), evidence


def _accuracy(by_dataset: dict[str, pd.DataFrame]) -> Iterator[Case]:
    for name, rows in by_dataset.items():
        ours = rows.loc[rows["method"] == "faom", "ratio"].dropna()
        theirs = rows.loc[rows["method"].isin(["dtz", "dtz_zones"]), "ratio"].dropna()
        if len(ours) and len(theirs):
            evidence = f"FAOM {ours.min():.3f} to {ours.max():.3f}; "
            evidence += f"DTZ {theirs.min():.3f} to {theirs.max():.3f}"
            yield name, bool(ours.max() < theirs.min()) != is_er(name), evidence


def _speed(saved: Saved, by_dataset: dict[str, pd.DataFrame], form: str) -> Iterator[Case]:
    for name, rows in by_dataset.items():
        small_k = (rows["k"] <= saved.datasets[name]["default_k"]).fillna(False)
        ours = rows.loc[(rows["method"] == "faom") & small_k, "time_ms"]
        theirs = rows.loc[rows["method"] == form, "time_ms"]
        if len(ours) and len(theirs):
            factor = theirs.mean() / ours.mean()
            ends = " to ".join(
                map(three_digits, (theirs.min() / ours.max(), theirs.max() / ours.min()))
            )
            real = name in REAL_DATASETS
            evidence = f"{three_digits(factor)} times; {ends} by setting"
            evidence += "" if real else ". The paper claims it for the real datasets only"
            yield name, bool(factor > CLAIMED_SPEED_UP) if real else None, evidence


def _growth(saved: Saved) -> Iterator[Case]:
    sized = at_default_k(saved, saved.study("scaling"))
    # Without a scaling run, the datasets at hand are all there is.
    trials = sized if len(sized) else at_default_k(saved, saved.study("comparison", "repetitions"))
    if trials.empty:
        return
    table = growth(saved, trials)
    groups = table["dataset"].map(family_of if len(sized) else lambda _: "All, of mixed kinds")
    for name, rows in table.groupby(groups, sort=False):
        if len(rows) >= 3 and rows["m_log_n"].max() >= 10 * rows["m_log_n"].min():
            fit = exponent(rows["m_log_n"], rows["repetition_ms"])
            evidence = (
                f"Exponent {fit:.2f}, from {rows['edges'].min():,} to {rows['edges'].max():,} edges"
            )
            yield name, EXPONENT_RANGE[0] <= fit <= EXPONENT_RANGE[1], evidence
