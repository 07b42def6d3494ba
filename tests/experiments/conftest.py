import logging
import os
import pickle
import subprocess
import sys
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

import pandas as pd
import pytest
from hydra._internal.config_loader_impl import ConfigLoaderImpl
from hydra._internal.core_plugins.file_config_source import FileConfigSource
from hydra._internal.defaults_list import create_defaults_list
from hydra.core.hydra_config import HydraConfig
from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.utils import setup_globals

from faom.experiments.config import hydra_files
from faom.experiments.config.hydra_files import CONFIG_FOLDER
from faom.experiments.entry import job, main
from faom.experiments.outputs.exhibit import Exhibit

ROOT = Path(__file__).resolve().parents[2]
GROUPS = ("experiment", "dataset", "method")
SMALL = ["graphs.ba.n=80", "graphs.er.n=80", "graphs.er.p=0.06"]
# Each worker takes a second to start, and test_failures.py has them.
LIMITED = ("exact", "dtz", "trimed", "cutoff_search", "toprank", "proven", "screened")
IN_PROCESS = [f"methods.{name}.trial_timeout=null" for name in LIMITED]


@dataclass
class Outcome:
    status: int
    out: str
    err: str


def load_ours_once(source, config_path, load=FileConfigSource.load_config, loaded={}):  # noqa: B006
    """Parsing our YAML files again takes half of composing a config."""
    if source.path != str(CONFIG_FOLDER):
        return load(source, config_path)
    if (key := (source.provider, config_path)) not in loaded:
        loaded[key] = pickle.dumps(load(source, config_path))
    return pickle.loads(loaded[key])


MERGE, MERGED = ConfigLoaderImpl._compose_config_from_defaults_list, {}  # noqa: SLF001


def has_users_files(repo):
    providers = {source.provider for source in repo.get_sources()}
    return bool(providers & {"user", "command-line", "hydra.searchpath in command-line"})


def list_ours_once(repo, config_name, overrides_list, listed={}, **options):  # noqa: B006
    """A sweep works out which files it needs three times for each job."""
    if has_users_files(repo):
        return create_defaults_list(repo, config_name, overrides_list, **options)
    groups = [one for one in overrides_list if repo.group_exists(one.key_or_group)]
    key = config_name, *(one.input_line for one in groups), *options.values()
    if key not in listed:
        listed[key] = create_defaults_list(repo, config_name, groups, **options)
    values = [one for one in overrides_list if one not in groups and not one.is_sweep_override()]
    return replace(listed[key], config_overrides=[*listed[key].config_overrides, *values])


def merge_ours_once(loader, defaults, repo):
    """It also merges those files each time."""
    if has_users_files(repo):
        return MERGE(loader, defaults, repo)
    if (key := tuple((one.config_path, one.package) for one in defaults)) not in MERGED:
        MERGED[key] = pickle.dumps(MERGE(loader, defaults, repo))
    return pickle.loads(MERGED[key])


@cache
def composed(groups):
    """Hydra's config for these choices of files. Composing takes most of a small run's time."""
    return pickle.dumps(hydra_files.composed("config", list(groups)))


def below_hydra(overrides):
    groups = tuple(one for one in overrides if one.partition("=")[0] in GROUPS)
    config = pickle.loads(composed(groups))
    setup_globals()  # As Hydra does whenever it starts.
    values = OverridesParser.create().parse_overrides(
        [hydra_files.adding_or_changing(o) for o in overrides if o not in groups]
    )
    ConfigLoaderImpl._apply_overrides_to_config(values, config)  # noqa: SLF001
    config.hydra.overrides.task, config.hydra.runtime.cwd = list(overrides), os.getcwd()
    HydraConfig.instance().set_config(config)
    job(hydra_files.without_hydra(config))


@pytest.fixture
def harness(tmp_path, monkeypatch, capsys, request):
    """Runs the harness in this process, from an empty folder.

    It goes through Hydra only for Hydra's own flags and settings, and for its own errors.
    Figures are built, but rendered only in a test with the mark `figures`.
    """
    if not request.node.get_closest_marker("figures"):
        monkeypatch.setattr(Exhibit, "rendered", lambda exhibit, kind: b"")
    monkeypatch.setattr(FileConfigSource, "load_config", load_ours_once)
    monkeypatch.setattr(ConfigLoaderImpl, "_compose_config_from_defaults_list", merge_ours_once)
    monkeypatch.setattr("hydra._internal.config_loader_impl.create_defaults_list", list_ours_once)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    monkeypatch.setenv("PYTHONPATH", "")  # No worker may need it.

    def run(*overrides, status=0):
        monkeypatch.setattr(sys, "argv", ["run.py", *overrides])
        # Hydra leaves a handler that writes to this test's stream.
        monkeypatch.setattr(logging.root, "handlers", [])
        monkeypatch.setattr(logging.root, "level", logging.root.level)
        try:
            if status == 1 or any(one.startswith(("-", "hydra")) for one in overrides):
                main()
            else:
                below_hydra(overrides)
            ended = 0
        except SystemExit as exit_:
            ended = exit_.code
        outcome = Outcome(ended, *capsys.readouterr())
        assert outcome.status == status, outcome.err
        assert "Traceback" not in outcome.err
        return outcome

    yield run
    for name, module in list(sys.modules.items()):
        if str(getattr(module, "__file__", "")).startswith(str(tmp_path)):
            del sys.modules[name]


def command(*overrides):
    return [sys.executable, str(ROOT / "run.py"), *overrides]


def run_apart(*overrides, **options):
    done = subprocess.run(command(*overrides), capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stderr
    return done


def rows_of(folder):
    """A run's rows, times aside."""
    return pd.read_csv(Path(folder) / "runs.csv", dtype=str, keep_default_na=False).drop(
        columns=["seconds", "memory_mb", "slices"], errors="ignore"
    )
