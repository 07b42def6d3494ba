"""`--cfg job`: the config that would run. Showing it starts nothing and writes nothing."""

from pathlib import Path

from hydra.core.override_parser.overrides_parser import OverridesParser
from omegaconf import OmegaConf

from faom.errors import InputError, listed
from faom.experiments.config.hydra_files import composed, without_hydra
from faom.experiments.console import say
from faom.experiments.job import one_form

SWEEPING = ("-m", "--multirun")


def show_config(name: str, arguments: list[str], folders: list[Path], package: str) -> None:
    """Print the config, or its part `package`. Of a sweep, it is the first job's."""
    given = [one for one in arguments if one not in SWEEPING]
    if flags := [one for one in given if one.startswith("-")]:
        raise InputError(f"{listed(flags)} cannot go with --cfg job. Leave one of them out.")
    overrides = [_first_value(one) for one in given if not one.startswith("hydra.mode=")]
    config = composed(name, overrides, folders)
    shown = one_form(without_hydra(config), config.hydra)
    for key in package.split(".") if package not in ("", "_global_") else ():
        if not isinstance(shown, dict) or key not in shown:
            raise InputError(f"The config that runs has no part {package!r}. Leave out --package.")
        shown = shown[key]
    print(OmegaConf.to_yaml(shown) if isinstance(shown, dict | list) else shown)


def _first_value(line: str) -> str:
    override = OverridesParser.create().parse_override(line)
    if not override.is_sweep_override():
        return line
    if not (override.is_choice_sweep() or override.is_range_sweep()) or "glob(" in line:
        raise InputError(f"{line} has no first value to show. Give it one value.")
    first = f"{override.get_key_element()}={next(override.sweep_string_iterator())}"
    say(f"Note: of the sweep's jobs, this is the one with {first}.")
    return first
