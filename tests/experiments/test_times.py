"""Table 2's times from plain Python, and the claims that rest on them."""

import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from faom.experiments.catalogue import FILES
from faom.experiments.paper.claims import verdicts
from faom.experiments.paper.evidence.plain_times import Match
from faom.experiments.paper.published import COMPARISON, DTZ_SETTINGS
from faom.experiments.storage.saved import read_run
from faom.solvers.heuristic import as_published
from tests.experiments.conftest import ROOT, rows_of
from tests.experiments.made_up import drawn, made_up, rows

IN_HOPS = ["dataset=er", "dataset.n=70", "dataset.lengths=[1,1]", "lineup.faom.k=[1,8]"]
ANSWER = ["method", "k", "d", "options", "trial", "node", "iterations"]


def answers(folder):
    table = rows_of(folder).query("method != 'exact' or trial == '0'")
    return sorted(table[ANSWER].to_numpy().tolist())


def test_the_implementation_changes_no_answer_and_an_estimate_is_marked(harness):
    run = ["experiment=table2", *IN_HOPS, "lineup.dtz.d=[1]", "trials=12"]
    harness(*run, "output_dir=compiled")
    harness(*run, "implementation=plain", "output_dir=plain")
    harness(*run, "implementation=plain", "plain_in_full_up_to=50", "output_dir=sampled")
    assert answers("compiled") == answers("plain") == answers("sampled")
    assert set(rows_of("plain")["steps"]) == set(rows_of("plain")["estimated"]) == {""}
    table = pd.read_csv("sampled/table2.csv")
    assert set(table.loc[table["estimated"], "method"]) == {"exact", "dtz"}
    assert (table["time_ms_low"] < table["time_ms"]).all()
    assert "is an estimate" in Path("sampled/table2.md").read_text()
    assert "timed in plain Python" in Path("plain/table2.md").read_text()
    assert "'plain'" in harness(*run, "implementation=python", status=2).err


def test_times_are_saved_apart_resume_and_have_a_row_for_each_cell(harness):
    run = ["experiment=times", *IN_HOPS, "trials=9", "output_dir=out"]
    assert "in all 37 trials" in harness(*run).err
    table, plain = pd.read_csv("out/times.csv"), pd.read_csv("out/plain_runs.csv")
    assert list(table["method"]) == ["exact", *["dtz"] * 4, "faom", "faom"]
    assert table["published_ms"].isna().all()
    own, compiled = (
        t.query("method == 'faom' and k == 8") for t in (plain, pd.read_csv("out/runs.csv"))
    )
    each = (own["seconds"] / own["iterations"]).mean()
    assert table["ms"].iloc[-1] == pytest.approx(1000 * each * compiled["iterations"].mean())
    assert {f"times.{kind}" for kind in ("md", "tex", "png", "pdf")} < {
        p.name for p in Path("out").iterdir()
    }
    lines = Path("out/plain_runs.csv").read_text().splitlines(keepends=True)
    Path("out/plain_runs.csv").write_text("".join(lines[:9]))
    harness(*run)
    pd.testing.assert_frame_equal(pd.read_csv("out/plain_runs.csv")[ANSWER], plain[ANSWER])
    plain.assign(node=plain["node"] + (plain["k"] == 8)).convert_dtypes().to_csv(
        "out/plain_runs.csv", index=False
    )
    assert "in 33 of the 37 trials" in harness("experiment=times", "source_dir=out").err


def test_an_unchanged_copy_gets_the_originals_answers_under_either_reading(harness):
    Path("mine/method").mkdir(parents=True)
    shutil.copy(as_published.__file__, "mine/copied.py")
    config = (ROOT / "conf" / "method" / "faom_as_published.yaml").read_text()
    Path("mine/method/copied.yaml").write_text(config.replace(as_published.__name__, "copied"))
    run = [
        "--config-dir=mine",
        "experiment=figure7",
        *IN_HOPS,
        "+lineup.copied.k=[1,8]",
        "trials=30",
    ]
    found = []
    for reading in ("closest", "default"):
        harness(*run, f"reading={reading}", f"output_dir={reading}")
        nodes = rows_of(reading).sort_values(["k", "trial"]).groupby("method")["node"].agg(list)
        assert nodes["copied"] == nodes["faom"]
        found.append(nodes["copied"])
    assert found[0] != found[1]


def test_the_check_allows_one_factor_for_each_graph_and_little_else():
    table = pd.DataFrame(
        [(dataset, method, ms) for (dataset, method, *_), (ms, _) in COMPARISON.items()],
        columns=["dataset", "method", "published_ms"],
    )
    machine = table["dataset"].map({"ba": 3, "er": 9, "oregon": 1, "astroph": 0.1})
    ours = table["published_ms"] / machine
    match = Match.of(table, ours)
    np.testing.assert_allclose(match.factor, machine)
    assert match.within(1.001) == 60
    assert Match.of(table, ours * np.random.default_rng(0).uniform(0.7, 1.4, 60)).holds
    assert not Match.of(table, ours.mask(table["method"] == "dtz", ours / 3)).holds
    assert not Match.of(table, ours.mask(table.index == 7, ours * 4)).holds


def test_the_check_rejects_our_compiled_times_and_dtz_summed_per_zone():
    exhibit = drawn("times", read_run(ROOT / "results" / "paper", FILES))
    assert exhibit.data["published_ms"].count() == len(exhibit.data) == 60
    assert exhibit.data["estimated"].all()
    assert "all 60 timings from samples" in exhibit.headlines[0]
    controls = [one for one in exhibit.findings if one.startswith("The same rule")]
    assert [one.split()[3] for one in controls] == ["rejects", "rejects", "accepts"]


@pytest.mark.parametrize(
    ("clock", "steps", "outcome", "words"),
    [
        ([300] * 3, 50, "holds", "The steps disagree"),
        ([50] * 3, 300, "does not hold", "The steps disagree"),
        ([300] * 3, 300, "holds", "In steps, 300"),
        ([105] * 3, 300, "inconclusive", "does not decide"),
        ([30, 300, 900], 300, "inconclusive", "does not decide"),
        ([300], 300, "inconclusive", "no interval"),
    ],
)
def test_the_plain_clock_decides_and_the_steps_stand_beside_it(clock, steps, outcome, words):
    def trials(count, iterations, dtz_seconds):
        ours = [
            rows(count, method="faom", k=k, iterations=iterations, steps=1, seconds=iterations / 4)
            for k in (1, 2)
        ]
        return ours + [
            rows(count, method="dtz", k=k, d=d, steps=steps, seconds=dtz_seconds)
            for k, d in DTZ_SETTINGS
        ]

    saved = made_up(*trials(30, 4, 1e6), plain=trials(len(clock), 2, clock))
    (case,) = next(one for one in verdicts(saved) if one.claim.key == "hundredfold").cases.values()
    assert (case.outcome, case.interval.estimate) == (outcome, pytest.approx(np.mean(clock)))
    assert case.steps.estimate == steps
    assert words in case.text
