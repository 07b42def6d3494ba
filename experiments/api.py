"""Experiments from Python: graphs and functions go in, and DataFrames and figures come out."""

import json
import os
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from omegaconf import OmegaConf
from omegaconf.errors import OmegaConfBaseException

from faom import Graph
from faom.core.runtime.arrays import Floats
from faom.errors import InputError, listed, quoted
from faom.experiments import checks
from faom.experiments.catalogue import FILES, OUTPUTS
from faom.experiments.config.hydra_files import (
    composed,
    config_files,
    config_folders,
    is_ours,
    without_hydra,
)
from faom.experiments.config.hydra_state import borrowing_hydra
from faom.experiments.config.one_form import Chosen, Config, chosen_datasets, reconciled
from faom.experiments.config.settings import data_store
from faom.experiments.console import say
from faom.experiments.datasets.choice import Copies, make_sources
from faom.experiments.datasets.instance import Unavailable
from faom.experiments.evidence.swept import with_swept_columns
from faom.experiments.job import carry_out
from faom.experiments.outputs.exhibit import Exhibit
from faom.experiments.outputs.look import Look
from faom.experiments.outputs.report import as_html
from faom.experiments.storage.combine import cautions, open_runs
from faom.experiments.storage.saved import FAILURES, SavedRuns
from faom.experiments.storage.trials import answer_numbers
from faom.experiments.users_code import REPLACED, importing_from

Folder = str | os.PathLike[str]


class Method:
    """A function with its settings, as a method's YAML file gives them.

    Args:
        function: Called as `function(graph, weights, rng, **parameters)`. It returns a node.
        **settings: Its parameters, with a list or a range for several values to try. Also any
            key that such a file may declare, such as `prepare`, `label` or `guarantee`.
    """

    def __init__(self, function: Callable[..., Any], /, **settings: Any) -> None:
        self.function = function
        self.settings = {
            key: list(one) if isinstance(one, range) else one for key, one in settings.items()
        }


class Run:
    """Saved trials, and the tables and figures that they allow. `run` and `load` make one.

    Attributes:
        folder: Where it is saved.
    """

    def __init__(self, folder: Path, saved: SavedRuns, look: Look) -> None:
        self.folder, self._saved, self._look = folder, saved, look

    @property
    def trials(self) -> pd.DataFrame:
        """A row for each trial, as in runs.csv. With several runs, `run` says which it is from."""
        trials = self._saved.every_trial
        trials = trials.drop(columns=["sitting", "in_lineup", "answer"]).join(
            answer_numbers(trials)
        )
        if len(self._saved.runs) == 1:
            return trials.drop(columns="run")
        return with_swept_columns(self._saved, trials)[0]

    @property
    def failures(self) -> pd.DataFrame:
        """A row for each setting that ended early on a dataset, as in failures.csv."""
        failures = self._saved.files[FAILURES].drop(columns="in_lineup")
        return failures.drop(columns="run") if len(self._saved.runs) == 1 else failures

    def table(self, name: str) -> pd.DataFrame:
        """The data of a table or figure, as in its CSV file. Try "table2" or "paired"."""
        return self._exhibit(name).data.reset_index(drop=True)

    def figure(self, name: str) -> Figure:
        """A figure, such as "figure7" or "frontier"."""
        if (figure := self._exhibit(name).figure) is None:
            raise InputError(f"{quoted(name)} has no figure. Use table({quoted(name)}).")
        with self._look.applied():  # Ticks take their style when they are first drawn.
            figure.draw_without_rendering()
        return figure

    def __repr__(self) -> str:
        return f"<faom.experiments.Run: {len(self._saved.every_trial):,} trials in {self.folder}>"

    def _repr_html_(self) -> str | None:
        """A notebook shows the main table."""
        asked = [name for name in self._saved.setting("outputs") if name in OUTPUTS]
        names = [
            "sweep",
            *sorted(asked, key=lambda name: not OUTPUTS[name].takes_caption),
            "table2",
        ]
        for name in names:
            if (exhibit := OUTPUTS[name].exhibit(self._saved, self._look)) and exhibit.sheets:
                return as_html("\n".join(one.markdown() for one in exhibit.sheets))
        return None

    def _exhibit(self, name: str) -> Exhibit:
        checks.only_known("table or figure", [name], list(OUTPUTS))
        if (exhibit := OUTPUTS[name].exhibit(self._saved, self._look)) is None:
            raise InputError(f"This run has no data for {quoted(name)}. {OUTPUTS[name].cure}")
        return exhibit


