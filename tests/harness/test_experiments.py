"""Every experiment in miniature, the report, and its verdicts."""

import re
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from experiments.outputs import OUTPUTS
from experiments.outputs.choosing_k import choosing_k
from experiments.outputs.claims import verdicts
from experiments.outputs.frontier import frontier
from experiments.outputs.scaling import scaling
from experiments.outputs.sheet import latex_text
from experiments.storage.saved import BOUND_COLUMNS, Saved
from experiments.storage.trials import COLUMNS
from tests.harness.conftest import ROOT, SMALL, rows_of

MINIATURE = {"instances": ["instances=3"], "scaling": ["sizes=[50,200,900]", "optimum_up_to=200"]}


def test_every_experiment_in_miniature(harness, monkeypatch):
    names = {path.stem for path in (ROOT / "conf" / "experiment").iterdir()} - {"report"}
    for name in sorted(names):
        extra = MINIATURE.get(name, [])
        harness(
            *SMALL,
            "graphs.grid.n=49",
            f"experiment={name}",
            "trials=2",
            f"output_dir=runs/{name}",
            *extra,
        )
        assert any(path.stem in OUTPUTS for path in Path("runs", name).glob("*.csv"))
    assert Path("runs/paper/report.html").exists()
    runs = pd.read_csv("runs/frontier/runs.csv")
    assert (runs["ratio"] >= 1).all()
    assert set(runs.query("method == 'proven'")["ratio"]) == {1}
    assert (
        pd.read_csv("runs/scaling/scaling.csv").groupby("family")["memory_exponent"].min() > 0.3
    ).all()

    monkeypatch.setattr("faom.search._search_each", None)  # Drawing runs no method.
    harness("experiment=report", "source_dir=runs", "output_dir=out")
    assert {path.stem for path in Path("out").glob("*.csv")} == {"runs", *OUTPUTS}
    page = Path("out/report.html").read_text()
    assert [source[:5] for source in re.findall(r'(?:src|href)="([^"]*)', page)] == ["data:"] * 5
    assert "oregon1_010526, CA-AstroPh" in page


def test_the_committed_results_redraw_as_they_are_with_no_dataset(harness):
    folders = [ROOT / "results" / name for name in ("paper", "frontier", "instances", "scaling")]
    harness("experiment=report", f"source_dir={list(map(str, folders))}", "output_dir=out")
    assert Path("out/report.md").read_text() == (folders[0] / "report.md").read_text()
    assert sum(path.stat().st_size for folder in folders for path in folder.iterdir()) < 5e6


def test_a_file_is_a_dataset_and_its_name_stays_text(harness):
    name = "=<b>$x^$_&[a](b)|"
    Path("roads.csv").write_text("from,to,km\na,b,1\nb,c,2\nc,d,1\nx,y,1\n")
    Path("people.csv").write_text("d,9\na,1\n")
    overrides = [
        "dataset=file",
        "dataset.path=roads.csv",
        "dataset.length=km",
        f"dataset.name='{name}'",
        "trials=2",
    ]
    assert "largest_component" in harness(*overrides, status=2).err
    harness(
        *overrides,
        "dataset.largest_component=true",
        "dataset.node_weights=people.csv",
        "output_dir=out",
    )
    exact = rows_of("out").query("method == 'exact'")
    assert set(zip(exact["dataset"], exact["node"], exact["cost"], strict=True)) == {
        (f"'{name}", "d", "4.0")
    }
    page = Path("out/report.html").read_text()
    assert "=&lt;b&gt;$x^$_&amp;[a](b)|" in page
    assert "<b>" not in page
    assert (
        r"=\textless{}b\textgreater{}\$x\textasciicircum{}\$\_\&"
        in Path("out/table2.tex").read_text()
    )


def test_no_other_data_may_take_a_real_datasets_name(harness):
    assert "kept for" in harness("dataset=ba", "+dataset.name=oregon", status=2).err


def test_a_directed_file_needs_its_direction_ignored(harness):
    nx.write_graphml(nx.DiGraph([(0, 1), (1, 2), (2, 0)]), "g.graphml")
    overrides = ["experiment=single", "dataset=file", "dataset.path=g.graphml", "trials=1"]
    assert "direction=ignore" in harness(*overrides, "dataset.direction=out", status=2).err
    harness(*overrides, "dataset.direction=ignore", "output_dir=out")
    assert list(rows_of("out")["cost"]) == ["2.0"]


def made_up(settings, means=(1.8, 1.6, 1.5), power=1.0):
    """Saved data with 20 equal trials of each setting on oregon, and a scaling run."""
    datasets = {"oregon": {"nodes": 1024, "edges": 4096, "default_k": 16}}
    common = {"dataset": "oregon", "seed": 0, "options": "", "study": "comparison", "iterations": 3}
    rows = [common | setting | {"trial": trial} for setting in settings for trial in range(20)]
    for n in (100, 1000, 10_000):
        datasets[f"ba n={n}"] = {"nodes": n, "edges": 3 * n, "default_k": 9}
        sized = {"dataset": f"ba n={n}", "study": "scaling", "method": "faom", "k": 9, "trial": 0}
        rows.append(common | sized | {"seconds": (n * np.log(n)) ** power, "memory_mb": n**0.5})
    trials = pd.DataFrame(rows, columns=list(COLUMNS)).astype({"k": "Int64", "d": "Int64"})
    bounds = pd.DataFrame(
        {
            "dataset": "oregon",
            "bound": ["tree", "knspg", "shortcuts"],
            "count": 1,
            "ratio_sum": means,
        },
        columns=list(BOUND_COLUMNS),
    )
    return Saved(trials, bounds, datasets, [])


