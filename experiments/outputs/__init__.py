"""Tables and figures, drawn from saved data alone."""

from collections.abc import Callable
from pathlib import Path

import matplotlib

from experiments.outputs.exhibit import Exhibit
from experiments.outputs.figure6 import figure6
from experiments.outputs.figure7 import figure7
from experiments.outputs.style import PRINT_STYLE
from experiments.outputs.table1 import table1
from experiments.outputs.table2 import table2
from experiments.storage.saved import Saved

# Each returns None if the data does not allow it.
OUTPUTS: dict[str, Callable[[Saved], Exhibit | None]] = {
    "figure6": figure6,
    "table1": table1,
    "figure7": figure7,
    "table2": table2,
}


def write_outputs(saved: Saved, names: list[str], folder: Path) -> None:
    """Write those of `names` that the data allows, and print their tables."""
    with matplotlib.rc_context(PRINT_STYLE):
        exhibits = {name: drawn for name in names if (drawn := OUTPUTS[name](saved)) is not None}
        for name, exhibit in exhibits.items():
            exhibit.write(folder / name)
    for exhibit in exhibits.values():
        for sheet in exhibit.sheets:
            sheet.show()
