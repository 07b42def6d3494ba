"""Notes and progress bars, on standard error."""

import sys

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn

from faom.text import printable


def say(message: str) -> None:
    """Print a note, whose text is never taken for markup or terminal commands."""
    print(printable(message, keep="\n"), file=sys.stderr, flush=True)


def progress_bars(hidden: bool) -> Progress:
    """Bars that redraw only when told to, so that no thread competes with a timed trial."""
    return Progress(
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        MofNCompleteColumn(),
        TimeElapsedColumn(),
        console=Console(stderr=True),
        disable=hidden,
        auto_refresh=False,
        redirect_stdout=False,
    )
