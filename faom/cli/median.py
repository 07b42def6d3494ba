"""`faom median FILE`."""

import sys
import time
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from faom.api import check_method
from faom.errors import InputError, listed
from faom.heuristic.approximate import approximate
from faom.model.graph import Graph
from faom.model.nodes import node_weights
from faom.model.problem import Problem, pose
from faom.output import answer as describe
from faom.output.places import coordinates
from faom.proof.prove import Proof, prove
from faom.reading.faults import in_file
from faom.reading.options import node_file_options
from faom.reading.read import read
from faom.reading.tables.nodes import read_candidates, weights_from
from faom.reading.unpack import display_name
from faom.runtime.checks import deadline_after, non_negative, whole_number
from faom.runtime.files import write_csv
from faom.runtime.progress import compile_notices, reporting
from faom.runtime.text import printable
from faom.runtime.workers import Workers

PICTURE_SUFFIXES = (".png", ".pdf", ".svg", ".jpg", ".jpeg")
# How many nodes a chart of costs shows, without --top.
CHARTED = 15
FOR_NODE_FILES = {
    "weights_column": "node_weights",
    "weights_decimal": "node_weights",
    "weights_sheet": "node_weights",
    "candidates_sheet": "candidates",
}


def find_median(arguments: Namespace) -> None:
    """Read, say how the file was understood, solve, and print and save the answer."""
    _check_before_reading(arguments)
    with compile_notices():
        graph = _read_graph(arguments)
        problem = _pose(graph, arguments)
        understood = describe.reading(graph, problem, arguments)
        print(understood, file=sys.stderr if arguments.json else sys.stdout, flush=True)
        places = coordinates(graph, problem.labels) if arguments.plot else None
        if arguments.plot and places is None:
            _note("Not every node has x and y, so the plot is a chart of costs, not a map.")
        charted = CHARTED if arguments.plot and places is None else 1
        proof = _solve(problem, arguments.top or charted, arguments)
    answer = describe.as_json if arguments.json else describe.as_text
    print(answer(problem, proof, arguments.top), flush=True)
    if alias := describe.other_name(graph, proof.result.node):
        _note(alias)
    if arguments.output:
        with _saving(arguments.output) as path:
            write_csv(path, describe.as_table(problem, proof, arguments.top))
    if arguments.plot:
        from faom.output.plot import save_plot  # Matplotlib takes long to import.

        with _saving(arguments.plot) as path:
            save_plot(path, problem, proof, places)


def _check_before_reading(arguments: Namespace) -> None:
    check_method(arguments.method, arguments.k, None)
    for name, least in (("top", 1), ("threads", 1), ("k", 1), ("seed", 0)):
        if getattr(arguments, name) is not None:
            whole_number(f"--{name}", getattr(arguments, name), least)
    if arguments.time_limit is not None:
        non_negative("--time-limit", arguments.time_limit)
    if arguments.top and arguments.method == "faom":
        raise InputError("FAOM finds one node and no ranking. Leave out --top or --method faom.")
    for option, file in FOR_NODE_FILES.items():
        if getattr(arguments, option) is not None and getattr(arguments, file) is None:
            _note(f"--{option} has no effect without --{file}.".replace("_", "-"))
    if arguments.output == "-":
        raise InputError("--output needs a file's name. For standard output, use --json.")
    inputs = [
        name for name in (arguments.file, arguments.node_weights, arguments.candidates) if name
    ]
    if inputs.count("-") > 1:
        raise InputError("Only one file can come from standard input.")
    if arguments.plot and not arguments.plot.lower().endswith(PICTURE_SUFFIXES):
        raise InputError(f"--plot takes a name that ends in one of {listed(PICTURE_SUFFIXES)}.")
    if arguments.output and arguments.output.lower().endswith((".xlsx", ".json", ".parquet")):
        raise InputError("--output writes CSV. Give a name that ends in .csv.")
    taken = [Path(name).resolve() for name in inputs]
    for name in filter(None, (arguments.output, arguments.plot)):
        path = Path(name).resolve()
        if path in taken:
            raise InputError(f"Writing {name} would overwrite a file in use. Choose another name.")
        if path.is_dir() or not Path(name).parent.is_dir():
            raise InputError(f"Cannot write {name}: name a file in a folder that exists.")
        taken.append(path)


def _read_graph(arguments: Namespace) -> Graph:
    if arguments.file == "-" and sys.stdin.isatty():
        _note("Reading edges from the keyboard. End with Ctrl-D.")
    graph = read(
        arguments.file,
        length=None if arguments.hops else arguments.length,
        comments=not arguments.no_comments,
        **{
            name: getattr(arguments, name)
            for name in (
                "format",
                "source",
                "target",
                "header",
                "delimiter",
                "decimal",
                "encoding",
                "sheet",
            )
        },
    )
    for note in graph.notes:
        _note(note)
    return graph


def _pose(graph: Graph, arguments: Namespace) -> Problem:
    options = node_file_options(
        arguments.weights_column,
        arguments.weights_decimal,
        arguments.weights_sheet,
        arguments.encoding,
        not arguments.no_comments,
    )
    notes: list[str] = []
    weights = weights_from(arguments.node_weights, graph, options, notes)
    sites = arguments.candidates
    if sites is not None:
        options = replace(options, sheet=arguments.candidates_sheet)
        sites = read_candidates(sites, graph.nodes, options, notes)
    for note in notes:
        _note(note)
    with in_file(display_name(arguments.file)):
        problem = pose(graph, weights, sites, arguments.direction, arguments.largest_component)
    if weights is not None and problem.arcs.n < len(graph.nodes):
        given = node_weights(graph.nodes, graph._input.node_attributes, weights)
        if lost := given[~graph.nodes.isin(problem.labels)].sum():
            _note(
                f"A weight of {describe.number(lost)}, of {describe.number(given.sum())} in all, "
                "lies outside the largest component and is left out."
            )
    return problem


def _solve(problem: Problem, count: int, arguments: Namespace) -> Proof:
    started = time.perf_counter()
    deadline = deadline_after(started, arguments.time_limit)
    if arguments.method == "faom":
        result = approximate(problem, arguments.k, arguments.seed, None, started, deadline)
        return Proof(result, [(result.node, result.cost)], complete=False)
    with reporting(True) as report, Workers(arguments.threads, deadline, report) as workers:
        return prove(problem, count, workers, started)


@contextmanager
def _saving(name: str) -> Iterator[Path]:
    try:
        yield Path(name)
    except OSError as error:
        raise InputError(f"Cannot write {name} ({error.strerror}). Choose another place.") from None
    _note(f"Saved {name}.")


def _note(message: str) -> None:
    print(f"Note: {printable(message)}", file=sys.stderr)
