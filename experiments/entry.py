"""Hydra's entry point, and what the user sees when a run cannot go on."""

import argparse
import sys
from pathlib import Path
from typing import Any, NoReturn
from unittest.mock import patch

import hydra
from hydra.core.hydra_config import HydraConfig
from omegaconf import DictConfig

from experiments.console import say
from faom import InputError

CONFIG_FOLDER = Path(__file__).resolve().parents[1] / "conf"
RESUME = "Finished trials are saved: run the same command with output_dir={} to carry on."


def job(config: DictConfig) -> None:
    """One run, or one job of a sweep."""
    # Imported here so that `--help` and Hydra's own errors come at once.
    from experiments.run import execute
    from experiments.settings import read_settings

    settings = None
    try:
        settings = read_settings(config, HydraConfig.get())
        execute(settings)
    except InputError as error:
        stop(f"Error: {error}", 2)
    except KeyboardInterrupt:
        stop(f"Stopped. {RESUME.format(config.output_dir)}", 130)
    except OSError as error:
        stop(f"Error: {error}." + (f" {RESUME.format(config.output_dir)}" if settings else ""), 1)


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