AS_CLAIMED = {
    "small": {"method": "faom", "k": 1, "ratio": 1.05, "seconds": 1},
    "large": {"method": "faom", "k": 16, "ratio": 1, "seconds": 1},
    "pairs": {"method": "dtz", "k": 2, "d": 1, "ratio": 1.2, "seconds": 101},
    "zones": {"method": "dtz_zones", "k": 2, "d": 1, "ratio": 1.2, "seconds": 101},
}


@pytest.mark.parametrize(
    ("claim", "changes", "other_data"),
    [
        ("tighten", {}, {"means": (1.8, 1.799, 1.5)}),
        ("few", {"large": {"iterations": 11}}, {}),
        ("Larger k", {"large": {"ratio": 1.01}}, {}),
        ("more accurate", {"small": {"ratio": 1.3}}, {}),
        ("pairwise", {"pairs": {"seconds": 99}}, {}),
        ("per zone", {"zones": {"seconds": 99}}, {}),
        ("m log n", {}, {"power": 1.5}),
    ],
)
def test_a_verdict_flips_when_its_data_does_and_no_other_does(claim, changes, other_data):
    assert {verdict.outcome for verdict in verdicts(made_up(AS_CLAIMED.values()))} == {"holds"}
    changed = [setting | changes.get(name, {}) for name, setting in AS_CLAIMED.items()]
    for verdict in verdicts(made_up(changed, **other_data)):
        assert verdict.outcome == ("does not hold" if claim in verdict.claim else "holds")


def test_fitted_exponents():
    table = scaling(made_up([], power=1.3)).data
    np.testing.assert_allclose(table[["repetition_exponent", "memory_exponent"]], [[1.3, 0.5]] * 3)


@pytest.mark.parametrize(
    ("ratio", "on_k", "on_degree"),
    [(1.06, "on restarts", "matches or beats"), (1.04, "larger k is worth", "is worse")],
)
def test_findings_follow_the_data(ratio, on_k, on_degree):
    settings = [
        {"method": "faom", "k": 1, "ratio": 1.1, "seconds": 1},
        {"method": "faom", "k": 64, "ratio": ratio, "seconds": 2},
        {"method": "faom_restarts", "k": 1, "ratio": 1, "seconds": 4},
        {"method": "degree", "ratio": 1.05, "seconds": 0.1},
    ]
    saved = made_up([setting | {"study": "frontier"} for setting in settings])
    assert choosing_k(saved).data["restarts_ratio"].tolist() == pytest.approx([1.05])
    assert on_k in choosing_k(saved).findings[0]
    assert on_degree in frontier(saved).findings[0]


def test_the_method_in_the_docs_runs_from_a_users_folder(harness):
    docs = (ROOT / "docs" / "experiments.md").read_text()
    Path("mine/method").mkdir(parents=True)
    for name, content in re.findall(r"In `(mine/\S+)`:\n\n```\w+\n(.*?)```", docs, re.DOTALL):
        Path(name).write_text(content)
    sweep = re.search(r"faom run (--config-dir mine -m .*)", docs)[1].split()
    harness(*sweep, *SMALL, "datasets=[ba]", "trials=2", "output_dir=out")
    harness("experiment=report", "source_dir=out", "output_dir=out")
    assert list(pd.read_csv("out/table2.csv")["options"]) == ["draws=4", "draws=16", "draws=64"]


def test_scaling_keeps_each_k_apart_and_needs_no_memory_figures(harness):
    overrides = ["experiment=scaling", "datasets=[ba]", "sizes=[50,900]", "trials=2"]
    shown = harness(*overrides, "+lineup.faom.k=[1,auto]", "measure_memory=false", "output_dir=out")
    assert re.findall(r"FAOM.* on BA", shown.out) == ["FAOM (k=1) on BA", "FAOM on BA"]
    table = pd.read_csv("out/scaling.csv")
    assert table[["k", "trials"]].to_numpy().tolist() == [[1, 2], [5, 2], [1, 2], [13, 2]]


@pytest.mark.parametrize("name", ["paper", "frontier", "instances"])
def test_without_the_optimum_nothing_is_said_of_accuracy(harness, name):
    extra = MINIATURE.get(name, [])
    overrides = [*SMALL, f"experiment={name}", "datasets=[er]", "trials=2", "optimum_up_to=10"]
    harness(*overrides, *extra, "output_dir=run")
    shown = harness("experiment=report", "source_dir=run", "output_dir=out")
    assert not re.search(r"\bnan\b|<NA>|0/2", shown.out + shown.err)
    assert "except on ER: holds" not in shown.out
    assert "except on ER: does not" not in shown.out


def test_latex_keeps_quotes_and_hyphens_as_they_are():
    assert latex_text('a---"b') == r"a-{}-{}-\texttt{\char34}b"
