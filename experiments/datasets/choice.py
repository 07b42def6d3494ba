"""Which datasets a run uses, and under which names."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from experiments.datasets import Source, make_source
from experiments.datasets.download import Download
from experiments.datasets.generated import Generated
from experiments.published import REAL_DATASETS
from faom.errors import InputError, listed, quoted


def listed_datasets(names: list[str], catalogue: Mapping[str, Any]) -> list[tuple[str, Any]]:
    """The config for each name, which is in the catalogue or else is a file."""
    chosen = []
    for name in dict.fromkeys(names):
        if name in catalogue:
            chosen.append((name, catalogue[name]))
        elif Path(name).expanduser().is_file():
            chosen.append((Path(name).name, {"kind": "file", "path": name}))
        else:
            raise InputError(
                f"There is no dataset or file {quoted(name)}. Choose from {listed(catalogue)}."
            )
    return chosen


def make_sources(
    chosen: list[tuple[str, Any]], instances: int | None, sizes: list[int] | None
) -> dict[str, Source]:
    """Each dataset, or its copies with other seeds or sizes, named like "ba seed=3"."""
    sources: dict[str, Source] = {}
    for name, config in chosen:
        source = make_source(name, config)
        if name in REAL_DATASETS and not isinstance(source, Download):
            raise InputError(f"The name {name} is kept for the paper's dataset. Choose another.")
        copies = {name: source}
        if instances or sizes:
            if not isinstance(source, Generated) or (instances and sizes):
                raise InputError(
                    f"Vary either instances or sizes, on generated graphs only, unlike {name}."
                )
            seeds = range(source.seed, source.seed + (instances or 0))
            copies = {f"{name} seed={seed}": source.reseeded(seed) for seed in seeds}
            copies |= {f"{name} n={size}": source.resized(size) for size in sizes or []}
        if copies.keys() & sources.keys():
            raise InputError(f"Two datasets are called {name}. Rename one of the files.")
        sources |= copies
    return sources


def family_of(name: str) -> str:
    """The dataset that a copy was made from."""
    return name.rpartition(" ")[0]


def without_seed(name: str) -> str:
    """The dataset behind a name like "ba(seed=3)", which a report gives to a sweep's graphs."""
    return re.sub(r"\(seed=\d+\)$", "", name)


def is_er(name: str) -> bool:
    """Whether this is the dataset `er`, or a copy of it with other settings."""
    return re.fullmatch(r"er( \w+=\d+)?(\(.*\))?", name) is not None