@borrowing_hydra()
def run(
    experiment: str = "paper",
    *overrides: str,
    datasets: str | Iterable[Folder] | Mapping[str, Any] | None = None,
    methods: Mapping[str, Method | Callable[..., Any]] | None = None,
    config_dir: Folder | None = None,
    **settings: Any,
) -> Run:
    """Run an experiment, or what its `output_dir` still lacks of it.

    Args:
        experiment: Its name, such as "table2".
        *overrides: Settings as the command line takes them, such as "graphs.ba.n=500".
        datasets: A list of names and files, or a mapping from names to graphs. A graph is anything
            that `faom.median` takes, a file, or a dataset's name. To give it node weights or other
            options of a file dataset, write `{"graph": G, "node_weights": "people"}`.
        methods: A mapping from names to functions or to `Method`s. They join the experiment's own.
        config_dir: A folder of your own config files, as for `--config-dir`.
        **settings: Any other setting, such as `trials=20` or `lineup={"dtz": None}`.

    Returns:
        A `Run`.

    Raises:
        InputError: With the cause and the cure. Trials that have finished stay saved.
    """
    for override in (experiment, *overrides):
        if not isinstance(override, str):
            raise InputError(
                f"{quoted(override)} is no name or override. Pass graphs as datasets={{name: G}}, "
                "and functions as methods={name: function}."
            )
    groups = [key for key in ("dataset", "method") if isinstance(settings.get(key), str)]
    lines = [f"experiment={experiment}", *overrides, *(f"{g}={settings.pop(g)}" for g in groups)]
    config, hydra = _composed(lines, config_dir)
    objects: dict[str, Any] = {"methods": _methods(methods)}
    if datasets is not None:
        named = _named_graphs(datasets)
        sources = (one.get("graph") if isinstance(one, Mapping) else one for _, one in named)
        settings["datasets"] = [one for one in sources if isinstance(one, str)]
    _update(config, hydra, settings)
    if datasets is not None:
        objects["datasets"] = _datasets(named, reconciled(config, hydra, []), hydra)
    try:
        done = carry_out(config, hydra, **objects)
    except OSError as error:
        raise InputError(
            f"{error}. Finished trials are saved. Check output_dir and data_dir."
        ) from error
    done.require_no_fault()
    return Run(done.folder, done.saved, done.look)


def load(folder: Folder | Iterable[Folder], *, baseline: str | None = None) -> Run:
    """Open saved runs. It runs no method and writes nothing.

    Args:
        folder: A run's folder of any format, a sweep's, or a list of them.
        baseline: The method that the table "paired" sets the others against. By default, the run's.

    Returns:
        A `Run`.

    Raises:
        InputError: If there is no run there, or it is damaged.
    """
    several = isinstance(folder, Iterable) and not isinstance(folder, str)
    given: list[Any] = list(folder) if several else [folder]  # type: ignore[arg-type]
    if not given or not all(isinstance(one, str | os.PathLike) for one in given):
        raise InputError(f"load takes a run's folder, or a list of them, not {quoted(folder)}.")
    paths = [Path(one).expanduser() for one in given]
    saved = open_runs(paths, FILES)
    for caution in cautions(saved):
        say(f"Warning: {caution}")
    return Run(paths[0], saved, Look(baseline=baseline))


@borrowing_hydra()
def dataset(
    name: Folder, *, config_dir: Folder | None = None, **settings: Any
) -> tuple[Graph, Floats]:
    """A named dataset or a file, as a method gets it.

    Args:
        name: As in `datasets`, such as "ba" or "rome".
        config_dir: A folder of your own config files, as for `--config-dir`.
        **settings: Changes to its config, such as `n=500`. Also `data_dir` and `offline`.

    Returns:
        The graph, and its read-only weights in node order.

    Raises:
        InputError: If there is no such dataset or setting, or it cannot be had.
    """
    if not isinstance(name, str | os.PathLike):
        raise InputError(f"dataset takes a name or a file, not {quoted(name)}.")
    config, hydra = _composed([], config_dir)
    places: dict[str, Any] = {
        key: settings.pop(key) for key in ("data_dir", "offline") if key in settings
    }
    _update(config, hydra, {"datasets": [name], **places})
    whole = reconciled(config, hydra, [])
    (known, own), store = chosen_datasets(whole, hydra)[0], data_store(whole)
    changes = {key: list(one) if isinstance(one, tuple) else one for key, one in settings.items()}
    with importing_from([".", *map(str, config_folders(hydra))]):
        names = sorted(config_files(hydra, "dataset").keys() - {"file"})
        (found,) = make_sources([(known, own | changes)], Copies.of(whole), store, names).values()
        try:
            instance = found.source.load(store)
        except Unavailable as reason:
            raise InputError(f"The dataset {name} is unavailable: {reason}") from None
    return instance.graph, instance.weights


