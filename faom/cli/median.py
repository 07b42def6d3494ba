"""`faom median FILE`: from options to the public functions, and from their result to output."""

import logging
import sys
import warnings
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import faom
from faom.cli.checks import check_before_reading
from faom.cli.telling import note, relaying
from faom.errors import InputError
from faom.output import answer
from faom.output.places import coordinates
from faom.reading.faults import in_file
from faom.runtime.files import write_csv
from faom.runtime.progress import compile_notices

# How many nodes a chart of costs shows, without --top.
CHARTED = 15
FOR_READ = ("format", "source", "target", "header", "delimiter", "decimal", "encoding", "sheet")
FOR_MEDIAN = ("direction", "largest_component", "method", "k", "seed", "time_limit", "threads")


def find_median(arguments: Namespace) -> None:
    """Read, say how the file was understood, solve, and print and save the answer."""
    check_before_reading(arguments)
    # Each warning is printed as a note.
    with compile_notices(), warnings.catch_warnings(action="ignore", category=faom.ReadingWarning):
        graph = _read_graph(arguments)
        charted = bool(arguments.plot) and coordinates(graph) is None
        if charted:
            note("Not every node has x and y, so the plot is a chart of costs, not a map.")
        top = arguments.top or (CHARTED if charted and arguments.method != "faom" else None)
        best = _solve(graph, top, arguments)
    ranked = arguments.top is not None
    print((answer.as_json if arguments.json else answer.as_text)(best, ranked), flush=True)
    if alias := answer.other_name(graph, best.node):
        note(alias)
    if arguments.output:
        with _saving(arguments.output) as path:
            write_csv(path, answer.as_table(best, ranked))
    if arguments.plot:
        from faom.output.plot import blank_axes, save  # Matplotlib takes long to import.

        with _saving(arguments.plot) as path:
            save(path, faom.plot(graph, best, blank_axes(not charted, best)))


def _read_graph(arguments: Namespace) -> faom.Graph:
    if arguments.file == "-" and sys.stdin.isatty():
        note("Reading edges from the keyboard. End with Ctrl-D.")
    graph = faom.read(
        arguments.file,
        length=None if arguments.hops else arguments.length,
        comments=not arguments.no_comments,
        **{name: getattr(arguments, name) for name in FOR_READ},
    )
    for message in graph.notes:
        note(message)
    return graph


def _solve(graph: faom.Graph, top: int | None, arguments: Namespace) -> faom.Result:
    show = partial(print, file=sys.stderr if arguments.json else sys.stdout, flush=True)
    with (
        relaying(logging.getLogger("faom.notes"), note),
        relaying(logging.getLogger("faom.question"), show),
        in_file(str(graph.origin.file_name)),
    ):
        return faom.median(
            graph,
            top=top,
            progress=True,
            **_node_files(graph, arguments),
            **{name: getattr(arguments, name) for name in FOR_MEDIAN},
        )


def _node_files(graph: faom.Graph, arguments: Namespace) -> dict[str, Any]:
    file = faom.NodeFile("", encoding=arguments.encoding, comments=not arguments.no_comments)
    given: dict[str, Any] = {}
    if arguments.node_weights is not None:
        given["node_weight"] = replace(
            file,
            path=arguments.node_weights,
            column=arguments.weights_column,
            decimal=arguments.weights_decimal,
            sheet=arguments.weights_sheet,
        ).or_attribute(graph.origin.node_attributes)
    if arguments.candidates is not None:
        given["candidates"] = replace(
            file, path=arguments.candidates, sheet=arguments.candidates_sheet
        )
    return given


@contextmanager
def _saving(name: str) -> Iterator[Path]:
    try:
        yield Path(name)
    except OSError as error:
        raise InputError(f"Cannot write {name} ({error.strerror}). Choose another place.") from None
    note(f"Saved {name}.")
