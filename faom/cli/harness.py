"""`faom run`: starts `run.py`, wherever this copy keeps it."""

import os
import subprocess
import sys
from pathlib import Path


def run_harness(overrides: list[str]) -> int:
    """Run the harness in a process of its own, where its folders are importable."""
    package = Path(__file__).resolve().parents[1]
    folder = package / "_harness"
    if not (folder / "run.py").exists():  # A checkout, or an editable install of one.
        folder = package.parent
    environment = {**os.environ, **import_environment(folder)}
    command = [sys.executable, str(folder / "run.py"), *overrides]
    if os.name == "posix":  # Replace this process, so that signals reach the run itself.
        os.execve(sys.executable, command, environment)
    return subprocess.call(command, env=environment)


def import_environment(folder: Path) -> dict[str, str]:
    """The variables that let a new Python process import the harness in `folder`."""
    search_path = os.pathsep.join(filter(None, [str(folder), os.environ.get("PYTHONPATH")]))
    # The safe path stops a user's own `experiments` folder from shadowing ours.
    return {"PYTHONPATH": search_path, "PYTHONSAFEPATH": "1"}
