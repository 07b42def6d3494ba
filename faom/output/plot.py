"""`--plot`: a map with the median marked, or a chart of the best nodes' costs."""

import io
import warnings
from pathlib import Path

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from faom.model.problem import Problem
from faom.output.answer import number
from faom.output.places import Places
from faom.proof.prove import Proof
from faom.runtime.files import write_atomically
from faom.runtime.text import printable

MEDIAN_COLOUR, OTHER_COLOUR, EDGE_COLOUR = "#D55E00", "#0072B2", "#9a9a9a"
MOST_CHARTED, LONGEST_LABEL = 50, 40


def save_plot(path: Path, problem: Problem, proof: Proof, places: Places | None) -> None:
    """Draw the answer, in the format that the suffix of `path` names."""
    picture, best = io.BytesIO(), proof.result
    # A dollar sign in a label is not mathematics. A script that the font lacks is drawn as boxes.
    with (
        matplotlib.rc_context(
            {"text.parse_math": False, "text.usetex": False, "agg.path.chunksize": 20_000}
        ),
        warnings.catch_warnings(action="ignore", category=UserWarning),
    ):
        height = 7 if places else 1.6 + 0.28 * min(len(proof.ranking), MOST_CHARTED)
        figure = Figure(figsize=(7, height), layout="constrained")
        axes = figure.add_subplot()
        if places:
            _draw_map(axes, problem, proof, places)
        else:
            _draw_costs(axes, proof)
        standing = "Median" if best.proven else "Best found, not proven"
        figure.suptitle(f"{standing}: {_label(best.node)} (cost {number(best.cost, 8)})")
        figure.savefig(picture, format=path.suffix[1:].lower(), dpi=150, bbox_inches="tight")
    write_atomically(path, picture.getvalue())


def _draw_map(axes: Axes, problem: Problem, proof: Proof, places: Places) -> None:
    points, arcs = places.points, problem.arcs
    # One line broken by NaN draws far faster than a line per edge.
    gaps = np.full((len(arcs.heads), 2), np.nan)
    line = np.stack([points[arcs.tails()], points[arcs.heads], gaps], axis=1).reshape(-1, 2)
    axes.plot(*line.T, color=EDGE_COLOUR, linewidth=0.7 if len(gaps) < 3000 else 0.25)
    ranked = problem.labels.get_indexer([node for node, _ in proof.ranking])
    tied = problem.labels.get_indexer(list(proof.result.ties))
    if len(others := np.setdiff1d(ranked, tied)):
        axes.plot(*points[others].T, "o", color=OTHER_COLOUR, markersize=5, label="Next best")
    name = "Median" if proof.result.proven else "Best found"
    axes.plot(
        *points[tied].T,
        "*",
        color=MEDIAN_COLOUR,
        markeredgecolor="black",
        markersize=18,
        label=name,
    )
    latitude = np.radians(points[:, 1].mean()) if places.on_globe else 0.0
    axes.set_aspect(1 / np.cos(latitude))
    if places.y_downwards:
        axes.invert_yaxis()
    axes.set_axis_off()
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, 0), ncols=2, frameon=False)


def _draw_costs(axes: Axes, proof: Proof) -> None:
    nodes, costs = zip(*proof.ranking[:MOST_CHARTED], strict=True)
    tied = set(proof.result.ties)
    colours = [MEDIAN_COLOUR if node in tied else OTHER_COLOUR for node in nodes]
    # Dots, not bars: the costs lie close together, so the axis cannot start at zero.
    axes.scatter(costs, range(len(nodes)), c=colours, zorder=2)
    axes.set_yticks(range(len(nodes)), map(_label, nodes))
    axes.set(ylim=(len(nodes) - 0.5, -0.5), xlabel="Cost: the weighted sum of distances")
    axes.ticklabel_format(axis="x", useOffset=False)
    axes.grid(axis="y", color="#e5e5e5")
    axes.spines[["top", "right"]].set_visible(False)


def _label(node: object) -> str:
    text = printable(str(node))
    return text if len(text) <= LONGEST_LABEL else f"{text[: LONGEST_LABEL - 1]}…"
