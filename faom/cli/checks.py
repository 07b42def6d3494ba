"""Checks of the options that need no file."""

from argparse import Namespace
from pathlib import Path

from faom.api import check_method
from faom.cli.telling import note
from faom.errors import InputError, listed
from faom.runtime.checks import non_negative, whole_number

PICTURE_SUFFIXES = (".png", ".pdf", ".svg", ".jpg", ".jpeg")
FOR_NODE_FILES = {
    "weights_column": "node_weights",
    "weights_decimal": "node_weights",
    "weights_sheet": "node_weights",
    "candidates_sheet": "candidates",
}


def check_before_reading(arguments: Namespace) -> None:
    """Refuse what cannot work, before a large file has been read for nothing."""
    check_method(arguments.method, arguments.k, None, arguments.top)
    for name, least in (("top", 1), ("threads", 1), ("k", 1), ("seed", 0)):
        if getattr(arguments, name) is not None:
            whole_number(f"--{name}", getattr(arguments, name), least)
    if arguments.time_limit is not None:
        non_negative("--time-limit", arguments.time_limit)
    for option, file in FOR_NODE_FILES.items():
        if getattr(arguments, option) is not None and getattr(arguments, file) is None:
            note(f"--{option} has no effect without --{file}.".replace("_", "-"))
    if arguments.output == "-":
        raise InputError("--output needs a file's name. For standard output, use --json.")
    inputs = [
        name for name in (arguments.file, arguments.node_weights, arguments.candidates) if name
    ]
    if inputs.count("-") > 1:
        raise InputError("Only one file can come from standard input.")
    if arguments.plot and not arguments.plot.lower().endswith(PICTURE_SUFFIXES):
        raise InputError(f"--plot takes a name that ends in one of {listed(PICTURE_SUFFIXES)}.")
    if arguments.output and arguments.output.lower().endswith((".xlsx", ".json", ".parquet")):
        raise InputError("--output writes CSV. Give a name that ends in .csv.")
    taken = [Path(name).resolve() for name in inputs]
    for name in filter(None, (arguments.output, arguments.plot)):
        path = Path(name).resolve()
        if path in taken:
            raise InputError(f"Writing {name} would overwrite a file in use. Choose another name.")
        if path.is_dir() or not Path(name).parent.is_dir():
            raise InputError(f"Cannot write {name}: name a file in a folder that exists.")
        taken.append(path)
