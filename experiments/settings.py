"""Hydra's config, checked in full before any work starts."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pooch
from hydra.conf import HydraConf
from hydra.types import RunMode
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException

from experiments.datasets import Source, make_source
from experiments.datasets.instance import Library
from experiments.methods import Method, allow_imports_from, make_methods
from experiments.outputs import OUTPUTS
from faom.errors import InputError, listed, quoted
from faom.settings import whole_number

# These say where and how to run, and change no result.
CIRCUMSTANCES = ("output_dir", "data_dir", "cache_dir", "offline", "strict")
CATALOGUES = ("graphs", "methods", "dataset", "method", "datasets", "lineup")
PLAIN = ("trials", "timed_trials", "seed", "outputs")


@dataclass(frozen=True)
class Settings:
    """One run. `identity` is all that decides its rows, with no path of this machine."""

    experiment: str
    sources: dict[str, Source]
    methods: list[Method]
    trials: int
    timed_trials: int
    seed: int
    outputs: list[str]
    output_dir: Path
    cache_dir: Path
    library: Library
    strict: bool
    identity: dict[str, Any]
    repetitions: Method


def read_settings(hydra_config: DictConfig, hydra: HydraConf) -> Settings:
    """Check the config and resolve it."""
    config = _resolved(hydra_config)
    _only_known("setting", config, [*PLAIN, *CATALOGUES, *CIRCUMSTANCES])
    _only_known("output", _names("outputs", config["outputs"]), OUTPUTS)
    folders = [source.path for source in hydra.runtime.config_sources if source.schema == "file"]
    allow_imports_from([hydra.runtime.cwd, *folders])
    graphs = _chosen_datasets(config, hydra)
    lineup = _chosen_methods(config, hydra)
    trials = whole_number("trials", config["trials"])
    timed = config["timed_trials"]
    timed = trials if timed is None else min(trials, whole_number("timed_trials", timed))
    sources = {name: make_source(name, spec) for name, spec in graphs.items()}
    methods = [method for name, entry in lineup for method in make_methods(name, *entry)]
    identity = {name: config[name] for name in PLAIN} | {
        "datasets": {name: source.identity() for name, source in sources.items()},
        "methods": {name: config["methods"][name] for name in config["lineup"]},
        "method": config.get("method"),
        "lineup": {name: grid for name, grid in config["lineup"].items() if grid is not None},
    }
    in_sweep = hydra.mode == RunMode.MULTIRUN
    user_cache = Path(pooch.os_cache("faom"))
    return Settings(
        experiment=str(hydra.runtime.choices["experiment"]),
        sources=sources,
        methods=methods,
        trials=trials,
        timed_trials=timed,
        seed=whole_number("seed", config["seed"], least=0),
        outputs=config["outputs"],
        output_dir=_path(
            "output_dir", hydra.runtime.output_dir if in_sweep else config["output_dir"]
        ),
        cache_dir=_path("cache_dir", config["cache_dir"] or user_cache),
        library=Library(
            _path("data_dir", config["data_dir"] or user_cache), _switch(config, "offline")
        ),
        strict=_switch(config, "strict"),
        identity=identity,
        repetitions=make_methods("faom", config["methods"]["faom"], {"k": "auto"})[0],
    )


def _resolved(config: DictConfig) -> dict[str, Any]:
    try:
        plain: Any = OmegaConf.to_container(config, resolve=True, throw_on_missing=True)
    except OmegaConfBaseException as error:
        raise InputError(f"The setting {error.full_key}: {str(error).splitlines()[0]}") from None
    return dict(plain)


def _chosen_datasets(config: Mapping[str, Any], hydra: HydraConf) -> dict[str, Any]:
    if config.get("dataset") is not None:
        if any(override.startswith("datasets=") for override in hydra.overrides.task):
            raise InputError("Give dataset= or datasets=, not both.")
        return dict([_named(config, hydra, "dataset")])
    names = _names("datasets", config["datasets"])
    _only_known("dataset", names, config["graphs"])
    return {name: config["graphs"][name] for name in names}


def _chosen_methods(config: Mapping[str, Any], hydra: HydraConf) -> list[tuple[str, Any]]:
    catalogue, lineup = config["methods"], config["lineup"]
    if not isinstance(lineup, dict) or not all(isinstance(g, dict | None) for g in lineup.values()):
        raise InputError("lineup maps methods to the values to try, as in lineup.faom.k=[1,8].")
    _only_known("method", lineup, catalogue)
    chosen = [
        (name, (spec, lineup[name]))
        for name, spec in catalogue.items()
        if lineup.get(name) is not None
    ]
    if config.get("method") is not None:
        name, spec = _named(config, hydra, "method")
        chosen.append((name, (spec, {})))
    return chosen


def _named(config: Mapping[str, Any], hydra: HydraConf, group: str) -> tuple[str, dict[str, Any]]:
    """The entry chosen from a config group, under its `name` or else that of its file."""
    if not isinstance(config[group], dict):
        raise InputError(f"Choose a {group} by its config file's name, as in {group}=NAME.")
    spec = dict(config[group])
    return str(spec.pop("name", None) or hydra.runtime.choices.get(group) or group), spec


def _names(setting: str, value: object) -> list[str]:
    names = [value] if isinstance(value, str) else value
    if not isinstance(names, list) or not names:
        raise InputError(f"{setting} takes a list of names, as in '{setting}=[a,b]'.")
    return [str(name) for name in names]


def _only_known(kind: str, names: Any, known: Any) -> None:
    for name in names:
        if name not in known:
            raise InputError(f"There is no {kind} {quoted(name)}. Choose from {listed(known)}.")


def _switch(config: Mapping[str, Any], name: str) -> bool:
    word = str(config[name]).lower()
    if word not in ("true", "1", "yes", "false", "0", "no", ""):
        raise InputError(f"{name} must be true or false, not {quoted(config[name])}.")
    return word in ("true", "1", "yes")


def _path(name: str, value: object) -> Path:
    if value is None or isinstance(value, list | dict):
        raise InputError(f"{name} takes one path, not {quoted(value)}.")
    return Path(str(value)).expanduser()
