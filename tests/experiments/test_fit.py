"""The test of whole readings rejects wrong tables, and accepts right ones as often as it says."""

import re
from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
import pytest
from omegaconf import OmegaConf
from scipy import stats

from faom.experiments.evidence.intervals import ERROR
from faom.experiments.paper.evidence.fit import PUBLISHED, closest, fits, repetitions_p
from faom.experiments.paper.evidence.prediction import (
    on_another_graph,
    on_the_same_graph,
    same_distribution,
)
from faom.experiments.paper.published import KS, REAL_DATASETS, REPETITIONS, RUNS
from faom.experiments.paper.readings import CHOICES, reading_of
from faom.experiments.storage.saved import read_run
from tests.effort import EXAMPLES
from tests.experiments.conftest import ROOT
from tests.experiments.made_up import drawn, facts, made_up, ratios, rows

pytestmark = pytest.mark.simulation

SIMULATIONS = EXAMPLES
# A rate of 5% shows more than this many errors once in a thousand times.
MOST_ERRORS = stats.binom.isf(0.001, SIMULATIONS, ERROR)


@cache
def committed(run):
    return fits(read_run(ROOT / "results" / run))


def against(fit, table):
    """The same trials, beside another table. A reading's intervals do not depend on the table."""
    changed = [one._replace(published=table[one.cell]) for one in fit.differences]
    return replace(fit, differences=changed)


def swapped(table, place, one, other):
    exchange = {one: other, other: one}
    return {
        cell: table[
            (*cell[: place.start], *exchange.get(cell[place], cell[place]), *cell[place.stop :])
        ]
        for cell in table
    }


def invented(table):
    return {
        cell: 1.15 if cell[1] == "dtz" else 1.0 if cell[0] == "oregon" else 1.04 for cell in table
    }


def k_reversed(table):
    other = dict(zip(KS, KS[::-1], strict=True))
    return {c: table[c[0], c[1], other[c[2]], None] if c[1] == "faom" else table[c] for c in table}


BOTH = ("faom", "dtz")
WRONG = {
    "invented": (invented, BOTH),
    "DTZ's rows swapped": (lambda table: swapped(table, slice(2, 4), (5, 1), (2, 5)), ("dtz",)),
    "BA and CA-AstroPh swapped": (lambda t: swapped(t, slice(0, 1), ("ba",), ("astroph",)), BOTH),
    "plus 0.05": (lambda table: {cell: ratio + 0.05 for cell, ratio in table.items()}, BOTH),
    "the real graphs swapped": (lambda t: swapped(t, slice(0, 1), ("oregon",), ("astroph",)), BOTH),
    "always exact": (lambda table: dict.fromkeys(table, 1.0), BOTH),
    "twice the excess": (lambda table: {cell: 2 * r - 1 for cell, r in table.items()}, BOTH),
    "k reversed": (k_reversed, ("faom",)),
}


@pytest.mark.parametrize("name", WRONG)
def test_no_reading_fits_a_wrong_table(name):
    change, methods = WRONG[name]
    table = change(dict(PUBLISHED))
    found = [against(fit, table) for fit in committed("sensitivity")]
    accepted = [fit for fit in found if fit.method in methods and not fit.misses]
    assert len(found) == 66
    assert [(fit.method, fit.reading, fit.node_order) for fit in accepted] == []


@pytest.mark.parametrize("name", WRONG)
def test_a_right_table_is_accepted_and_is_rejected_once_made_wrong(name):
    """The right table is the paper run's own means, whose seed the readings' trials never had."""
    change, methods = WRONG[name]
    means = pd.read_csv(ROOT / "results" / "paper" / "table2.csv").astype(object)
    means = means.where(means.notna(), None)
    right = {(row.dataset, row.method, row.k, row.d): row.ratio for row in means.itertuples()}
    best = [closest(committed("sensitivity"), method) for method in methods]
    assert not any(against(fit, right).misses for fit in best)
    wrong = change(right)
    if name == "DTZ's rows swapped":  # On the real graphs, those two rows of ours are too alike.
        (fit,) = best
        real = [one.cell for one in fit.differences if one.cell[0] in REAL_DATASETS]
        assert max(abs(wrong[cell] - right[cell]) for cell in real) < fit.detectable(*REAL_DATASETS)
    else:
        assert any(against(fit, wrong).misses for fit in best)


def test_a_difference_beyond_the_stated_one_is_a_miss_in_every_cell():
    for fit in committed("paper"):
        for sign in (-1, 1):
            gap = sign * 1.001 * fit.detectable()
            table = {one.cell: one.ours.estimate + gap for one in fit.differences}
            assert len(against(fit, table).misses) == len(table)


def test_the_config_holds_the_readings_that_the_rule_chooses():
    config = OmegaConf.load(ROOT / "conf" / "base" / "settings.yaml")
    for method in CHOICES:
        chosen = closest(committed("sensitivity"), method)
        assert chosen.reading == reading_of(method, config.closest[method])
    seeds = [
        set(read_run(ROOT / "results" / run).trials["seed"]) for run in ("paper", "sensitivity")
    ]
    assert seeds[0].isdisjoint(seeds[1])


