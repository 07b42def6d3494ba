"""Tables and figures, drawn from saved data alone."""

from collections.abc import Callable
from pathlib import Path

import matplotlib

from experiments.console import say
from experiments.outputs.choosing_k import choosing_k
from experiments.outputs.claims import claims
from experiments.outputs.exhibit import Exhibit
from experiments.outputs.figure6 import figure6
from experiments.outputs.figure7 import figure7
from experiments.outputs.frontier import frontier
from experiments.outputs.instances import instances
from experiments.outputs.report import write_report
from experiments.outputs.scaling import scaling
from experiments.outputs.style import PRINT_STYLE
from experiments.outputs.table1 import table1
from experiments.outputs.table2 import table2
from experiments.storage.saved import Saved

# In the report's order. Each returns None if the data does not allow it.
OUTPUTS: dict[str, Callable[[Saved], Exhibit | None]] = {
    "verdicts": claims,
    "figure6": figure6,
    "table1": table1,
    "figure7": figure7,
    "table2": table2,
    "frontier": frontier,
    "choosing_k": choosing_k,
    "instances": instances,
    "scaling": scaling,
}
REPORT = "report"


def write_outputs(saved: Saved, names: list[str], folder: Path) -> None:
    """Write those of `names` that the data allows, and print their tables."""
    with matplotlib.rc_context(PRINT_STYLE):
        drawn = {name: draw(saved) for name, draw in OUTPUTS.items() if name in names}
        exhibits = {name: exhibit for name, exhibit in drawn.items() if exhibit is not None}
        for name, exhibit in exhibits.items():
            exhibit.write(folder / name)
        if REPORT in names:
            write_report(saved, exhibits, folder / REPORT)
    # The verdicts come last here, where they stay on the screen.
    for _, exhibit in sorted(exhibits.items(), key=lambda entry: entry[0] == "verdicts"):
        for sheet in exhibit.sheets:
            sheet.show()
        for finding in exhibit.findings:
            say(finding)
