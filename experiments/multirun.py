"""What comes before a sweep's first job and after its last, and how a job's failure gets there."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import product
from pathlib import Path
from typing import Any, ClassVar

from hydra.conf import HydraConf
from hydra.core.global_hydra import GlobalHydra
from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.errors import HydraException
from hydra.experimental.callback import Callback
from omegaconf import DictConfig, OmegaConf

from faom.errors import InputError
from faom.experiments.config.hydra_files import explained, without_hydra
from faom.experiments.console import say
from faom.experiments.storage.failed_jobs import FILE, FailedJob, failed_jobs
from faom.experiments.users_code import HOME

MOST_SHOWN = 5


class Sweep(Callback):
    """Checks the jobs, and sums them up."""

    under_way: ClassVar[DictConfig | None] = None

    def on_multirun_start(self, config: DictConfig, **_: Any) -> None:
        """Check every job whose settings are known beforehand, and prepare for the workers."""
        from faom.experiments.job import checked

        loader = GlobalHydra.instance().config_loader()
        try:
            _refuse_to_mix(config)
            for number, overrides in enumerate(_jobs(config)):
                one: Any = loader.load_sweep_config(config, list(overrides))
                one.hydra.job.num = one.hydra.job.id = number
                with checked(without_hydra(one), one.hydra):
                    pass
        except (InputError, HydraException) as error:
            say(f"Error: {explained(error) if isinstance(error, HydraException) else error}")
            sys.exit(2)
        Sweep.under_way = config
        # Submitit's jobs start afresh, and must import this faom and not one in their folder.
        os.environ["PYTHONSAFEPATH"] = "1"
        if (HOME / "run.py").exists():
            paths = filter(None, [str(HOME), os.environ.get("PYTHONPATH")])
            os.environ["PYTHONPATH"] = os.pathsep.join(paths)

    def on_multirun_end(self, config: DictConfig, **_: Any) -> None:
        """Sum the jobs up."""
        end_sweep()


def end_sweep(error: Exception | None = None) -> None:
    """Write the summary of the sweep under way, if any. If a job failed, so does the command.

    `error` is what the launcher raised, for a job that was killed.
    """
    if (config := Sweep.under_way) is None:
        return
    from faom.experiments.gather import sum_up_sweep
    from faom.experiments.outputs.look import Look

    Sweep.under_way, folder = None, Path(config.hydra.sweep.dir)
    try:
        shown: Any = OmegaConf.masked_copy(config, ["figure", "table", "baseline"])
        sum_up_sweep(folder, Look.of(OmegaConf.to_container(shown, resolve=True))).show()
    except (InputError, OSError) as problem:
        say(f"Warning: the sweep was not summed up: {problem}")
    if error:
        first_line = str(error).strip().partition("\n")[0]
        say(f"Error: the launcher gave up: {type(error).__name__}: {first_line}")
    failed = failed_jobs(folder)
    for failure in failed[:MOST_SHOWN]:
        say(f"Error: {failure}")
    if error or failed:
        if _repeats_its_jobs(config):
            say(f"To finish the sweep, run the same command with output_dir={folder}")
        sys.exit(1 if error else min(failure.status for failure in failed))


def _repeats_its_jobs(config: DictConfig) -> bool:
    """Any other sweeper than Hydra's own chooses each job's settings as it goes."""
    return bool(config.hydra.runtime.choices["hydra/sweeper"] == "basic")


def _refuse_to_mix(config: DictConfig) -> None:
    folder = Path(config.hydra.sweep.dir)
    if not _repeats_its_jobs(config) and any(folder.glob("*/run.json")):
        raise InputError(
            f"{folder} holds a sweep already, and this sweeper would put other settings into its "
            "jobs' folders. Name a new output_dir. experiment=report can then combine the two."
        )


def _jobs(config: DictConfig) -> Iterator[tuple[str, ...]]:
    """Each job's overrides, if they are known beforehand."""
    if not _repeats_its_jobs(config):
        return iter(())
    listed = [f"{key}={values}" for key, values in (config.hydra.sweeper.params or {}).items()]
    parser = OverridesParser.create(GlobalHydra.instance().config_loader())
    choices = {}
    for one in parser.parse_overrides([*listed, *config.hydra.overrides.task]):
        if one.is_interval_sweep():
            raise InputError(f"{one.input_line} needs a sweeper such as hydra/sweeper=optuna.")
        swept = one.is_sweep_override()
        values = one.sweep_string_iterator() if swept else [one.get_value_element_as_str()]
        choices[one.get_key_element()] = [f"{one.get_key_element()}={value}" for value in values]
    return product(*choices.values())


def note_failure(hydra: HydraConf, message: str, status: int) -> None:
    """Record why the current job failed."""
    FailedJob(_title(hydra), message, status).save(Path(hydra.runtime.output_dir))


def note_success(hydra: HydraConf, mean_ratio: float) -> None:
    """Record that the current job has finished."""
    Path(hydra.runtime.output_dir, FILE).unlink(missing_ok=True)
    ratio = f", with a mean ratio of {mean_ratio:.4f}" if mean_ratio < float("inf") else ""
    say(f"{_title(hydra)} is done{ratio}.")


def _title(hydra: HydraConf) -> str:
    overrides = (one for one in hydra.overrides.task if not one.partition("=")[0].endswith("_dir"))
    return f"Job {hydra.job.num} ({' '.join(overrides)})"


@contextmanager
def environment(**variables: str) -> Iterator[None]:
    """Set variables for a block. Whatever else it sets is undone too."""
    before = dict(os.environ)
    os.environ.update(variables)
    try:
        yield
    finally:
        os.environ.clear()
        os.environ.update(before)