@pytest.mark.parametrize("trials", [5, 30, 400])
@pytest.mark.parametrize("method", BOTH)
def test_tables_drawn_from_a_known_reading_are_accepted_at_the_stated_rate(method, trials):
    """The reading is CA-AstroPh's saved trials, from which both we and the paper draw anew."""
    saved = read_run(ROOT / "results" / "paper").trials.query("study == 'comparison'")
    name = "dtz_zones" if method == "dtz" else method
    own = saved[(saved["dataset"] == "astroph") & (saved["method"] == name)].fillna({"d": 0})
    known = own.pivot(index="trial", columns=["k", "d"], values="ratio").to_numpy()
    rng, shared = np.random.default_rng(0), method == "faom"

    def draw(count):
        starts = rng.integers(len(known), size=(count, 1 if shared else known.shape[1]))
        return np.take_along_axis(known, starts, axis=0)

    def rejected():
        intervals = on_the_same_graph(list(draw(trials).T), shared, ERROR)
        paper = draw(RUNS).mean(axis=0)
        return any(
            not one.low <= mean <= one.high for one, mean in zip(intervals, paper, strict=True)
        )

    errors = sum(rejected() for _ in range(SIMULATIONS))
    print(f"{method}, {trials} trials: rejected {errors / SIMULATIONS:.1%}")
    assert errors <= MOST_ERRORS


def test_shared_starts_make_one_comparison_of_many():
    sample = ratios(np.random.default_rng(0), 400, 1.05)
    shared, apart = (on_the_same_graph([sample] * 10, flag, ERROR)[0] for flag in (True, False))
    standard_error = sample.std(ddof=1) * np.sqrt(1 / 400 + 1 / 100)
    assert (shared.high - shared.estimate) / standard_error == pytest.approx(1.96, abs=0.15)
    assert (apart.high - apart.estimate) / standard_error == pytest.approx(2.8, abs=0.3)


def test_one_more_generated_graph_seldom_falls_outside_and_a_far_one_does():
    rng = np.random.default_rng(0)
    drawn = 1 + 0.04 * rng.exponential(size=(SIMULATIONS, 21))
    intervals = [(on_another_graph(means[1:], ERROR), means[0]) for means in drawn]
    assert sum(not one.low <= mean <= one.high for one, mean in intervals) <= MOST_ERRORS
    assert all(one.high < 1.6 for one, _ in intervals)


def test_table_1s_test_is_pearsons_and_can_fail():
    one, other = [30, 50, 18, 2], [40, 40, 19, 1]
    merged = stats.chi2_contingency([[30, 50, 20], [40, 40, 20]])
    assert same_distribution(one, other) == pytest.approx(merged.pvalue)
    rng, counts = np.random.default_rng(0), REPETITIONS["astroph"]
    shares = np.array(list(counts.values())) / RUNS
    pairs = [[rng.multinomial(n, shares) for n in (400, RUNS)] for _ in range(SIMULATIONS)]
    assert sum(same_distribution(*pair) < ERROR for pair in pairs) <= MOST_ERRORS
    faithful = rng.choice(list(counts), 400, p=shares)
    assert repetitions_p("astroph", faithful) > ERROR
    assert (
        repetitions_p("astroph", faithful + 1) < 1e-6
    )  # As if repetitions were counted otherwise.
    assert repetitions_p("oregon", faithful) < 1e-6


@pytest.mark.parametrize(
    ("more", "words"), [(0, "do not clearly differ .* p = 1 and 1,"), (1, "repetitions differ")]
)
def test_the_finding_on_table_1_gives_its_p_values_and_threshold(more, words):
    trials = []
    for name in REAL_DATASETS:
        published = np.repeat(list(REPETITIONS[name]), list(REPETITIONS[name].values()))
        trials.append(rows(RUNS, dataset=name, method="faom", k=2, iterations=published + more))
    (finding,) = drawn("table1", made_up(*trials)).headlines
    assert re.search(f"{words} .* our threshold is 0.025", finding)


def test_each_reading_and_node_order_has_its_own_row():
    """Every published ratio of FAOM on oregon is 1."""
    means = {("input", "lowest_first"): 1.0, ("7", "lowest_first"): 1.04}
    means |= {("input", "breadth_first"): 1.03, ("7", "breadth_first"): 1.0}
    trials = [
        rows(
            200,
            dataset=order,
            study="sensitivity",
            method="faom",
            k=k,
            ratio=mean,
            options=f'ties="{rule}"',
        )
        for (order, rule), mean in means.items()
        for k in (1, 8, 9)
    ]
    datasets = {one: facts("oregon", published="oregon", node_order=one) for one in ("input", "7")}
    table = drawn("fit", made_up(*trials, datasets=datasets)).data.set_index(["node_order", "ties"])
    assert table["rms"].to_dict() == pytest.approx({key: mean - 1 for key, mean in means.items()})
    assert table["fits"].to_dict() == {key: mean == 1 for key, mean in means.items()}
    assert set(zip(table["cells"], table["misses"], strict=True)) == {(2, 0), (2, 2)}
    assert list(table.index[table["closest"]]) == [("input", "lowest_first")]
