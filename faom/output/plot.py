"""A result as a map with the median marked, or as a chart of the best nodes' costs."""

import io
import warnings
from pathlib import Path

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from faom.model.graph import Graph
from faom.model.nodes import positions
from faom.output.places import Places, coordinates
from faom.output.words import number
from faom.result import Result
from faom.runtime.files import write_atomically
from faom.runtime.text import printable

MEDIAN_COLOUR, OTHER_COLOUR, EDGE_COLOUR = "#D55E00", "#0072B2", "#9a9a9a"
MOST_CHARTED, LONGEST_LABEL = 50, 40
# A dollar sign in a label is not mathematics.
AS_TEXT = {"parse_math": False, "usetex": False}


def draw(graph: Graph, best: Result, axes: Axes | None) -> Axes:
    """Draw on `axes`, or on a new pyplot figure."""
    places = coordinates(graph)
    if axes is None:
        from matplotlib import pyplot

        axes = pyplot.figure(figsize=_size(places is not None, best), layout="constrained").gca()
    if places:
        _draw_map(axes, graph, best, places)
    else:
        _draw_costs(axes, best)
    standing = "Median" if best.proven else "Best found, not proven"
    axes.set_title(f"{standing}: {_label(best.node)} (cost {number(best.cost, 8)})", AS_TEXT)
    return axes


def blank_axes(is_map: bool, best: Result) -> Axes:
    """Axes of the right size, on a figure that needs no window."""
    return Figure(figsize=_size(is_map, best), layout="constrained").add_subplot()


def save(path: Path, axes: Axes) -> None:
    """Save the figure, in the format that the suffix of `path` names."""
    picture, figure = io.BytesIO(), axes.figure
    assert isinstance(figure, Figure)
    # A script that the font lacks is drawn as boxes.
    with (
        matplotlib.rc_context({"agg.path.chunksize": 20_000}),
        warnings.catch_warnings(action="ignore", category=UserWarning),
    ):
        figure.savefig(picture, format=path.suffix[1:].lower(), dpi=150, bbox_inches="tight")
    write_atomically(path, picture.getvalue())


def _size(is_map: bool, best: Result) -> tuple[float, float]:
    return 7, 7 if is_map else 1.6 + 0.28 * min(len(best.ranking), MOST_CHARTED)


def _draw_map(axes: Axes, graph: Graph, best: Result, places: Places) -> None:
    points, (arcs, _) = places.points, graph.oriented("ignore")
    # One line broken by NaN draws far faster than a line per edge.
    gaps = np.full((len(arcs.heads), 2), np.nan)
    line = np.stack([points[arcs.tails()], points[arcs.heads], gaps], axis=1).reshape(-1, 2)
    axes.plot(*line.T, color=EDGE_COLOUR, linewidth=0.7 if len(gaps) < 3000 else 0.25)
    ranked = positions(graph.nodes, [node for node, _ in best.ranking], "The result")
    tied = positions(graph.nodes, best.ties, "The result")
    if len(others := np.setdiff1d(ranked, tied)):
        axes.plot(*points[others].T, "o", color=OTHER_COLOUR, markersize=5, label="Next best")
    name = "Median" if best.proven else "Best found"
    axes.plot(
        *points[tied].T,
        "*",
        color=MEDIAN_COLOUR,
        markeredgecolor="black",
        markersize=18,
        label=name,
    )
    latitude = np.radians(np.nanmean(points[:, 1])) if places.on_globe else 0.0
    axes.set_aspect(1 / np.cos(latitude))
    if places.y_downwards:
        axes.invert_yaxis()
    axes.set_axis_off()
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, 0), ncols=2, frameon=False)


def _draw_costs(axes: Axes, best: Result) -> None:
    nodes, costs = zip(*best.ranking[:MOST_CHARTED], strict=True)
    tied = set(best.ties)
    colours = [MEDIAN_COLOUR if node in tied else OTHER_COLOUR for node in nodes]
    # Dots, not bars: the costs lie close together, so the axis cannot start at zero.
    axes.scatter(costs, range(len(nodes)), c=colours, zorder=2)
    axes.set_yticks(range(len(nodes)), map(_label, nodes), fontdict=AS_TEXT)
    axes.set(ylim=(len(nodes) - 0.5, -0.5), xlabel="Cost: the weighted sum of distances")
    axes.ticklabel_format(axis="x", useOffset=False)
    axes.grid(axis="y", color="#e5e5e5")
    axes.spines[["top", "right"]].set_visible(False)


def _label(node: object) -> str:
    text = printable(str(node))
    return text if len(text) <= LONGEST_LABEL else f"{text[: LONGEST_LABEL - 1]}…"
