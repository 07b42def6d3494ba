"""Hydra's config, checked in full before any work starts."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pooch
from hydra.conf import HydraConf
from hydra.types import RunMode
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import MissingMandatoryValue, OmegaConfBaseException

from experiments.datasets import Source
from experiments.datasets.choice import listed_datasets, make_sources
from experiments.datasets.instance import Library
from experiments.methods import AUTO_K, Method, allow_imports_from, make_methods
from experiments.outputs import OUTPUTS, REPORT
from experiments.storage.trials import storable_number
from faom.errors import InputError, listed, quoted
from faom.settings import whole_number

# These say where and how to run, and change no result.
CIRCUMSTANCES = ("output_dir", "data_dir", "cache_dir", "offline", "strict")
CATALOGUES = ("graphs", "methods", "dataset", "method", "datasets", "lineup")
PLAIN = ("trials", "timed_trials", "seed", "outputs", "study")
PLAIN_BY_EXPERIMENT = ("instances", "sizes", "measure_memory", "optimum_up_to")
# Keys that `dataset` and `method` always have, and that are unset if null.
SWEPT = ("n", "seed", "k", "d")
STUDIES = ("comparison", "frontier", "instances", "scaling")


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
    study: str
    measure_memory: bool
    optimum_up_to: int | None
    in_sweep: bool
    shares_terminal: bool


@dataclass(frozen=True)
class Gathering:
    """`experiment=report`: where to read, where to write, and which settings it has no use for."""

    source_dirs: list[Path]
    output_dir: Path
    unused: list[str]


def read_settings(hydra_config: DictConfig, hydra: HydraConf) -> Settings | Gathering:
    """Check the config and resolve it."""
    config = _resolved(hydra_config)
    experiment, in_sweep = str(hydra.runtime.choices["experiment"]), hydra.mode == RunMode.MULTIRUN
    known = [*PLAIN, *PLAIN_BY_EXPERIMENT, *CATALOGUES, *CIRCUMSTANCES]
    _only_known("setting", config, [*known, *["source_dir"] * (experiment == "report")])
    output_dir = _path("output_dir", config["output_dir"])
    if in_sweep:
        output_dir = Path(hydra.sweep.dir, str(hydra.sweep.subdir))
    if experiment == "report":
        folders = _names("source_dir", config["source_dir"])
        for_runs = (*PLAIN, *PLAIN_BY_EXPERIMENT, *CATALOGUES)
        unused = [key for key in _overridden(hydra) if key.partition(".")[0] in for_runs]
        return Gathering([_path("source_dir", folder) for folder in folders], output_dir, unused)
    _carry_over(config, hydra, "graphs", "dataset")
    _carry_over(config, hydra, "methods", "method")
    _only_known("output", _names("outputs", config["outputs"]), [*OUTPUTS, REPORT])
    _only_known("study", [config["study"]], STUDIES)
    folders = [source.path for source in hydra.runtime.config_sources if source.schema == "file"]
    allow_imports_from([hydra.runtime.cwd, *folders])
    sources = _chosen_datasets(config, hydra)
    methods = _chosen_methods(config, hydra)
    trials = whole_number("trials", config["trials"])
    user_cache = Path(pooch.os_cache("faom"))
    return Settings(
        experiment=experiment,
        sources=sources,
        methods=methods,
        trials=trials,
        timed_trials=min(trials, _count_or_none(config, "timed_trials") or trials),
        seed=storable_number("seed", config["seed"], least=0),
        outputs=_names("outputs", config["outputs"]),
        output_dir=output_dir,
        cache_dir=_path("cache_dir", config["cache_dir"] or user_cache),
        library=Library(
            _path("data_dir", config["data_dir"] or user_cache), _switch(config, "offline")
        ),
        strict=_switch(config, "strict"),
        identity=_identity(config, sources),
        repetitions=make_methods("faom", config["methods"]["faom"], {"k": AUTO_K})[0],
        study=config["study"],
        measure_memory=_switch(config, "measure_memory"),
        optimum_up_to=_count_or_none(config, "optimum_up_to"),
        in_sweep=in_sweep,
        shares_terminal=in_sweep and hydra.runtime.choices["hydra/launcher"] != "basic",
    )


def _identity(config: Mapping[str, Any], sources: Mapping[str, Source]) -> dict[str, Any]:
    lineup = {name: grid for name, grid in config["lineup"].items() if grid is not None}
    return {name: config[name] for name in (*PLAIN, *PLAIN_BY_EXPERIMENT)} | {
        "datasets": {name: source.identity() for name, source in sources.items()},
        "lineup": lineup,
        "methods": {name: config["methods"][name] for name in lineup},
        "method": config["method"],
    }


def _resolved(config: DictConfig) -> dict[str, Any]:
    try:
        plain: Any = OmegaConf.to_container(config, resolve=True, throw_on_missing=True)
    except MissingMandatoryValue as error:
        raise InputError(f"This experiment needs a value: add {error.full_key}=...") from None
    except OmegaConfBaseException as error:
        raise InputError(f"The setting {error.full_key}: {str(error).splitlines()[0]}") from None
    return dict(plain)


def _overridden(hydra: HydraConf) -> list[str]:
    """The keys that the command line sets."""
    return [override.partition("=")[0].lstrip("+") for override in hydra.overrides.task]


def _carry_over(config: dict[str, Any], hydra: HydraConf, catalogue: str, group: str) -> None:
    """Let `graphs.ba.n=100` reach `dataset=ba` too, unless `dataset.n` is set. Methods likewise."""
    chosen, overridden = hydra.runtime.choices.get(group), _overridden(hydra)
    entry = config[catalogue].get(chosen) if isinstance(config[catalogue], dict) else None
    if isinstance(entry, dict) and isinstance(config[group], dict):
        config[group] |= {
            key: value
            for key, value in entry.items()
            if f"{catalogue}.{chosen}.{key}" in overridden and f"{group}.{key}" not in overridden
        }


def _chosen_datasets(config: Mapping[str, Any], hydra: HydraConf) -> dict[str, Source]:
    if (one := _named(config, hydra, "dataset")) is None:
        chosen = listed_datasets(_names("datasets", config["datasets"]), config["graphs"])
    elif "datasets" in _overridden(hydra):
        raise InputError("Give dataset= or datasets=, not both.")
    else:
        chosen = [one]
    sizes = config["sizes"]
    if sizes is not None:
        sizes = [
            whole_number("sizes", size) for size in (sizes if isinstance(sizes, list) else [sizes])
        ]
    return make_sources(chosen, _count_or_none(config, "instances"), sizes)


def _chosen_methods(config: Mapping[str, Any], hydra: HydraConf) -> list[Method]:
    catalogue, lineup = config["methods"], config["lineup"]
    if not isinstance(lineup, dict) or not all(isinstance(g, dict | None) for g in lineup.values()):
        raise InputError("lineup maps methods to the values to try, as in lineup.faom.k=[1,8].")
    _only_known("method", lineup, catalogue)
    chosen = [
        (name, spec, lineup[name])
        for name, spec in catalogue.items()
        if lineup.get(name) is not None
    ]
    if (one := _named(config, hydra, "method")) is not None:
        chosen.append((*one, {}))
    return [method for entry in chosen for method in make_methods(*entry)]


def _named(config: Mapping[str, Any], hydra: HydraConf, group: str) -> tuple[str, Any] | None:
    """The entry chosen from a config group, under its `name` or else that of its file."""
    if not isinstance(config[group], dict):
        raise InputError(f"Choose a {group} by its config file's name, as in {group}=NAME.")
    spec = {
        key: value for key, value in config[group].items() if not (key in SWEPT and value is None)
    }
    if not spec:
        return None
    if hydra.runtime.choices.get(group) is None and not spec.keys() & {"kind", "_target_"}:
        raise InputError(
            f"{group}.{next(iter(spec))} needs {group}=NAME too, to say which it is for."
        )
    own_file = spec.get("kind") == "file" and Path(str(spec.get("path"))).name
    chosen = hydra.runtime.choices.get(group)
    return str(spec.pop("name", None) or (own_file if chosen == "file" else chosen) or group), spec


def _names(setting: str, value: object) -> list[str]:
    names = [value] if isinstance(value, str | int) else value
    if not isinstance(names, list) or not names:
        raise InputError(f"{setting} takes a list of names, as in '{setting}=[a,b]'.")
    return [str(name) for name in names]


def _only_known(kind: str, names: Any, known: Any) -> None:
    for name in names:
        if name not in known:
            raise InputError(f"There is no {kind} {quoted(name)}. Choose from {listed(known)}.")


def _count_or_none(config: Mapping[str, Any], name: str) -> int | None:
    return None if config[name] is None else whole_number(name, config[name])


def _switch(config: Mapping[str, Any], name: str) -> bool:
    word = str(config[name]).lower()
    if word not in ("true", "1", "yes", "false", "0", "no", ""):
        raise InputError(f"{name} must be true or false, not {quoted(config[name])}.")
    return word in ("true", "1", "yes")


def _path(name: str, value: object) -> Path:
    if value is None or isinstance(value, list | dict):
        raise InputError(f"{name} takes one path, not {quoted(value)}.")
    return Path(str(value)).expanduser()
