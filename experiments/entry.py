"""Hydra's entry point, and what the user sees when a run cannot go on."""

import argparse
import os
import sys
from pathlib import Path
from typing import Any, NoReturn
from unittest.mock import patch

import hydra
from hydra._internal.core_plugins.basic_sweeper import BasicSweeper
from hydra.core.global_hydra import GlobalHydra
from hydra.core.hydra_config import HydraConfig
from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.errors import HydraException
from hydra.experimental.callback import Callback
from omegaconf import DictConfig, OmegaConf

from experiments.console import say
from faom import InputError
from faom.cli.harness import import_environment

CONFIG_FOLDER = Path(__file__).resolve().parents[1] / "conf"
RESUME = "Finished trials are saved: run the same command with output_dir={} to carry on."


def job(config: DictConfig) -> None:
    """One run, or one job of a sweep."""
    # Imported here so that `--help` and Hydra's own errors come at once.
    from experiments.gather import redraw
    from experiments.run import execute
    from experiments.settings import Gathering, read_settings

    try:
        settings = read_settings(config, HydraConfig.get())
        if isinstance(settings, Gathering):
            redraw(settings)
        else:
            execute(settings)
    except InputError as error:
        stop(f"Error: {error}", 2)
    except KeyboardInterrupt:
        stop(f"Stopped. {RESUME.format(config.output_dir)}", 130)
    except OSError as error:
        stop(f"Error: {error}. {RESUME.format(config.output_dir)}", 1)


class CheckSweep(Callback):
    """Checks every job of a sweep, and prepares for its workers, before the first one starts."""

    def on_multirun_start(self, config: DictConfig, **_: Any) -> None:
        from experiments.settings import read_settings
        from experiments.trial import compile_shared_kernels

        loader = GlobalHydra.instance().config_loader()
        try:
            overrides = OverridesParser.create(loader).parse_overrides(
                list(config.hydra.overrides.task)
            )
            for number, arguments in enumerate(BasicSweeper.split_arguments(overrides, None)[0]):
                one: Any = loader.load_sweep_config(config, list(arguments))
                one.hydra.job.num = one.hydra.job.id = number
                hydra_part = one.hydra
                read_settings(
                    OmegaConf.masked_copy(one, [key for key in one if key != "hydra"]), hydra_part
                )
        except (InputError, HydraException) as error:
            stop(f"Error: {error}", 2)
        compile_shared_kernels()
        # Submitit's jobs start afresh, and not from run.py.
        os.environ.update(import_environment(CONFIG_FOLDER.parent))


def stop(message: str, status: int) -> NoReturn:
    """Exit without a traceback."""
    say(message)
    sys.exit(status)


def main() -> None:
    """Parse the command line and run its job or jobs."""
    add_argument = argparse.ArgumentParser.add_argument

    def with_text_help(parser: argparse.ArgumentParser, *names: str, **options: Any) -> Any:
        # Hydra 1.3 passes a lazy object as help, which argparse rejects from Python 3.14.
        if not isinstance(options.get("help") or "", str):
            options["help"] = "Install or uninstall shell completion"
        return add_argument(parser, *names, **options)

    with patch.object(argparse.ArgumentParser, "add_argument", with_text_help):
        hydra.main(str(CONFIG_FOLDER), "config", version_base="1.3")(job)()
