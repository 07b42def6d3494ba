"""A researcher's own graph."""

import warnings
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import pooch

import faom
from experiments.console import say
from experiments.datasets.instance import Instance, Library, Source
from faom.errors import InputError, LocatedError
from faom.model.naming import AUTO
from faom.question import Arguments, ask
from faom.reading.faults import in_file

NOT_FOR_READING = (
    "path",
    "node_weights",
    "weights_column",
    "weights_decimal",
    "weights_sheet",
    "largest_component",
    "direction",
)


@dataclass(frozen=True)
class OwnFile(Source):
    """Any file that `faom.read` takes, with that function's arguments."""

    path: str
    node_weights: str | None = None
    weights_column: str | int | None = None
    weights_decimal: str | None = None
    weights_sheet: str | None = None
    largest_component: bool = False
    direction: str | None = None
    length: str | int | None = "auto"
    format: str | None = None
    source: str | int | None = None
    target: str | int | None = None
    header: bool | None = None
    delimiter: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    comments: bool = True

    def __post_init__(self) -> None:
        if not self._file.is_file():
            raise InputError(f"there is no file {self.path}.")

    @property
    def _file(self) -> Path:
        return Path(str(self.path)).expanduser()

    def identity(self) -> dict[str, Any]:
        # Where the files lie does not matter. What they hold is checked by its fingerprint.
        weights = self.node_weights and Path(str(self.node_weights)).name
        return asdict(self) | {"path": self._file.name, "node_weights": weights}

    def load(self, library: Library) -> Instance:
        with warnings.catch_warnings(action="ignore", category=faom.ReadingWarning):
            return self._load_with_notes()

    def _load_with_notes(self) -> Instance:
        reading = {key: value for key, value in asdict(self).items() if key not in NOT_FOR_READING}
        graph = faom.read(self._file, **reading)
        weights = self.node_weights and faom.NodeFile(
            str(self.node_weights),
            column=self.weights_column,
            decimal=self.weights_decimal,
            sheet=self.weights_sheet,
            encoding=self.encoding,
            comments=self.comments,
        ).or_attribute(graph.origin.node_attributes)
        say(f"{self._file.name}: {graph!r}")
        with in_file(str(self.path)):
            try:
                asked = ask(
                    graph,
                    Arguments(AUTO, weights or None, None, self.direction, self.largest_component),
                )
            except LocatedError:
                raise
            except InputError as error:
                raise InputError(
                    f"{error} Here, with dataset=file, such options are dataset.NAME=VALUE."
                ) from None
            problem = asked.problem
            for note in asked.notes:
                say(f"{self._file.name}: {note}")
            if not problem.undirected:
                raise InputError(
                    "FAOM and DTZ need a graph whose paths may pass through any node."
                    if graph.origin.stops
                    else "FAOM and DTZ need an undirected graph. Set dataset.direction=ignore."
                )
            if len(problem.sites) < problem.arcs.n:
                raise InputError("DTZ needs a connected graph. Set dataset.largest_component=true.")
        return Instance.of(problem, pooch.file_hash(str(self._file)), len(graph.nodes))