def _composed(overrides: list[str], config_dir: Folder | None) -> tuple[Any, Any]:
    """The config, and Hydra's own part of it."""
    folders = [Path(config_dir).expanduser()] if config_dir else []
    if not all(folder.is_dir() for folder in folders):
        raise InputError(f"There is no folder {config_dir}. config_dir holds your config files.")
    config = composed("config", overrides, folders)
    return without_hydra(config), config.hydra


def _update(config: Any, hydra: Any, settings: dict[str, Any]) -> None:
    """Apply keywords as if they were on the command line."""
    checks.only_known("setting", settings, list(config))
    for name, value in settings.items():
        try:
            OmegaConf.update(config, name, _plain(value), force_add=True)
        except (OmegaConfBaseException, ValueError):
            raise InputError(f"{name} cannot be {quoted(value)}. See docs/settings.md.") from None
        given = _plain(value)
        inner = {name: given}
        if isinstance(given, dict):
            inner = {f"{name}.{key}": one for key, one in given.items()}
        lines = (f"{key}={json.dumps(one, default=str)}" for key, one in inner.items())
        hydra.overrides.task.extend([line.replace("${", "\\${") for line in lines])


def _plain(value: Any) -> Any:
    """A value in the types that a config holds."""
    if isinstance(value, Mapping):
        return {key: _plain(one) for key, one in value.items()}
    if isinstance(value, list | tuple | range | np.ndarray):
        return [_plain(one) for one in value]
    if isinstance(value, np.generic):
        return value.item()
    return os.fspath(value) if isinstance(value, os.PathLike) else value


def _named_graphs(datasets: Any) -> list[tuple[str | None, Any]]:
    if isinstance(datasets, str | os.PathLike):
        datasets = [datasets]
    if isinstance(datasets, Mapping) and datasets and all(isinstance(key, str) for key in datasets):
        pairs = datasets.items()
        return [
            (name, os.fspath(one) if isinstance(one, os.PathLike) else one) for name, one in pairs
        ]
    if (
        isinstance(datasets, list | tuple)
        and datasets
        and all(isinstance(one, str | os.PathLike) for one in datasets)
    ):
        return [(None, os.fspath(one)) for one in datasets]
    raise InputError(
        "datasets takes a list of names or files, or a mapping from names to graphs, as in "
        f"datasets={{'mine': G}}. It is {quoted(datasets)}."
    )


def _datasets(
    named: list[tuple[str | None, Any]], config: Config, hydra: Any
) -> list[tuple[str | None, Config]]:
    """Names and files are chosen as on the command line. Objects take the same options as files."""
    if all(name is None for name, _ in named):
        return chosen_datasets(config, hydra)
    chosen: list[tuple[str | None, Config]] = []
    for name, one in named:
        given = dict(one) if isinstance(one, Mapping) and "graph" in one else {"graph": one}
        if isinstance(source := given["graph"], str) and source in config["graphs"]:
            label = {} if name == given.pop("graph") else {"label": None}
            own = config["graphs"][source] | label | given
        else:
            if isinstance(source, str | os.PathLike):
                given |= {"kind": "file", "path": os.fspath(given.pop("graph"))}
            own = config["dataset"] | {"kind": "object"} | given
        chosen.append((name, own | {"name": name}))
    return chosen


def _methods(methods: Any) -> list[Chosen]:
    if methods is None:
        return []
    if not isinstance(methods, Mapping) or not all(isinstance(name, str) for name in methods):
        raise InputError("methods maps names to functions, as in methods={'mine': function}.")
    chosen = []
    for name, given in methods.items():
        method = given if isinstance(given, Method) else Method(given)
        if not callable(method.function):
            raise InputError(
                f"The method {name} is {quoted(method.function)}, and must be a function. To run "
                f"one of ours, add it to the lineup, as in lineup={{{quoted(name)}: {{}}}}."
            )
        if empty := [
            key for key, one in method.settings.items() if isinstance(one, list) and not one
        ]:
            raise InputError(
                f"The method {name} has no value for {listed(empty)}. Give at least one."
            )
        config = {"_target_": method.function, REPLACED: is_ours("method", name)}
        chosen.append(Chosen(name, config, method.settings))
    return chosen
